"""Demands that explain a network's counters, under the IGP's routing with ECMP."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .. import limits
from .._kernel.jit import Amounts, Flags, Reals
from .._kernel.routed.heap import UNREACHED
from .._routed.routing import Routing, check_routable
from ..errors import InputError
from ..network import Demand, Network
from ..settings import Settings
from ..wording import counted
from ._counters import Counter, count_counters as count_counters, places_of, readings_of
from ._crossings import crossings
from ._fitting import Fit, fit

__all__ = ["Counter", "Deduction", "deduce"]

Progress = Callable[[float], object]
# What the pairs that a matrix leaves out start from, together, as a share of that matrix.
_LEFT_OUT = 0.01
# Counters are rounded, and some count framing that a link's nominal rate does not.
_OVER_CAPACITY = 1.02
_NAMED = 5


@dataclass(frozen=True)
class Deduction:
    network: Network
    """With the deduced demands, and marked as `estimated`."""
    counters: tuple[Counter, ...]
    """Both directions of every link, measured or not, and the nodes' counters that were given."""
    notes: tuple[str, ...]

    @property
    def doubted(self) -> list[Counter]:
        return [counter for counter in self.counters if counter.doubt]

    @property
    def misfit(self) -> float:
        """The sum of the counters' absolute errors, over the sum of the counters."""
        pairs = [(c.measured, c.fitted) for c in self.counters if c.measured is not None]
        return sum(abs(was - now) for was, now in pairs) / sum(was for was, _ in pairs)

    def summary(self) -> dict[str, Any]:
        return {
            "demands": len(self.network.demands),
            "total_demand": self.network.total_demand,
            "misfit": self.misfit,
            "counters": [counter._asdict() for counter in self.counters],
            "notes": list(self.notes),
        }


def check_deducible(network: Network) -> None:
    check_routable(network)
    count, routers = count_counters(network), sum(not node.lan for node in network.nodes)
    if not count:
        raise InputError(
            f"network {network.name!r} has no counters; add a table with a row for each "
            "interface: its router, its neighbour or address, and the traffic in and out"
        )
    if not np.nansum(readings_of(network)):
        raise InputError(f"every counter of network {network.name!r} is 0, so it has no demands")
    if routers > limits.MAX_DEDUCED_ROUTERS or count > limits.MAX_DEDUCED_COUNTERS:
        raise InputError(
            f"network {network.name!r} has {routers:,} routers and {count:,} counters; demands "
            f"are deduced for at most {limits.MAX_DEDUCED_ROUTERS:,} routers and "
            f"{limits.MAX_DEDUCED_COUNTERS:,} counters"
        )


def deduce(network: Network, *, on_progress: Progress = lambda share: None) -> Deduction:
    """The network's own demands, if it has any, are the prior: they change as little as they can.

    The loads that follow can be trusted far more than any one demand.
    """
    check_deducible(network)
    routing, readings = Routing(network, "igp", Settings()), readings_of(network)
    pairs = _pairs_of(routing)
    target, source = (part.astype(np.int32) for part in np.divmod(pairs.keys, len(network.nodes)))
    shares = crossings(routing, source, target, lambda share: on_progress(0.1 * share))
    is_measured = ~np.isnan(readings)
    seen, measured = shares[:, is_measured], readings[is_measured]
    if not (seen @ measured).any():
        raise InputError(
            f"network {network.name!r}: no shortest path crosses any counter that is above 0; "
            "check the metrics, and which link each counter belongs to"
        )
    found = _best_fit(seen, measured, pairs.given, lambda share: on_progress(0.1 + 0.9 * share))
    is_at_odds = np.zeros(len(readings), np.bool_)
    is_at_odds[is_measured] = found.is_at_odds
    doubts = _doubts(routing, readings, is_at_odds, is_used=shares.sum(axis=0) > 0)
    fitted = found.traffic @ shares
    counters = (
        Counter(*place, float(readings[at]) if is_measured[at] else None, _round(fitted[at]), doubt)
        for at, (place, doubt) in enumerate(zip(places_of(network), doubts, strict=True))
        if place[0] == "link" or is_measured[at]
    )
    demands = tuple(_demands(network, pairs, found.traffic))
    return Deduction(
        replace(network, demands=demands, estimated=True),
        tuple(counters),
        tuple(_notes(network, pairs, found.traffic, is_seen=np.diff(seen.indptr) > 0)),
    )


class _Pairs(NamedTuple):
    """Those with a path, that are of two routers or have a demand."""

    keys: Amounts
    """Target times the number of nodes, plus source; sorted."""
    given: Reals
    """The network's own demands, summed."""
    of_demand: Amounts
    """By demand: its place here, or -1 if it has no path."""


def _pairs_of(routing: Routing) -> _Pairs:
    network, is_router = routing.network, ~routing.fabric.is_lan
    index, nodes = network.node_index, len(network.nodes)
    asked = np.array([index[d.target] * nodes + index[d.source] for d in network.demands], np.int64)
    has_path = (routing.tables.distance < UNREACHED).ravel()
    is_wanted = (np.outer(is_router, is_router) & ~np.eye(nodes, dtype=np.bool_)).ravel()
    is_wanted[asked] = True
    keys = np.flatnonzero(is_wanted & has_path)
    summed = np.bincount(asked, [d.bandwidth for d in network.demands], nodes * nodes)
    places = np.where(has_path[asked], np.searchsorted(keys, asked), -1)
    return _Pairs(keys, summed[keys].astype(float), places)


