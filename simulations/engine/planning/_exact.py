"""Lists every way to protect every demand, where they are few enough for the solver to weigh all.

Only then is the solver's bound a bound for the network, and not just for the options it was given.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from math import prod

from .._kernel import spare
from ._admission import Admission
from ._clock import Clock
from ._mip import Party, cells_loaded, choose
from ._requests import Path, Request
from ._scheme import Scheme

_MAX_OPTIONS = 12_000
_FEW_OPTIONS = 300
_MAX_STEPS = 400_000

_Options = dict[tuple[Path, ...], list[int]]
"""The cells that each set of backups loads."""


class _TooMany(Exception):
    pass


class Listing:
    def __init__(self, admission: Admission) -> None:
        self._admission = admission
        self._scheme: Scheme = admission.scheme
        self._table: spare.Table = admission.table
        self._steps = self._options = 0
        self._parties: list[Party] = []
        self._meanings: list[tuple[int, list[tuple[Path, ...]]]] = []
        """For each party: its demand, and the backups that each option stands for."""
        self.is_complete = False
        graph = self._scheme.topology.graph
        starts = graph.leaving_start.tolist()
        self._leaving = [graph.leaving[a:b].tolist() for a, b in pairwise(starts)]

    @property
    def is_small(self) -> bool:
        """Whether the solver is likely to be done before local search would be."""
        return self.is_complete and self._options <= _FEW_OPTIONS

    def fill(self) -> Iterator[None]:
        try:
            for demand, placement in enumerate(self._admission.placements):
                if placement.design:
                    self._add(
                        demand, placement.design.primary, tuple(filter(None, placement.backups))
                    )
                    yield
        except _TooMany:
            return
        self.is_complete = bool(self._parties)

    def solve(self, clock: Clock, seconds: float) -> tuple[list[list[Path]] | None, float]:
        """Each demand's backups if the solver found any, and a lower bound."""
        table = self._table
        chosen, bound = choose(self._parties, 0 * table.load, table.limit, clock, seconds)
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
        self._spend(10 * prod(map(len, choices)))
        options = {}
        for combination in product(*choices):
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
