"""Gives every demand an id, known ends and a bandwidth in the network's unit."""

from collections.abc import Sequence

from simulations.engine.errors import InputError
from simulations.engine.network import Demand
from simulations.engine.wording import counted

from .._draft import Draft
from .._names import UniqueIds
from .._wording import quoted, some_of
from .nodes import NodeBook
from .rates import RateConverter


def build_demands(
    drafts: Sequence[Draft], nodes: NodeBook, rates: RateConverter
) -> tuple[Demand, ...]:
    ids = UniqueIds(demand.id for draft in drafts for demand in draft.demands)
    demands: list[Demand] = []
    for draft in drafts:
        added = _build(draft, _node_ids(draft, nodes), rates, ids, len(demands))
        if demands and added:
            draft.warn(
                f"added {counted(len(added), 'demand')} to the {len(demands):,} already there."
            )
        if not draft.verbatim and len(added) > 2 and _all_one_way(added):
            draft.warn(
                "no demand has one in the opposite direction. A demand flows one way, so add "
                "the opposite ones if the traffic flows both ways."
            )
        if ids.repeated:
            draft.warn(f"repeated demand ids were numbered to differ: {some_of(ids.repeated)}.")
            ids.repeated.clear()
        demands += added
    return tuple(demands)


def _build(
    draft: Draft, node_ids: dict[str, str], rates: RateConverter, ids: UniqueIds, earlier: int
) -> list[Demand]:
    built: list[Demand] = []
    dropped: dict[str, list[str]] = {}
    for place, source, target, value, wanted_id, unit, protection_class in draft.demands:
        source, target = node_ids[source], node_ids[target]
        if value == 0 or source == target:
            reason = "of bandwidth 0" if value == 0 else "from a node to itself"
            dropped.setdefault(reason, []).append(place)
            continue
        bandwidth = rates.convert(value, unit, draft, place)
        demand_id = ids.take(wanted_id, f"d{earlier + len(built) + 1}")
        try:
            built.append(Demand(demand_id, source, target, bandwidth, protection_class))
        except InputError as error:
            raise draft.error(place, error) from None
    for reason, places in dropped.items():
        draft.warn(f"dropped {counted(len(places), 'demand')} {reason} (first in {places[0]}).")
    return built


def _node_ids(draft: Draft, nodes: NodeBook) -> dict[str, str]:
    """The node that each end of the draft's demands stands for."""
    places: dict[str, str] = {}
    for demand in draft.demands:
        places.setdefault(demand.source, demand.place)
        places.setdefault(demand.target, demand.place)
    if draft.demand_ends == "positions":
        numbered = {str(position): name for position, name in enumerate(nodes.built)}
        if places and not numbered:
            raise draft.error("demands", "they count nodes. Add the file that holds the topology.")
        for end, place in places.items():
            if end not in numbered:
                raise draft.error(
                    place, f"there is no node {quoted(end)}: they run from 0 to {len(numbered) - 1}"
                )
        return numbered
    if (
        draft.demand_ends == "names or positions"
        and len(draft.nodes) == len(nodes.built)
        and not any(nodes.find(node.id, draft) for node in draft.nodes)
    ):
        draft.warn("its nodes have other names than the topology's and were matched by order.")
        return dict(zip((node.id for node in draft.nodes), nodes.built, strict=True))
    return {end: nodes.require(end, draft, place) for end, place in places.items()}


def _all_one_way(demands: Sequence[Demand]) -> bool:
    pairs = {(demand.source, demand.target) for demand in demands}
    return not any((target, source) in pairs for source, target in pairs)
