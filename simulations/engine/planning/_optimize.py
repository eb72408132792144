"""The capacity planner: for known demands, the backups that need the least spare capacity."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel.planning.spare import settle
from .._topology import Topology
from ..audit import AuditReport, audit_plan
from ..errors import AuditError, InputError
from ..experiment import Experiment
from ..interpreter import compiled_only
from ..network import Link, Network, Node
from ..plan import Plan
from ..runner import require_passed
from ..traffic import draw_demands
from ._admission import Admission
from ._assumptions import assumptions_of
from ._clock import Clock
from ._exact import Listing
from ._local_scheme import LocalScheme
from ._path_scheme import PathScheme
from ._requests import Path, PathFinder, Request, new_table
from ._scheme import Scheme
from ._search import Search
from ._writer import Writer

_SCHEMES: dict[str, type[Scheme]] = {"sh-sfp": PathScheme, "frbpc": LocalScheme}
OPTIMIZABLE = tuple(_SCHEMES)
MAX_DEMANDS = 100_000
MAX_TABLE_CELLS = 20_000_000
_FIRST_SWEEPS, _SWEEPS_BEFORE_GROUPS, _MOST_SWEEPS = 30, 800, 2_500
_OPENING_SWEEPS = 3
_MOST_BOUND_ROUNDS = 800
# Finishing costs about this many walks of all demands, and more for each load that the audit adds
# up (a risk on a link of a backup) for each hop of a primary.
_WALKS_TO_FINISH, _WALKS_PER_LOAD = 16, 3
_MILESTONE_EVERY = 0.1


class Progress(NamedTuple):
    seconds: float
    phase: str
    spare: float | None
    """Of the best plan so far; None until there is one."""
    lower_bound: float
    loads: NDArray[np.float64]
    """A row for each direction (a link's forward, then its reverse): primary, dedicated, shared."""


class Milestone(NamedTuple):
    seconds: float
    spare: float
    lower_bound: float

    @property
    def gap(self) -> float:
        """At most this fraction of the spare capacity could still be saved."""
        return (self.spare - self.lower_bound) / self.spare if self.spare else 0.0


@dataclass(frozen=True)
class Optimization:
    plan: Plan
    audit: AuditReport
    spare: float
    """The plan's shared bandwidth, added up over all directions."""
    lower_bound: float
    gap: float
    """(spare - lower_bound) / spare: at most this fraction of the spare capacity could be saved."""
    shortest_spare: float
    """What the same primaries and protection need with shortest backups, capacities aside."""
    assumptions: tuple[str, ...]
    history: tuple[Milestone, ...]
    seconds: float


def check_optimizable(network: Network, experiment: Experiment) -> None:
    """Refuse what the planner cannot honour."""
    strategy, traffic = experiment.strategies[0], experiment.traffic
    if strategy not in OPTIMIZABLE:
        raise InputError(f"strategy: the planner takes {' or '.join(OPTIMIZABLE)}, not {strategy}")
    if traffic.offered_load is not None:
        raise InputError("offered load: the planner sizes for demands that stay; leave it out")
    if traffic.max_rejections is not None:
        raise InputError("max rejections: the planner places all demands together; leave it out")
    if experiment.settings.symmetric:
        raise InputError("symmetric: the planner takes one-way demands; list one for each way")
    if experiment.settings != experiment.settings.without_length_limit():
        raise InputError("backup length: the planner cannot keep to a limit; leave it out")
    if (count := traffic.count_on(network)) > MAX_DEMANDS:
        raise InputError(f"{count:,} demands is past the planner's limit of {MAX_DEMANDS:,}")
    links = len(network.links)
    if (cells := 2 * links * (links + len(network.nodes) + len(network.srlgs))) > MAX_TABLE_CELLS:
        raise InputError(
            f"network {network.name!r}: its directions times its risks make {cells:,}, which is "
            f"past the planner's limit of {MAX_TABLE_CELLS:,}"
        )


@compiled_only()
def warm_planner() -> None:
    """Compile the planner's kernel, or load it. Its search runs against a clock."""
    links = (Link("1", "a", "b", 9), Link("2", "a", "b", 9))
    network = Network("warm-up", (Node("a"), Node("b")), links)
    finder = PathFinder(Topology(network, ("link",)).graph)
    finder.shortest(Request(0, (1,), ()))
    settle(new_table(finder.graph, 0), 1.0)


def optimize(
    network: Network,
    experiment: Experiment,
    *,
    time_limit: float = 60,
    on_progress: Callable[[Progress], object] | None = None,
) -> Optimization:
    """Plan the first trial's demands under the first strategy. `on_progress` may raise to cancel.

    A first plan is always finished and audited, even if that takes longer than `time_limit`.
    """
    check_optimizable(network, experiment)
    if not (isfinite(time_limit) and time_limit > 0):
        raise InputError(f"time limit: must be a number of seconds above 0, not {time_limit}")
    warm_planner()
    return _Planner(network, experiment, time_limit, on_progress).run()


class _Planner:
    def __init__(
        self,
        network: Network,
        experiment: Experiment,
        time_limit: float,
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self._clock, self._on_progress = Clock(time_limit, self._report), on_progress
        self._experiment = experiment
        network, settings = experiment.applied_to(network), experiment.settings
        scheme = _SCHEMES[experiment.strategies[0]](Topology(network, settings.risks), settings)
        self._writer = Writer(scheme, draw_demands(network, experiment.traffic, experiment.seed, 0))
        self._admission = Admission(scheme, self._writer.book, self._writer.ledger, self._clock)
        self._search: Search | None = None
        self._history: list[Milestone] = []
        self._enter("Placing demands")

    def run(self) -> Optimization:
        clock, admission = self._clock, self._admission
        random = np.random.default_rng(self._experiment.seed)
        backups = admission.place_all(random)
        self._search = search = Search(admission, backups, random, self._note)
        self._note()
        clock.limit -= self._time_to_finish()
        listing = Listing(admission, clock, share=0.1)
        self._improve(search, listing)
        search.hand_over()
        paths = [placed.routed() for placed in admission.placements]
        if listing.is_complete and not search.is_closed:
            paths = self._solve_exactly(search, paths)
        self._enter("Auditing the plan")
        return self._finish(search, paths)

    def _time_to_finish(self) -> float:
        """For writing and auditing the plan. Walking some demands tells the machine's speed."""
        admission, clock = self._admission, self._clock
        designs = [design for design, _, _ in admission.carried()]
        sample, seconds_per_hop = designs[:: len(designs) // 300 + 1], [0.0]
        for design in sample:
            started = clock.seconds
            admission.scheme.walk(design.primary, design.shortest)
            seconds_per_hop.append((clock.seconds - started) / len(design.primary))
        # The median leaves out a pause for garbage or for another process.
        walking = median(seconds_per_hop) * sum(len(design.primary) for design in designs)
        hops = sum(len(design.primary) for design in sample)
        loads = sum(
            len(request.risks) * len(path)
            for design in sample
            for request, path in zip(design.requests, design.shortest, strict=True)
        )
        walks = _WALKS_TO_FINISH + _WALKS_PER_LOAD * loads / max(hops, 1)
        return walks * walking + min(0.02 * clock.limit, 0.5)

    def _improve(self, search: Search, listing: Listing) -> None:
        """In ever longer rounds, so that a short time limit gets some of everything."""
        clock, sweeps, idle_rounds = self._clock, _FIRST_SWEEPS, 0
        # The bound starts from the plan's loads, and the first few sweeps change those the most.
        self._enter("Moving backups")
        clock.run(search.anneal(_OPENING_SWEEPS, clock, share=0.15), share=0.2)
        while clock.left > 0 and not search.is_closed:
            before = search.spare
            self._enter("Raising the bound")
            clock.run(search.raise_bound(min(sweeps, _MOST_BOUND_ROUNDS)), share=0.4)
            self._enter("Moving backups")
            clock.run(search.anneal(sweeps, clock, share=0.7))
            if listing.is_small:
                return
            if sweeps >= _SWEEPS_BEFORE_GROUPS:
                self._enter("Moving backups in groups")
                clock.run(search.move_groups(sweeps // 40, clock), share=0.4)
            sweeps = min(3 * sweeps, _MOST_SWEEPS)
            idle_rounds = 0 if search.spare < before else idle_rounds + 1
            if listing.is_complete and (idle_rounds == 5 or clock.left < clock.limit / 3):
                return

    def _solve_exactly(self, search: Search, paths: list[list[Path]]) -> list[list[Path]]:
        self._enter("Solving exactly")
        # Listed afresh, as the search has moved backups and may have made room for more.
        listing = Listing(self._admission, self._clock, share=1)
        if not listing.is_complete:
            return paths
        solved, bound = listing.solve()
        search.prove(bound)
        if solved and self._writer.record(self._admission.placements, solved) < search.spare:
            return solved
        return paths

    def _write(self, paths: list[list[Path]]) -> tuple[int, Plan, AuditReport]:
        """The spare capacity of shortest backups, and the plan with these."""
        writer, placements = self._writer, self._admission.placements
        shortest = writer.record(placements, [placed.shortest_backups() for placed in placements])
        writer.record(placements, paths)
        plan = writer.plan(self._experiment.strategies[0])
        return shortest, plan, audit_plan(plan.to_dict())

    def _finish(self, search: Search, paths: list[list[Path]]) -> Optimization:
        shortest_spare, plan, audit = self._clock.wait_for(lambda: self._write(paths))
        search.peaks = self._writer.ledger.shared
        search.spare = int(search.peaks.sum())
        require_passed(plan.strategy, audit)
        if search.lower_bound > search.spare:
            raise AuditError("the planner's bound is above its own plan, so do not rely on either")
        self._note()
        self._enter("Done")
        return Optimization(
            plan=plan,
            audit=audit,
            spare=self._in_units(search.spare),
            lower_bound=self._in_units(search.lower_bound),
            gap=self._history[-1].gap,
            shortest_spare=self._in_units(shortest_spare),
            assumptions=assumptions_of(plan),
            history=tuple(self._history),
            seconds=self._clock.seconds,
        )

    def _in_units(self, amount: int) -> float:
        return float(self._writer.scale.to_units(np.array(amount)))

    def _note(self) -> None:
        """Add to the history, in which changes that follow each other closely count as one."""
        if self._search:
            history, search = self._history, self._search
            if len(history) > 1 and history[-1].seconds - history[-2].seconds < _MILESTONE_EVERY:
                history.pop()
            amounts = map(self._in_units, (search.spare, search.lower_bound))
            history.append(Milestone(self._clock.seconds, *amounts))

    def _enter(self, phase: str) -> None:
        self._phase = phase
        self._report()

    def _report(self) -> None:
        if not self._on_progress:
            return
        spare, bound, loads = None, 0.0, self._writer.loads()
        if self._search:
            _, spare, bound = self._history[-1]
            loads = self._writer.loads_with(self._search.peaks)
        self._on_progress(Progress(self._clock.seconds, self._phase, spare, bound, loads))
