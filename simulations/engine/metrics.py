"""The table of metrics: what is measured in a trial, under which name and in which unit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import nan

import numpy as np

from ._kernel.book import PARTIAL, PROTECTED, REJECTED, UNPROTECTED
from .strategies._placer import Placer


class _Moment:
    """A trial as it stands. Demands are counted as they were when they arrived."""

    def __init__(self, placer: Placer) -> None:
        book, ledger, offered = placer.book, placer.ledger, placer.offered
        status = book.status[:offered]
        self.placer = placer
        self.offered = offered
        self.by_status: list[int] = np.bincount(status, minlength=REJECTED + 1).tolist()
        self.survivors = np.count_nonzero(book.survives_one[:offered])
        self.in_service = np.count_nonzero(book.in_service[:offered])
        totals = [
            book.bandwidth[:offered].sum(where=status != REJECTED),
            ledger.primary.sum(dtype=float),
            ledger.dedicated.sum(dtype=float) + ledger.shared.sum(dtype=float),
        ]
        self.carried, self.primary, self.protection = placer.scale.to_units(np.array(totals))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else nan


@dataclass(frozen=True)
class Metric:
    name: str
    title: str
    unit: str
    """`demands`, `bandwidth` (the network's unit), `fraction`, or a word to print as it is."""
    _measure: Callable[[_Moment], float] = field(repr=False)
    """Gives NaN where the metric does not apply."""


_DECLARED = (
    Metric("protected", "Fully protected", "demands", lambda m: m.by_status[PROTECTED]),
    Metric("partial", "Partial", "demands", lambda m: m.by_status[PARTIAL]),
    Metric("unprotected", "Unprotected", "demands", lambda m: m.by_status[UNPROTECTED]),
    Metric("rejected", "Rejected", "demands", lambda m: m.by_status[REJECTED]),
    Metric("accepted", "Accepted", "demands", lambda m: m.offered - m.by_status[REJECTED]),
    Metric("survive_one", "Survive any one failure", "demands", lambda m: float(m.survivors)),
    Metric("accepted_bandwidth", "Accepted bandwidth", "bandwidth", lambda m: m.carried),
    Metric("reserved", "Reserved for protection", "bandwidth", lambda m: m.protection),
    Metric(
        "usage",
        "Bandwidth per demand",
        "bandwidth",
        lambda m: _ratio(m.primary + m.protection, float(m.in_service)),
    ),
)

METRICS: dict[str, Metric] = {metric.name: metric for metric in _DECLARED}


def _measure_all(placer: Placer) -> list[float]:
    moment = _Moment(placer)
    return [metric._measure(moment) for metric in _DECLARED]
