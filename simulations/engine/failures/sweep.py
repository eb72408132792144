"""Every single failure, every double failure, and sampled longer sequences."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import comb, isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import limits
from .._kernel.recovery_state import Indices
from .._kernel.recovery_sweep import Extremes
from ..errors import InputError
from ..network import PROTECTION_CLASSES
from ..tally import Estimate, estimate
from .recovery import Losses, Recovery

MAX_SCENARIOS = 2_000_000
MAX_SEQUENCE = 5
_CHUNK = 2_000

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
        order = np.lexsort((-self._columns[:, 0], -self._columns[:, 1]))
        for index in order[self._with(faults)[order]]:
            lost, bandwidth, recovered, down, hops, km = self._columns[index].tolist()
            risks = tuple(self._names[risk] for risk in self._rows[index] if risk >= 0)
            added = _mean(hops, recovered), _mean(km, recovered)
            yield Scenario(risks, int(lost), bandwidth, int(recovered), int(down), *added)

    def count(self, faults: int | None = None) -> tuple[int, int]:
        """How many scenarios there are, and how many of them lose traffic."""
        chosen = self._with(faults)
        return int(chosen.sum()), int((self._columns[chosen, 0] > 0).sum())

    def added_length(self, faults: int | None = None) -> tuple[float | None, float | None]:
        """The mean hops and km that a recovered demand travels further."""
        _, _, recovered, _, hops, km = self._columns[self._with(faults)].sum(axis=0).tolist()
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


def sweep(
    recovery: Recovery,
    depth: int = 1,
    *,
    kinds: Sequence[str] | None = None,
    on_progress: Progress | None = None,
) -> Sweep:
    """Every single failure and, at depth 2, every pair too, in the order that loses more."""
    layout = recovery._layout
    risks = recovery._indices(recovery.risks(kinds))
    total = count_scenarios(len(risks), depth)
    rows = np.full((total, depth), -1)
    rows[: len(risks), 0] = risks
    if depth == 2:
        rows[len(risks) :] = risks[np.stack(np.triu_indices(len(risks), 1), axis=1)]
    extremes, columns = recovery._new_extremes(depth), np.zeros((total, 6))
    for start in range(0, total, _CHUNK):
        columns[start : start + _CHUNK] = _worse_order(recovery, rows[start:][:_CHUNK], extremes)
        if on_progress:
            on_progress(min(start + _CHUNK, total), total)
    loads = layout.scale.to_units(extremes.load).tolist()
    causes = [tuple(layout.risk_names[r] for r in row if r >= 0) for row in extremes.cause.tolist()]
    return Sweep(layout.risk_names, rows, columns, tuple(map(WorstLoad, loads, causes)))


def _worse_order(recovery: Recovery, rows: Indices, extremes: Extremes) -> NDArray[np.float64]:
    """Play the rows, and turn round in place those pairs that lose more the other way."""
    losses = recovery._play(rows, extremes)
    columns = _columns(losses)
    again = np.flatnonzero(losses.contended & (rows[:, -1] != rows[:, 0]) & (rows[:, -1] >= 0))
    turned = _columns(recovery._play(rows[again, ::-1], extremes))
    worse = turned[:, 1] > columns[again, 1]
    rows[again[worse]], columns[again[worse]] = rows[again[worse], ::-1], turned[worse]
    return columns


def _columns(losses: Losses) -> NDArray[np.float64]:
    ends_down = losses.counts[:, :, -1].sum(axis=1)
    counted = [losses.lost, losses.lost_bandwidth, losses.recovered, ends_down]
    return np.stack([*counted, losses.added_hops, losses.added_km], axis=1)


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
    recovery: Recovery,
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
        lost = recovery.losses([s[:faults] for s in sequences]).counts[:, :, 1:4].sum(axis=2)
        for index, name in enumerate(PROTECTION_CLASSES):
            if carried[index] and (share := estimate(lost[:, index] / carried[index])):
                shares.setdefault(name, []).append(share)
        if on_progress:
            on_progress(faults * count, length * count)
    return SequenceSample(count, shares)
