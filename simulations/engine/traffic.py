"""What traffic a run offers, and the demands that each trial draws from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor, log10
from statistics import fmean, median

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from . import limits
from .errors import InputError
from .network import PROTECTION_CLASSES, Network, check_quantity
from .settings import check_choice

__all__ = [
    "FAULT_STREAM",
    "PATTERNS",
    "DemandTable",
    "Traffic",
    "draw_demands",
    "random_stream",
    "suggest_bandwidth",
    "suggest_demand_count",
]


PATTERNS = ("uniform", "gravity")
WAY_BACK = ":back"
"""Ends the id under which a plan lists a symmetric demand's other direction."""

# Each kind of draw has a stream of its own, so that changing one leaves the others as they were.
_ENDS, _BANDWIDTHS, _CLASSES, _ORDER, _TIMES, FAULT_STREAM = range(6)
# In mean holding times. After three, an empty network has reached 95% of its steady load.
_WARM_UP = 3


@dataclass(frozen=True, kw_only=True)
class Traffic:
    demands: int | None = None
    """How many to generate; None takes the network's own."""
    pattern: str = "uniform"
    bandwidth: tuple[float, float] | None = None
    """The least and the most of a generated demand; None suits them to the links."""
    scale: float = 1
    """A factor on every bandwidth."""
    shuffle: bool = False
    """Offer the network's own demands in a new order in every trial but the first."""
    class_shares: Mapping[str, float] | None = None
    """The weights by which a missing class is drawn. With None, `mixed` makes them equal and
    `lean-path` takes `sh-sfp`."""
    offered_load: float | None = None
    """In erlangs. Demands then arrive as a Poisson process and leave again; None keeps them."""
    max_rejections: int | None = None
    """End a trial at this many rejected demands."""

    def __post_init__(self) -> None:
        for place, count in (("demands", self.demands), ("max rejections", self.max_rejections)):
            if count is not None and count < 1:
                raise InputError(f"{place}: must be at least 1, not {count}")
            limits.check_count(count or 0, limits.MAX_DEMANDS, "demands")
        check_choice(self.pattern, PATTERNS, "pattern")
        check_quantity(self.scale, "scale")
        if self.offered_load is not None:
            check_quantity(self.offered_load, "offered load")
        if self.bandwidth is not None:
            least, most = self.bandwidth
            check_quantity(least, "bandwidth")
            check_quantity(most, "bandwidth")
            if least > most:
                raise InputError(f"bandwidth: the least, {least:g}, is above the most, {most:g}")
            object.__setattr__(self, "bandwidth", (least, most))
        if self.class_shares is not None:
            for name, share in self.class_shares.items():
                check_choice(name, PROTECTION_CLASSES, "class shares")
                check_quantity(share, f"class shares: {name}", may_be_zero=True)
            if not any(self.class_shares.values()):
                raise InputError("class shares: at least one must be greater than 0")

    @property
    def warm_up(self) -> int | None:
        """The arrivals that blocking leaves out, while the network fills. None if none leave."""
        return None if self.offered_load is None else ceil(_WARM_UP * self.offered_load)

    def is_estimated_on(self, network: Network) -> bool:
        """Whether it is the demands that were deduced from the network's counters."""
        return network.estimated and self.demands is None

    def count_on(self, network: Network) -> int:
        """How many demands a trial offers. Refuses a network that cannot take this traffic."""
        if not network.links:
            raise InputError(f"network {network.name!r} has no links to carry traffic")
        if self.demands is None and not network.demands:
            raise InputError(
                f"network {network.name!r} has no demands of its own: say how many to generate"
            )
        return self.demands or len(network.demands)


@dataclass(frozen=True)
class DemandTable:
    """One trial's demands in order of arrival. Nodes and classes are indices."""

    ids: Sequence[str] | None
    """None numbers them d1, d2 and so on."""
    source: NDArray[np.int32]
    target: NDArray[np.int32]
    bandwidth: NDArray[np.float64]
    stated_class: NDArray[np.int32]
    """-1 where the demand has none."""
    drawn_class: NDArray[np.int32]
    events: NDArray[np.int32]
    """A demand's index when it arrives, and `~index` when it leaves. The last is an arrival."""
    has_class_shares: bool = False
    """Whether the classes were drawn by given shares, and not by equal ones for want of any."""

    def __len__(self) -> int:
        return len(self.source)

    def id_of(self, index: int) -> str:
        return f"d{index + 1}" if self.ids is None else self.ids[index]


def check_ways_back(demands: DemandTable) -> None:
    ids = demands.ids or ()
    for taken in sorted({name + WAY_BACK for name in ids}.intersection(ids)):
        raise InputError(
            f"demand {taken!r}: a symmetric plan needs this id for the way back of "
            f"{taken.removesuffix(WAY_BACK)!r}; rename it"
        )


def random_stream(seed: int, trial: int, stream: int) -> np.random.Generator:
    return np.random.default_rng([seed, trial, stream])


