"""The table of metrics: what is measured in a trial, under which name and in which unit."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ._kernel.jit import Reals
from ._kernel.placing import gauges
from ._kernel.placing.book import PARTIAL, PROTECTED, REJECTED, UNPROTECTED
from ._kernel.placing.gauges import DEDICATED, PRIMARY, SHARED
from ._readings import Readings, ratio
from .failures.model import Delays
from .strategies import Strategy
from .strategies._placer import Placer
from .traffic import Traffic

__all__ = ["FAULT_METRICS", "METRICS", "FaultMetric", "Metric"]


_RECENT_DEMANDS = 50


@dataclass(frozen=True)
class Metric:
    name: str
    title: str
    unit: str
    """`demands`, `bandwidth` (the network's unit), `fraction`, or a word to print as it is."""
    description: str
    """One sentence, for tooltips and the docs."""

    @property
    def has_curve(self) -> bool:
        return True


@dataclass(frozen=True)
class _Sampled(Metric):
    measure: Callable[[Readings], Reals] = field(repr=False)
    """Gives NaN where the metric does not apply."""


@dataclass(frozen=True)
class _Planned(Metric):
    """It takes a sweep of the plan, and so is measured on the first trial alone."""

    measure: Callable[[Delays], float] = field(repr=False)

    @property
    def has_curve(self) -> bool:
        return False


@dataclass(frozen=True)
class FaultMetric(Metric):
    outcomes: tuple[str, ...]
    """Those that it counts."""


_DECLARED = (
    _Sampled(
        "protected",
        "Fully protected",
        "demands",
        "Demands carried with the full guarantee of their class.",
        lambda r: r.with_status(PROTECTED),
    ),
    _Sampled(
        "partial",
        "Partial",
        "demands",
        "Demands carried with backups that fall short of the guarantee.",
        lambda r: r.with_status(PARTIAL),
    ),
    _Sampled(
        "unprotected",
        "Unprotected",
        "demands",
        "Demands carried with no backup.",
        lambda r: r.with_status(UNPROTECTED),
    ),
    _Sampled(
        "rejected",
        "Rejected",
        "demands",
        "Demands that were not carried.",
        lambda r: r.with_status(REJECTED),
    ),
    _Sampled(
        "given_up",
        "Given up on",
        "demands",
        "Demands that fall short because the search for disjoint paths reached its limit.",
        Readings.given_up,
    ),
    _Sampled(
        "accepted",
        "Accepted",
        "demands",
        "Demands that were carried, protected or not.",
        lambda r: r.offered - r.with_status(REJECTED),
    ),
    _Sampled(
        "survive_one",
        "Survive any one failure",
        "demands",
        "Demands that no single failure of the chosen kinds cuts, their end nodes aside.",
        lambda r: r[gauges.SURVIVORS],
    ),
    _Sampled(
        "accepted_bandwidth",
        "Accepted bandwidth",
        "bandwidth",
        "The bandwidth of the accepted demands, added up.",
        lambda r: r.bandwidth(gauges.ACCEPTED_BANDWIDTH),
    ),
    _Sampled(
        "reserved",
        "Reserved for protection",
        "bandwidth",
        "Dedicated and shared bandwidth, or the most that a failure adds to a routed link, in all.",
        lambda r: r.bandwidth(DEDICATED, SHARED),
    ),
    _Sampled(
        "usage",
        "Bandwidth per demand",
        "bandwidth",
        "Primary and protection bandwidth on all links, for each demand in service.",
        lambda r: ratio(r.bandwidth(PRIMARY, DEDICATED, SHARED), r[gauges.IN_SERVICE]),
    ),
    _Sampled(
        "capacity",
        "Capacity needed",
        "bandwidth",
        "Primary and protection bandwidth, added up over both directions of all links.",
        lambda r: r.bandwidth(PRIMARY, DEDICATED, SHARED),
    ),
    _Sampled(
        "utilization",
        "Worst utilization",
        "fraction",
        "What the fullest direction needs for its traffic and any one failure, over its capacity.",
        Readings.utilization,
    ),
    _Sampled(
        "blocking",
        "Blocking probability",
        "fraction",
        "Under an offered load, the share of arrivals rejected after three mean holding times.",
        Readings.blocking,
    ),
    _Sampled(
        "rrp",
        "Backups refused (RRP)",
        "fraction",
        "Of all local backups so far that had a route, the share refused for lack of bandwidth.",
        Readings.refusal_rate,
    ),
    _Sampled(
        "bpr",
        "Backups refused lately (BPR)",
        "fraction",
        f"The share of local backups refused for bandwidth in the last {_RECENT_DEMANDS} demands.",
        lambda r: r.refusal_rate(_RECENT_DEMANDS),
    ),
    _Sampled(
        "first_refusal",
        "First refused backup",
        "demands",
        "The demands offered when a local backup first lacked bandwidth, in trials where one did.",
        Readings.first_refusal,
    ),
    _Sampled(
        "nspb",
        "SRLG load (NSPB)",
        "ratio",
        "The load reserved for under SRLGs, over the bandwidth of shared backups on all links.",
        lambda r: ratio(r[gauges.SRLG_LOAD], r[gauges.SHARED_BACKUP_BANDWIDTH]),
    ),
    _Sampled(
        "pbwu",
        "Use of shared bandwidth (PBwU)",
        "ratio",
        "The backup load of all link and node failures, over the shared bandwidth that carries it.",
        lambda r: ratio(r[gauges.LINK_AND_NODE_LOAD], r[SHARED]),
    ),
    _Sampled(
        "backup_hops",
        "Backup length",
        "hops",
        "The mean number of links in a backup, counting a bypass once for each of its demands.",
        lambda r: ratio(r[gauges.BACKUP_HOPS], r[gauges.BACKUPS]),
    ),
    _Sampled(
        "backup_km",
        "Backup distance",
        "km",
        "The mean length of a backup, where every link has a length or coordinates.",
        lambda r: ratio(r[gauges.BACKUP_KM], r[gauges.BACKUPS]),
    ),
    _Sampled(
        "tunnels",
        "Tunnels per router",
        "tunnels",
        "The mean number of backup tunnels that start at, cross or end at a router.",
        lambda r: r.per_router(r[gauges.TUNNELS]),
    ),
    _Sampled(
        "tunnels_max",
        "Tunnels on the busiest router",
        "tunnels",
        "The most backup tunnels that any one router holds.",
        lambda r: r[gauges.MOST_TUNNELS],
    ),
    _Sampled(
        "values_kept",
        "Values kept per router",
        "values",
        "The mean number of backup loads, by link and risk, that a router must keep.",
        Readings.values_kept,
    ),
    _Sampled(
        "values_advertised",
        "Values advertised per router",
        "values",
        "The mean number of bandwidth figures that a router must make known to others.",
        Readings.values_advertised,
    ),
    _Sampled(
        "protection_share",
        "Protection pool",
        "fraction",
        "The part of each link that is set aside for backups, where pools are split.",
        Readings.protection_share,
    ),
    _Sampled(
        "link_primary",
        "Capacity for primaries",
        "fraction",
        "The share of all capacity that carries primaries.",
        lambda r: r.of_capacity(PRIMARY),
    ),
    _Sampled(
        "link_dedicated",
        "Capacity dedicated",
        "fraction",
        "The share of all capacity that dedicated backups hold.",
        lambda r: r.of_capacity(DEDICATED),
    ),
    _Sampled(
        "link_shared",
        "Capacity shared",
        "fraction",
        "The share of all capacity that shared backups hold.",
        lambda r: r.of_capacity(SHARED),
    ),
    _Sampled(
        "link_free",
        "Capacity free",
        "fraction",
        "The share of all capacity that nothing holds.",
        lambda r: 1 - r.of_capacity(PRIMARY, DEDICATED, SHARED),
    ),
)

_OF_THE_PLAN = (
    _Planned(
        "recovery_time",
        "Recovery time",
        "ms",
        "An estimate of the longest wait of traffic that survives a single failure.",
        lambda delays: np.nan if delays.recovery is None else delays.recovery,
    ),
    _Planned(
        "delay",
        "Delay",
        "ms",
        "The mean of the demands' delays, each on its longest path, with nothing failed.",
        lambda delays: delays.before.mean(),
    ),
    _Planned(
        "delay_after",
        "Delay after a failure",
        "ms",
        "The mean of the longest delay with which each demand arrives after a single failure.",
        lambda delays: delays.after.mean(),
    ),
    _Planned(
        "delay_max",
        "Longest delay after a failure",
        "ms",
        "The longest delay with which any demand arrives after a single failure.",
        lambda delays: delays.after.max(),
    ),
)

_AFTER_FAULTS = (
    FaultMetric(
        "unrecovered",
        "Not recovered",
        "fraction",
        "The share of a class's demands that the faults so far have cut off, end nodes aside.",
        ("lost_no_path", "lost_no_bandwidth", "preempted"),
    ),
    FaultMetric(
        "unrecovered_bandwidth",
        "Not recovered for lack of bandwidth",
        "fraction",
        "The share of a class's demands that have an intact backup, but no room on it.",
        ("lost_no_bandwidth", "preempted"),
    ),
)

METRICS: dict[str, Metric] = {metric.name: metric for metric in (*_DECLARED, *_OF_THE_PLAN)}
"""Taken at each sample point if they have a curve, and else at the end of the first trial."""
FAULT_METRICS: dict[str, FaultMetric] = {metric.name: metric for metric in _AFTER_FAULTS}
"""Taken for each class after each of `Experiment.faults`."""


def _measure_all(strategy: Strategy, traffic: Traffic, placer: Placer, rows: Reals) -> Reals:
    """By metric and reading."""
    readings = Readings(strategy, traffic, placer, rows)
    sampled = [metric.measure(readings) for metric in _DECLARED]
    return np.array(sampled + [readings.nowhere] * len(_OF_THE_PLAN))


def _measure_plan(delays: Delays) -> dict[int, float]:
    """By place among METRICS."""
    planned = enumerate(_OF_THE_PLAN if len(delays.before) else (), start=len(_DECLARED))
    return {place: metric.measure(delays) for place, metric in planned}
