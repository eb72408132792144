"""Every single failure, every double failure, and sampled longer sequences."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import comb, isnan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError
from ..tally import Estimate, estimate
from .model import LOST_COLUMNS, OUTCOMES, PHASES, FailureModel, Indices, Played

__all__ = [
    "MAX_SCENARIOS",
    "MAX_SEQUENCE",
    "Case",
    "Progress",
    "Scenario",
    "SequenceSample",
    "Stress",
    "Sweep",
    "WorstLoad",
    "count_scenarios",
    "random_sequences",
    "sample_sequences",
    "sweep",
]


MAX_SCENARIOS = 2_000_000
MAX_SEQUENCE = 5
RANKINGS = ("loss", "utilization")
_MAX_SECONDS = 3_600
_CHUNK, _CHUNK_SECONDS = 2_000, 0.5
# The columns that a sweep keeps. Those of a `Scenario` come first.
_LOST, _BANDWIDTH, _RECOVERED, _ENDS_DOWN, _HOPS, _KM = range(6)
_REPAIR, _CONVERGED, _WORST, _FULLEST, _DROPPED = range(6, 11)

Progress = Callable[[int, int], object]
"""Told how many scenarios are done, and how many there are."""


class Scenario(NamedTuple):
    risks: tuple[str, ...]
    """In the order in which they fail."""
    lost: int
    """Demands with an end node down are left out."""
    lost_bandwidth: float
    recovered: int
    endpoint_down: int
    added_hops: float | None
    """The mean over the recovered demands."""
    added_km: float | None


class Stress(NamedTuple):
    """How full a scenario leaves the network."""

    repair: float
    """With `converged`: the fullest direction's load over its capacity, in that phase."""
    converged: float
    worst: float
    """Over the phases that count."""
    direction: int
    dropped: float
    """The traffic that does not arrive, congestion aside."""


class Case(NamedTuple):
    scenario: Scenario
    stress: Stress

    def to_dict(self) -> dict[str, Any]:
        return self.scenario._asdict() | {
            "dropped_bandwidth": self.stress.dropped,
            "utilization": {phase: getattr(self.stress, phase) for phase in PHASES},
        }


class WorstLoad(NamedTuple):
    load: float
    cause: tuple[str, ...]
    """Empty where no failure puts more there than the primaries do."""


@dataclass(frozen=True)
class Sweep:
    _names: Sequence[str]
    _rows: Indices
    _columns: NDArray[np.float64]
    worst_loads: tuple[WorstLoad, ...]
    """By direction: a link's forward, then its reverse."""

    def __len__(self) -> int:
        return len(self._rows)

    def scenarios(self, faults: int | None = None) -> Iterator[Scenario]:
        """The worst first, by bandwidth lost. `faults` keeps only those of that many."""
        return (case.scenario for case in self.cases(faults))

    def cases(self, faults: int | None = None, by: str = "loss") -> Iterator[Case]:
        """The scenarios with their utilizations, the worst first by one of RANKINGS."""
        keys = [_WORST, _LOST, _BANDWIDTH] if by == "loss" else [_LOST, _BANDWIDTH, _WORST]
        order = np.lexsort(-self._columns[:, keys].T)
        for index in order[self._with(faults)[order]]:
            lost, bandwidth, recovered, down, hops, km, *stress = self._columns[index].tolist()
            risks = tuple(self._names[risk] for risk in self._rows[index] if risk >= 0)
            added = _mean(hops, recovered), _mean(km, recovered)
            *shares, fullest, dropped = (float(f"{value:.12g}") for value in stress)
            yield Case(
                Scenario(risks, int(lost), bandwidth, int(recovered), int(down), *added),
                Stress(shares[0], shares[1], shares[2], int(fullest), dropped),
            )

    def count_congesting(self, faults: int | None = None) -> int:
        """The scenarios that load some direction past its capacity."""
        return int(limits.is_overloaded(self._columns[self._with(faults), _WORST]).sum())

    def count(self, faults: int | None = None) -> tuple[int, int]:
        """How many scenarios there are, and how many of them lose traffic."""
        chosen = self._with(faults)
        return int(chosen.sum()), int((self._columns[chosen, _LOST] > 0).sum())

    def added_length(self, faults: int | None = None) -> tuple[float | None, float | None]:
        """The mean hops and km that a recovered demand travels further."""
        sums = self._columns[self._with(faults)].sum(axis=0)
        recovered, hops, km = sums[[_RECOVERED, _HOPS, _KM]].tolist()
        return _mean(hops, recovered), _mean(km, recovered)

    def _with(self, faults: int | None) -> NDArray[np.bool_]:
        lengths = (self._rows >= 0).sum(axis=1)
        return np.asarray(lengths > 0 if faults is None else lengths == faults)


def _mean(total: float, count: float) -> float | None:
    return total / count if count and not isnan(total) else None


def count_scenarios(risks: int, depth: int) -> int:
    """Refuses a sweep that is past the limit."""
    if depth not in (1, 2):
        raise InputError(f"depth: must be 1 or 2, not {depth}; longer sequences are sampled")
    count = sum(comb(risks, faults) for faults in range(1, depth + 1))
    limits.check_count(count, MAX_SCENARIOS, "failure scenarios")
    return count