def _best_fit(seen: csr_array, measured: Reals, given: Reals, on_progress: Progress) -> Fit:
    """Pairs that a matrix leaves out get traffic only if it cannot explain the counters alone."""
    if not given.any():
        return _fit_from(seen, measured, np.ones(len(given)), None, on_progress)
    if given.all():
        return _fit_from(seen, measured, given, given, on_progress)
    own = None
    if given @ (seen @ measured):
        own = _fit_from(seen, measured, given, given, lambda share: on_progress(share / 2))
        if not own.is_at_odds.any():
            return own
    widened = np.where(given > 0, given, _LEFT_OUT * given.sum() / np.count_nonzero(given == 0))
    wider = _fit_from(seen, measured, widened, given, lambda share: on_progress(0.5 + share / 2))
    return own if own and own.is_at_odds.sum() <= wider.is_at_odds.sum() else wider


def _fit_from(
    seen: csr_array, measured: Reals, prior: Reals, unseen: Reals | None, on_progress: Progress
) -> Fit:
    """Pairs that no counter sees get `unseen`, or else the prior at the scale of the rest."""
    expected = prior @ seen
    is_telling = (expected > 0) & (measured > 0)
    # The median, as one counter in the wrong unit would spoil a sum.
    prior = prior * np.median(measured[is_telling] / expected[is_telling])
    is_free = (np.diff(seen.indptr) > 0) & (prior > 0)
    found = fit(seen[is_free], measured, prior[is_free], on_progress)
    traffic = np.array(prior if unseen is None else unseen)
    traffic[is_free] = found.traffic
    return found._replace(traffic=traffic)


def _doubts(
    routing: Routing, readings: Reals, is_at_odds: Flags, is_used: Flags
) -> list[str | None]:
    capacity = np.full(len(readings), np.inf)
    capacity[: len(routing.capacity)] = routing.capacity
    reasons = {
        "no shortest path goes this way": is_at_odds & ~is_used,
        "it is at odds with the other counters": is_at_odds,
        "it is above the link's capacity": readings > _OVER_CAPACITY * capacity,
    }
    return [
        next((why for why, applies in reasons.items() if applies[at]), None)
        for at in range(len(readings))
    ]


def _demands(network: Network, pairs: _Pairs, traffic: Reals) -> Iterator[Demand]:
    """The network's own keep their ids and classes, and share their pair's traffic as before."""
    for demand, at in zip(network.demands, pairs.of_demand.tolist(), strict=True):
        if at < 0:
            yield demand
        elif traffic[at]:
            yield replace(
                demand, bandwidth=_round(demand.bandwidth / pairs.given[at] * traffic[at])
            )
    names, taken = list(network.node_index), {demand.id for demand in network.demands}
    new = np.flatnonzero((pairs.given == 0) & (traffic > 0))
    targets, sources = (part.tolist() for part in np.divmod(pairs.keys[new], len(names)))
    for source, target, bandwidth in sorted(
        zip(sources, targets, traffic[new].tolist(), strict=True)
    ):
        name = f"{names[source]} to {names[target]}"
        while name in taken:
            name += "'"
        taken.add(name)
        yield Demand(name, names[source], names[target], _round(bandwidth))


def _round(value: float) -> float:
    return float(f"{value:.6g}")


def _notes(network: Network, pairs: _Pairs, traffic: Reals, is_seen: Flags) -> Iterator[str]:
    readings, directions = readings_of(network), 2 * len(network.links)
    if pairs.given.any():
        kind = "earlier estimates" if network.estimated else "own demands"
        yield f"The network's {kind} were the starting point, and changed as little as they could."
        if added := _count(traffic[pairs.given == 0]):
            yield (
                f"They could not explain the counters alone, so {counted(added, 'pair')} of "
                "routers that had no demand got one."
            )
        if removed := _count(traffic[pairs.given > 0] == 0):
            yield f"The counters leave no room for the demands of {counted(removed, 'pair')}."
    if stranded := _count(pairs.of_demand < 0):
        yield f"Kept {counted(stranded, 'demand')} with no path, of which counters tell nothing."
    if missing := _count(np.isnan(readings[:directions])):
        yield f"There is no counter for {missing:,} of the {directions:,} directions of links."
    if unseen := _count(traffic[~is_seen]):
        fate = "was kept as it was" if pairs.given.any() else "is a guess, at the typical size"
        yield f"No counter sees {counted(unseen, 'pair')} of routers, whose traffic {fate}."
    if np.isnan(readings[directions:]).all():
        yield (
            "No router has an ingress or egress counter. With those, the loads after a failure "
            "come out closer, and a wrong counter on a link can be told from real traffic."
        )
    elif unchecked := _unchecked_links(network):
        more = f" and {len(unchecked) - _NAMED:,} more" * (len(unchecked) > _NAMED)
        yield (
            f"Neither end of {counted(len(unchecked), 'link')} has an ingress or egress counter, "
            f"so a wrong counter there passes for real traffic: {', '.join(unchecked[:_NAMED])}"
            f"{more}."
        )


def _count(values: Reals | Flags) -> int:
    return int(np.count_nonzero(values))


def _unchecked_links(network: Network) -> list[str]:
    bare = {n.id for n in network.nodes if n.ingress is None and n.egress is None and not n.lan}
    return [link.id for link in network.links if link.source in bare and link.target in bare]
