"""Means and 95% intervals over trials, in a form that batches can be merged into."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

__all__ = ["Estimate", "Series", "Tally", "estimate"]


class Estimate(NamedTuple):
    mean: float
    ci95: float | None
    """Half the width of Student's 95% interval; None after a single trial."""


@dataclass(frozen=True)
class Series:
    """At each point: how many trials gave a value, their mean and their squared deviations."""

    count: NDArray[np.float64]
    mean: NDArray[np.float64]
    deviation: NDArray[np.float64]

    @classmethod
    def of(cls, values: NDArray[np.float64]) -> "Series":
        """From a row for each trial, with NaN where a trial gave no value."""
        given = ~np.isnan(values)
        count = given.sum(axis=0, dtype=float)
        # Measured from one of the values, equal trials have a spread of exactly zero.
        origin = np.nan_to_num(np.fmax.reduce(values, axis=0))
        offsets = np.where(given, values - origin, 0)
        mean = offsets.sum(axis=0) / np.maximum(count, 1)
        return cls(count, origin + mean, (np.where(given, offsets - mean, 0) ** 2).sum(axis=0))

    @classmethod
    def each_of(cls, names: Iterable[str], values: NDArray[np.float64]) -> dict[str, "Series"]:
        """From values by trial, name and point."""
        whole = cls.of(values)
        return dict(zip(names, map(cls, whole.count, whole.mean, whole.deviation), strict=True))

    def merged(self, other: "Series") -> "Series":
        count = self.count + other.count
        gap, weight = other.mean - self.mean, other.count / np.maximum(count, 1)
        deviation = self.deviation + other.deviation + gap**2 * self.count * weight
        return Series(count, self.mean + gap * weight, deviation)

    def estimates(self) -> list[Estimate | None]:
        freedom = np.where(self.count > 1, self.count - 1, np.nan)
        error = np.sqrt(self.deviation / freedom / np.maximum(self.count, 1))
        widths = (stdtrit(freedom, 0.975) * error).tolist()
        return [
            Estimate(_tidy(mean), None if isnan(width) else _tidy(width)) if count else None
            for count, mean, width in zip(self.count, self.mean.tolist(), widths, strict=True)
        ]


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def estimate(values: NDArray[np.float64]) -> Estimate | None:
    return Series.of(values[:, np.newaxis]).estimates()[0]


@dataclass(frozen=True)
class Tally:
    """One strategy's trials, by metric."""

    finals: Mapping[str, NDArray[np.float64]]
    """Each trial's value at its end, in the order of the trials."""
    curves: Mapping[str, Series]
    faults: Mapping[str, Series] = field(default_factory=dict)
    """By `metric:class`, with a point after each of the experiment's faults."""

    @classmethod
    def of_trials(cls, trials: Sequence["Tally"]) -> "Tally":
        """From tallies of one trial each: to the last bit, that of a batch of those trials."""
        return cls(
            {name: np.concatenate([t.finals[name] for t in trials]) for name in trials[0].finals},
            _together([trial.curves for trial in trials]),
            _together([trial.faults for trial in trials]),
        )

    @property
    def trials(self) -> int:
        return len(next(iter(self.finals.values())))

    def final(self, metric: str) -> Estimate | None:
        return estimate(self.finals[metric]) if metric in self.finals else None

    def merged(self, later: "Tally") -> "Tally":
        """A run that an upgrade interrupts keeps the metrics that both releases measure."""
        names = [name for name in self.finals if name in later.finals]
        return Tally(
            {name: np.append(self.finals[name], later.finals[name]) for name in names},
            {name: self.curves[name].merged(later.curves[name]) for name in names},
            {name: series.merged(later.faults[name]) for name, series in self.faults.items()},
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "finals": {
                name: [None if isnan(value) else value for value in values.tolist()]
                for name, values in self.finals.items()
            },
            "curves": _written(self.curves),
            "faults": _written(self.faults),
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Tally":
        return cls(
            {name: np.array(values, float) for name, values in stored["finals"].items()},
            _read(stored["curves"]),
            _read(stored.get("faults", {})),
        )


def _together(trials: Sequence[Mapping[str, Series]]) -> dict[str, Series]:
    values = [[np.where(s.count > 0, s.mean, np.nan) for s in trial.values()] for trial in trials]
    return Series.each_of(trials[0], np.array(values)) if trials[0] else {}


def _written(named: Mapping[str, Series]) -> dict[str, Any]:
    return {
        name: [series.count.tolist(), series.mean.tolist(), series.deviation.tolist()]
        for name, series in named.items()
    }


def _read(stored: Mapping[str, Any]) -> dict[str, Series]:
    return {name: Series(*np.array(parts, float)) for name, parts in stored.items()}