def check_sweep(model: FailureModel, depth: int, kinds: Sequence[str] | None = None) -> int:
    """The number of scenarios. Refuses a sweep that is past a limit."""
    count = count_scenarios(len(model.risks(kinds)), depth)
    # A routed pair is played in both orders.
    most = int(_MAX_SECONDS / (2 * model.seconds_for(depth) or 1e-9))
    if model.plan.scope == "routed" and depth > 1 and count > most:
        raise InputError(
            f"depth: {count:,} failure scenarios is past the limit of {most:,} for a routed "
            "network of this size; sweep single failures, or fewer kinds of risk"
        )
    return count


def chunk_size(model: FailureModel, faults: int) -> int:
    """The scenarios to play between two reports of progress."""
    return max(1, int(min(_CHUNK, _CHUNK_SECONDS / (model.seconds_for(faults) or 1e-9))))


def sweep(
    recovery: FailureModel,
    depth: int = 1,
    *,
    kinds: Sequence[str] | None = None,
    on_progress: Progress | None = None,
) -> Sweep:
    """Every single failure and, at depth 2, every pair too, in the order that loses more."""
    total = check_sweep(recovery, depth, kinds)
    risks = recovery.indices(recovery.risks(kinds))
    rows = np.full((total, depth), -1)
    rows[: len(risks), 0] = risks
    if depth == 2:
        rows[len(risks) :] = risks[np.stack(np.triu_indices(len(risks), 1), axis=1)]
    player, columns = _Player(recovery, depth), np.zeros((total, _DROPPED + 1))
    size = chunk_size(recovery, depth)
    for start in range(0, total, size):
        columns[start : start + size] = player.in_worse_order(rows[start : start + size])
        if on_progress:
            on_progress(min(start + size, total), total)
    names = recovery.risk_names
    causes = [tuple(names[risk] for risk in row if risk >= 0) for row in player.causes.tolist()]
    return Sweep(names, rows, columns, tuple(map(WorstLoad, player.loads.tolist(), causes)))


class _Player:
    """Keeps each direction's worst load, and its cause, over all that it has played."""

    def __init__(self, model: FailureModel, depth: int) -> None:
        self._model = model
        self.loads = model.play(np.full((0, depth), -1)).worst_load
        self.causes = np.full((len(self.loads), depth), -1)

    def in_worse_order(self, rows: Indices) -> NDArray[np.float64]:
        """Play the rows, and turn round in place those pairs that are worse the other way."""
        played = self._play(rows)
        columns = self._columns(played)
        is_pair = (rows[:, -1] != rows[:, 0]) & (rows[:, -1] >= 0)
        again = np.flatnonzero(played.losses.contended & is_pair)
        turned = self._columns(self._play(rows[again, ::-1]))
        more = turned - columns[again]
        worse = (more[:, _BANDWIDTH] > 0) | ((more[:, _BANDWIDTH] == 0) & (more[:, _WORST] > 1e-9))
        rows[again[worse]], columns[again[worse]] = rows[again[worse], ::-1], turned[worse]
        return columns

    def _play(self, rows: Indices) -> Played:
        played = self._model.play(rows)
        higher = np.flatnonzero((played.worst_load > self.loads) & (played.worst_row >= 0))
        self.loads[higher] = played.worst_load[higher]
        self.causes[higher] = rows[played.worst_row[higher]]
        return played

    def _columns(self, played: Played) -> NDArray[np.float64]:
        losses, phases = played.losses, [PHASES.index(phase) for phase in self._model.phases]
        ends_down = losses.counts[:, :, OUTCOMES.index("endpoint_down")].sum(axis=1)
        counted = [losses.lost, losses.lost_bandwidth, losses.recovered, ends_down]
        worst = played.utilization[:, phases].max(axis=1)
        stress = [*played.utilization.T, worst, played.fullest, played.dropped]
        return np.stack([*counted, losses.added_hops, losses.added_km, *stress], axis=1)


@dataclass(frozen=True)
class SequenceSample:
    sequences: int
    unrecovered: dict[str, list[Estimate]]
    """By class: the share of its demands that is lost after one fault, after two, and so on."""


def random_sequences(
    risks: Sequence[str], count: int, length: int, seed: int
) -> list[tuple[str, ...]]:
    """Sequences of different risks, each risk as likely as any other."""
    random, length = np.random.default_rng(seed), min(length, len(risks))
    draws = (random.choice(len(risks), length, replace=False) for _ in range(count))
    return [tuple(risks[index] for index in draw) for draw in draws]


def sample_sequences(
    recovery: FailureModel,
    count: int = 500,
    length: int = MAX_SEQUENCE,
    *,
    seed: int = 1,
    kinds: Sequence[str] | None = None,
    on_progress: Progress | None = None,
) -> SequenceSample:
    sequences = random_sequences(recovery.risks(kinds), count, length, seed)
    carried = recovery.carried_by_class
    shares: dict[str, list[Estimate]] = {}
    length = len(sequences[0])
    for faults in range(1, length + 1):
        counts = recovery.losses([s[:faults] for s in sequences]).counts
        lost = counts[:, :, LOST_COLUMNS].sum(axis=2)
        for index, name in enumerate(recovery.classes):
            if carried[index] and (share := estimate(lost[:, index] / carried[index])):
                shares.setdefault(name, []).append(share)
        if on_progress:
            on_progress(faults * count, length * count)
    return SequenceSample(count, shares)
