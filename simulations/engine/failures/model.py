"""All that sweeps, availability, the lab and the reports know of how a plan meets failures."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..limits import UNBOUNDED
from ..plan import AnyDemand, AnyPlan, RoutedDemand
from ..risks import check_risk, kind_of, links_by_risk

__all__: list[str] = []


OUTCOMES = ("recovered", "lost_no_path", "lost_no_bandwidth", "preempted", "endpoint_down")
LOST = ("lost_no_path", "lost_no_bandwidth", "preempted")
LOST_COLUMNS = [OUTCOMES.index(outcome) for outcome in LOST]
PHASES = ("repair", "converged")

Fault = str | Sequence[str]
"""A risk, or several that fail at the same moment."""
Reals = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Detour(NamedTuple):
    """A backup that has been switched to. It is operative if traffic really goes over it."""

    demand: str
    backup: int
    """Its place among the demand's backups."""
    operative: bool


@dataclass(frozen=True)
class FailureState:
    outcomes: dict[str, str]
    """By id, for every demand whose path is cut or congested, in the plan's order."""
    detours: tuple[Detour, ...]
    links_down: tuple[str, ...]
    loads: Reals
    """A row for each direction: the traffic now on primary, dedicated and shared bandwidth."""
    offered: Mapping[str, Reals] = field(default_factory=dict)
    """By phase and direction: the traffic that is sent there, whatever the capacity."""


@dataclass(frozen=True)
class Losses:
    """What each of many scenarios comes to, in the order in which they were given."""

    counts: Indices
    """By scenario, class (as in the model's `classes`) and outcome (as in OUTCOMES)."""
    lost_bandwidth: Reals
    """Demands with an end node down are not counted as lost."""
    added_hops: Reals
    """Summed over the recovered demands."""
    added_km: Reals
    """NaN where a link on the way has no known length."""
    contended: NDArray[np.bool_]
    """Whether the order of the faults can matter."""

    @property
    def lost(self) -> Indices:
        return np.asarray(self.counts[:, :, LOST_COLUMNS].sum(axis=(1, 2)))

    @property
    def recovered(self) -> Indices:
        return np.asarray(self.counts[:, :, OUTCOMES.index("recovered")].sum(axis=1))


@dataclass(frozen=True)
class Played:
    """Some scenarios: what each comes to, and the extremes over them all."""

    losses: Losses
    dropped: Reals
    """By scenario: the traffic that does not arrive, congestion aside."""
    utilization: Reals
    """By scenario and phase: the fullest direction's load over its capacity."""
    fullest: Indices
    """By scenario: that direction, in the worse of the phases that count."""
    worst_load: Reals
    """By direction, and at least the load with nothing failed."""
    worst_row: Indices
    """By direction: the first scenario that puts that much there, or -1."""
    weight_hit: Reals
    """By carried demand: the summed weights of the scenarios that hit it."""
    weight_down: Reals


class Delays(NamedTuple):
    """In milliseconds, over the single failures of the kinds that the plan guards against."""

    before: Reals
    """By carried demand, and NaN unless every link's delay is known."""
    after: Reals
    """The longest with which it arrives."""
    recovery: float | None
    """The longest wait of traffic that comes back. None if none does."""


class Hit(NamedTuple):
    """A demand that the faults cut or congest."""

    demand: AnyDemand
    outcome: str
    explanation: str
    delay_before: float | None
    delay_after: float | None


class Moment(NamedTuple):
    """How things stand from some time after the last fault, until the next moment."""

    at_ms: float
    stage: str
    loads: Reals
    """As in `FailureState`."""
    dropped: float
    detours: Sequence[int] = ()
    """The directions to which traffic has moved."""
    idle: Sequence[int] = ()
    """Those of the backups that are switched on, but that no traffic reaches."""
    plrs: Sequence[int] = ()


class Impact(NamedTuple):
    """How some faults leave the traffic. Each array has a row for each phase that counts."""

    offered: Reals
    """By direction."""
    dropped: Reals
    """By carried demand: what does not arrive, its ends being up. Congestion drops nothing."""
    traffic_on: Callable[[int], Reals]
    """Given a direction: what each carried demand puts there."""
    crossing: Callable[[Flags], Flags]
    """Given some directions: which carried demands put anything on one of them."""


