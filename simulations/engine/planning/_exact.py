"""Lists every way to protect every demand, where they are few enough for the solver to weigh all.

Only then is the solver's bound a bound for the network, and not just for the options it was given.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product
from math import prod

from .._kernel.planning import spare
from ._admission import Admission
from ._clock import Clock
from ._mip import Party, cells_loaded, choose
from ._requests import Path, Request
from ._scheme import Scheme

_MAX_OPTIONS = 12_000
_FEW_OPTIONS = 300
_MAX_STEPS, _STEPS_PER_WALK = 1_000_000, 10
# Paths multiply with each independent cycle, so with more there is no use in starting.
_MAX_CYCLES = 25

_Options = dict[tuple[Path, ...], list[int]]
"""The cells that each set of backups loads."""


class _TooMany(Exception):
    pass


class Listing:
    def __init__(self, admission: Admission, clock: Clock, share: float) -> None:
        """Gives up after a share of the time left."""
        self._admission, self._clock = admission, clock
        self._until = clock.seconds + share * clock.left
        self._scheme: Scheme = admission.scheme
        self._table: spare.BackupLoads = admission.table
        self._steps = self._options = 0
        self._parties: list[Party] = []
        self._meanings: list[tuple[int, list[tuple[Path, ...]]]] = []
        """For each party: its demand, and the backups that each option stands for."""
        self.is_complete = False
        graph = self._scheme.topology.graph
        starts = graph.leaving_start.tolist()
        self._leaving = [graph.leaving[a:b].tolist() for a, b in pairwise(starts)]
        if graph.link_count - graph.node_count < _MAX_CYCLES:
            with suppress(_TooMany):
                self._fill()

    @property
    def is_small(self) -> bool:
        """Whether the solver is likely to be done before local search would be."""
        return self.is_complete and self._options <= _FEW_OPTIONS

    def _fill(self) -> None:
        for demand, placement in enumerate(self._admission.placements):
            if placement.design:
                self._add(demand, placement.design.primary, tuple(placement.routed()))
        self.is_complete = bool(self._parties)

    def solve(self) -> tuple[list[list[Path]] | None, float]:
        """Each demand's backups if the solver found any, and a lower bound."""
        table, clock = self._table, self._clock
        chosen, bound = choose(self._parties, 0 * table.load, table.limit, clock, clock.left)
        if chosen is None:
            return None, bound
        backups: list[list[Path]] = [[] for _ in self._admission.placements]
        for (demand, meanings), option in zip(self._meanings, chosen, strict=True):
            backups[demand] += meanings[option]
        return backups, bound

    def _add(self, demand: int, primary: Path, present: tuple[Path, ...]) -> None:
        scheme = self._scheme
        exposed = scheme.walk(primary, present).exposed
        if widest := list(scheme.entangled(primary, exposed)):
            self._add_party(demand, self._combinations(primary, exposed, widest), present)
            return
        for request in scheme.essentials(primary, exposed):
            paths = self._paths(request, past_ends=False)
            options: _Options = {
                (path,): cells_loaded(self._table, request, path) for path in paths
            }
            own = tuple(path for path in present if scheme.finder.tail(path[0]) == request.start)
            self._add_party(demand, options, own)

    def _combinations(
        self, primary: Path, exposed: frozenset[int], widest: list[Request]
    ) -> _Options:
        choices = [
            [*self._paths(request, past_ends=True), *([] if request.risks else [()])]
            for request in widest
        ]
        if self._steps + _STEPS_PER_WALK * prod(map(len, choices)) > _MAX_STEPS:
            raise _TooMany
        options = {}
        for combination in product(*choices):
            self._spend(_STEPS_PER_WALK)
            backups = tuple(filter(None, combination))
            outcome = self._scheme.walk(primary, backups)
            if outcome.exposed <= exposed and all(request.risks for request in outcome.carried):
                options[backups] = [
                    cell
                    for request, path in zip(outcome.carried, backups, strict=True)
                    for cell in cells_loaded(self._table, request, path)
                ]
        return options

    def _add_party(self, demand: int, options: _Options, present: tuple[Path, ...]) -> None:
        self._options += len(options)
        if self._options > _MAX_OPTIONS:
            raise _TooMany
        meanings = list(options)
        start = meanings.index(present) if present in options else None
        self._parties.append(Party(self._admission.bandwidths[demand], [*options.values()], start))
        self._meanings.append((demand, meanings))

    def _paths(self, request: Request, *, past_ends: bool) -> Iterator[Path]:
        """Going on past an end only adds load, unless it changes what other backups must do."""
        head, crossing = self._scheme.finder.head, self._scheme.topology.risks_of_crossing
        risks = set(request.risks)
        waiting: list[tuple[Path, tuple[int, ...]]] = [((), (request.start,))]
        while waiting:
            self._spend(1)
            path, nodes = waiting.pop()
            if nodes[-1] in request.ends:
                yield path
                if not past_ends:
                    continue
            waiting += (
                ((*path, direction), (*nodes, head[direction]))
                for direction in self._leaving[nodes[-1]]
                if head[direction] not in nodes and risks.isdisjoint(crossing[direction])
            )

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MAX_STEPS:
            raise _TooMany
        if self._steps % 1_000 < steps:
            self._clock.tick()
            if self._clock.seconds > self._until:
                raise _TooMany