def draw_demands(network: Network, traffic: Traffic, seed: int, trial: int) -> DemandTable:
    count = traffic.count_on(network)
    ids = None
    if traffic.demands is None:
        own = list(network.demands)
        if traffic.shuffle and trial > 0:
            own = [own[index] for index in random_stream(seed, trial, _ORDER).permutation(count)]
        ids = [demand.id for demand in own]
        source = np.array([network.node_index[demand.source] for demand in own])
        target = np.array([network.node_index[demand.target] for demand in own])
        bandwidth = np.array([demand.bandwidth for demand in own], float)
        codes = {None: -1} | {name: code for code, name in enumerate(PROTECTION_CLASSES)}
        stated = np.array([codes[demand.protection_class] for demand in own])
    else:
        source, target = _draw_ends(network, traffic, count, random_stream(seed, trial, _ENDS))
        least, most = traffic.bandwidth or suggest_bandwidth(network)
        bandwidth = _draw_bandwidths(least, most, count, random_stream(seed, trial, _BANDWIDTHS))
        stated = np.full(count, -1)
    shares = traffic.class_shares or dict.fromkeys(PROTECTION_CLASSES, 1.0)
    weights = np.array([shares.get(name, 0) for name in PROTECTION_CLASSES], float)
    drawn = random_stream(seed, trial, _CLASSES).choice(len(weights), count, p=_odds(weights))
    return DemandTable(
        ids,
        source.astype(np.int32),
        target.astype(np.int32),
        bandwidth * traffic.scale,
        stated.astype(np.int32),
        drawn.astype(np.int32),
        _draw_events(traffic.offered_load, count, random_stream(seed, trial, _TIMES)),
        traffic.class_shares is not None,
    )


def suggest_bandwidth(network: Network) -> tuple[float, float]:
    """One to ten times the power of ten nearest to a hundredth of the median capacity."""
    typical = median([link.capacity for link in network.links if link.capacity] or [100])
    exponent = floor(log10(typical) - 1.5)
    return float(f"1e{exponent}"), float(f"1e{exponent + 1}")


def suggest_demand_count(network: Network) -> int:
    """Enough generated demands that dedicated protection runs short and shared nearly does."""
    graph = network.to_graph()
    sources = network.nodes[:: max(1, len(network.nodes) // 20)]
    reached = (nx.single_source_shortest_path_length(graph, node.id) for node in sources)
    mean_hops = fmean([hops for found in reached for hops in found.values() if hops] or [1])
    # A few very large links carry no more for being larger.
    capacities = [link.capacity for link in network.links] or [0]
    typical = median(capacities)
    usable = 2 * sum(min(capacity, typical) for capacity in capacities)
    count = 0.25 * usable / (mean_hops * fmean(suggest_bandwidth(network)))
    return min(max(int(float(f"{count:.2g}")), 20), 5_000)


def _odds(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return weights / float(weights.sum())


def _draw_ends(
    network: Network, traffic: Traffic, count: int, random: np.random.Generator
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    nodes, is_lan = len(network.nodes), np.array([node.lan for node in network.nodes])
    routers = np.flatnonzero(~is_lan)
    if len(routers) < 2:
        raise InputError("demands: generating them takes two nodes that are not LANs")
    if traffic.pattern == "uniform":
        source = random.integers(len(routers), size=count)
        target = (source + random.integers(1, len(routers), size=count)) % len(routers)
        return routers[source], routers[target]
    mass = np.zeros(nodes)
    for link in network.links:
        mass[[network.node_index[link.source], network.node_index[link.target]]] += link.capacity
    mass[is_lan] = 0
    if np.count_nonzero(mass) < 2:
        raise InputError("pattern: gravity weighs nodes by their capacity, and there is none")
    source = random.choice(nodes, count, p=_odds(mass * (mass.sum() - mass)))
    target = source.copy()
    # No node has more than half of the mass, so few rounds are needed.
    while (looped := source == target).any():
        target[looped] = random.choice(nodes, looped.sum(), p=_odds(mass))
    return source, target


def _draw_bandwidths(
    least: float, most: float, count: int, random: np.random.Generator
) -> NDArray[np.float64]:
    """Whole numbers between whole bounds; otherwise steps of the bounds' last decimal place."""
    exponents = (Decimal(repr(bound)).normalize().as_tuple().exponent for bound in (least, most))
    decimals = min(max(0, *(-int(exponent) for exponent in exponents)), 15 - floor(log10(most)))
    steps = 10.0**decimals
    return random.integers(max(1, round(least * steps)), round(most * steps) + 1, count) / steps


def _draw_events(load: float | None, count: int, random: np.random.Generator) -> NDArray[np.int32]:
    demands = np.arange(count, dtype=np.int32)
    if load is None:
        return demands
    arrivals = np.cumsum(random.exponential(1 / load, count))
    departures = arrivals + random.exponential(1, count)
    leaves = departures < arrivals[-1]
    order = np.argsort(np.concatenate([arrivals, departures[leaves]]), kind="stable")
    return np.concatenate([demands, ~demands[leaves]])[order]