class FailureModel(ABC):
    """A plan made ready for failures. It holds no state: to repair, leave the fault out."""

    plan: AnyPlan
    demands: Sequence[AnyDemand]
    """Those that are carried."""
    classes: tuple[str, ...]
    phases: tuple[str, ...] = PHASES
    """Those that count."""

    @cached_property
    def risk_names(self) -> list[str]:
        return list(links_by_risk(self.plan.network))

    @cached_property
    def _risk_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.risk_names)}

    def risks(self, kinds: Sequence[str] | None = None) -> list[str]:
        """All that can fail of these kinds; by default, of those that the plan guards against."""
        never = {f"link:{link.id}" for link in self.plan.network.links if link.no_risk}
        kinds = kinds or self.plan.settings.risks
        return [r for r in self.risk_names if kind_of(r) in kinds and r not in never]

    def class_of(self, demand: AnyDemand) -> str:
        return self.classes[0] if isinstance(demand, RoutedDemand) else demand.protection_class

    def indices(self, risks: Fault) -> Indices:
        """Places in `risk_names`. Refuses a risk that cannot fail."""
        names = [risks] if isinstance(risks, str) else risks
        for risk in names:
            check_risk(self.plan.network, risk)
        return np.array([self._risk_index[risk] for risk in names], np.int64)

    def steps(self, faults: Sequence[Fault]) -> Iterator[FailureState]:
        """The state after each fault."""
        for fault in faults:
            self.indices(fault)
        return (self.state(faults[:done]) for done in range(1, len(faults) + 1))

    def steps_as_dicts(self, risks: Sequence[str]) -> list[dict[str, Any]]:
        """What `fail --json` and the API give for each fault in turn."""
        links = list(self.plan.network.link_index)
        return [
            {
                "risk": risk,
                "outcomes": state.outcomes,
                "loads": {
                    phase: dict(zip(links, load.reshape(-1, 2).tolist(), strict=True))
                    for phase, load in state.offered.items()
                },
            }
            for risk, state in zip(risks, self.steps(risks), strict=True)
        ]

    def utilizations(self, load: Reals) -> Reals:
        """Of a load by direction. Two directions that share one pool both show the pool's."""
        capacity = np.array([link.capacities for link in self.plan.network.links], float)
        load = load.reshape(-1, 2)
        if self.plan.settings.pooling == "per-link":
            load, capacity = load + load[:, ::-1], capacity + capacity[:, ::-1]
        return np.asarray(np.minimum(load / np.maximum(capacity, 1e-280), UNBOUNDED).ravel())

    def losses(self, sequences: Sequence[Sequence[str]]) -> Losses:
        """The end of each sequence of faults, counted. Far quicker than `state` for each."""
        rows = np.full((len(sequences), max([1, *map(len, sequences)])), -1)
        for row, sequence in zip(rows, sequences, strict=True):
            row[: len(sequence)] = self.indices(sequence)
        return self.play(rows).losses

    @property
    @abstractmethod
    def carried_by_class(self) -> list[int]:
        """How many demands each of `classes` has in service."""

    @abstractmethod
    def seconds_for(self, faults: int) -> float:
        """Roughly what playing one scenario costs. From sizes alone, so the same everywhere."""

    @abstractmethod
    def affords(self, states: int, faults: int) -> bool:
        """Whether so many states are few enough to play for an availability. From sizes alone."""

    @abstractmethod
    def state(self, faults: Sequence[Fault]) -> FailureState:
        """How things stand once `faults` have struck, in that order."""

    @abstractmethod
    def play(self, rows: Indices, weights: Reals | None = None) -> Played:
        """Rows of `indices`, padded with -1, each played on the intact network.

        Its risks fail one after another or, with `weights`, at once and for a long time.
        """

    @abstractmethod
    def odds_of_a_hit(self, down: Mapping[str, float]) -> Reals | None:
        """By carried demand, given each risk's share of time down. None if any can hit any."""

    @abstractmethod
    def hits(self, faults: Sequence[Fault]) -> list[Hit]:
        """The `outcomes` of the state, explained."""

    @abstractmethod
    def timeline(self, faults: Sequence[Fault]) -> list[Moment]:
        """From the last fault on. The last moment is the `state`."""

    @abstractmethod
    def traffic_on(self, direction: int, faults: Sequence[Fault]) -> Reals:
        """By carried demand: what it puts on a direction, in the phase that loads that most."""

    @abstractmethod
    def impacts(self, earlier: Sequence[str]) -> Callable[[str | None], Impact]:
        """Of one more fault, or none, long after the `earlier` ones. For one thread only."""

    @abstractmethod
    def delays(self) -> Delays: ...

    def largest_users(
        self, direction: int, faults: Sequence[Fault], most: int
    ) -> tuple[list[tuple[AnyDemand, float]], int]:
        """The demands that put most on a direction, and how many put anything there."""
        amounts = self.traffic_on(direction, faults)
        order = np.argsort(-amounts, kind="stable")[:most]
        users = [(self.demands[at], float(amounts[at])) for at in order if amounts[at] > 0]
        return users, int(np.count_nonzero(amounts))
