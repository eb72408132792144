"""Net2Plan designs, versions 1 to 6. One layer is read; its links are single directions."""

from collections.abc import Iterator

from simulations.engine.errors import InputError
from simulations.engine.wording import counted

from .._document import Document
from .._draft import Draft, DraftDemand, DraftLink, DraftNode, Rate
from .._names import UniqueIds, tidy
from .._numbers import plain_number
from .._units import conversion_factor, named_unit
from .._wording import quoted, some_of
from .._xml import Element
from .net2plan_srgs import Layers, add_srgs

_METRIC_KEYS = ("igp-linkWeight", "ospf-linkWeight", "linkWeight")
_VIRTUAL_NAMES = ("ANYCASTORIGIN,", "ANYCASTDESTINATION,")

_NodeNames = dict[str, str | None]
"""The name for each node's id in the file; None for a virtual node."""


def matches(document: Document) -> bool:
    root = document.xml
    parts = ("layer", "physicalTopology", "demandSet")
    return root.tag == "network" and any(map(root.all, parts))


def read(document: Document) -> Draft:
    root = document.xml
    draft = Draft(name=root.get("name"), directed=True, surely_geographic=False)
    names = _add_nodes(draft, root.all("node") + root.all("physicalTopology", "node"))
    layer = _choose_layer(draft, root, document.options.layer)
    draft.unit, capacity_unit = _units(draft, layer)

    entries = layer.all("link") + layer.all("physicalTopology", "link")
    layers = Layers(root)
    doubles, fillers = _bundles(draft, root, layer, layers)
    links = {
        link_id: _link(entry, *ends, capacity_unit)
        for link_id, entry, ends in _real(entries, names, "originNodeId", "destinationNodeId")
        if link_id not in doubles
    }
    # A topology that has not been dimensioned has capacity 0 throughout.
    undimensioned = not any(link.capacity and link.capacity.value for link in links.values())
    for link in links.values():
        if undimensioned:
            link.capacity = None
        draft.add_link(link)
    if down := [entry for entry in entries if entry.get("isUp") == "false"]:
        draft.warn(f"read {counted(len(down), 'failed link')} as working.")

    _add_demands(draft, layer, names, fillers)
    own = {(layer.get("id"), link_id): link for link_id, link in links.items()}
    add_srgs(draft, root, layers, own, names)
    if not links:
        draft.demand_ends = "names or positions"
    return draft


def _add_nodes(draft: Draft, nodes: list[Element]) -> _NodeNames:
    ids = UniqueIds(tidy(node.get("name")) for node in nodes)
    names: _NodeNames = {}
    for position, node in enumerate(nodes):
        key = node.get("id") or str(position)
        if key in names:
            raise InputError(f"{node.place}: the node id {quoted(key)} is used twice")
        tags = (tag.get("value") for tag in node.all("tag"))
        if node.get("name") in _VIRTUAL_NAMES or any("INDICATIONVIRTUAL" in tag for tag in tags):
            names[key] = None
            continue
        names[key] = name = ids.take(tidy(node.get("name")), f"Node {position}")
        point = _number(node, "xCoord") or 0, _number(node, "yCoord") or 0
        draft.add_node(DraftNode(node.place, name, point))
    if virtual := len(names) - len(draft.nodes):
        draft.warn(
            f"dropped {counted(virtual, 'virtual anycast node')} with their links and demands."
        )
    if ids.repeated:
        draft.warn(f"repeated node names were numbered to differ: {some_of(ids.repeated)}.")
    return names


def _choose_layer(draft: Draft, root: Element, wanted: str | None) -> Element:
    """Version 1 has no layers: there the root holds the links and demands."""
    layers = root.all("layer")
    names = [layer.get("name") or layer.get("id") for layer in layers]
    if not layers:
        return root
    if wanted:
        folded = [name.casefold() for name in names]
        if wanted.casefold() in folded:
            return layers[folded.index(wanted.casefold())]
        if len(layers) > 1:
            raise InputError(f"there is no layer {quoted(wanted)}; there are {some_of(names, 12)}")
    index = next((i for i, layer in enumerate(layers) if layer.get("isDefaultLayer") == "true"), 0)
    if len(layers) > 1:
        draft.warn(
            f"read the layer {quoted(names.pop(index))} and not {some_of(names, 12)}. "
            "To read another, set the layer."
        )
    return layers[index]


def _units(draft: Draft, layer: Element) -> tuple[str | None, str | None]:
    """The layer's unit, and that of its capacities if it is another."""
    capacity = named_unit(layer.get("linkCapacityUnitsName"))
    traffic = named_unit(layer.get("demandTrafficUnitsName"))
    if capacity and traffic and conversion_factor(capacity, traffic) is None:
        draft.warn(
            f"capacities are in {quoted(capacity)} but demands in {quoted(traffic)}. Both were "
            "taken as they stand, so set the capacities before comparing strategies."
        )
        return traffic, None
    return traffic or capacity, capacity


def _bundles(
    draft: Draft, root: Element, layer: Element, layers: Layers
) -> tuple[set[str], set[str]]:
    """A link may be made of others of its layer, through a demand that is routed over those.

    Gives the links whose capacity would count twice, and those demands."""
    ends = {
        k.get("id"): (k.get("originNodeId"), k.get("destinationNodeId")) for k in layer.all("link")
    }
    doubles, fillers = set(), set()
    for coupling in root.all("sameLayerCouplingDemand"):
        link_id, demand_id = coupling.get("layerLinkId"), coupling.get("layerDemandId")
        if link_id in ends:
            members = layers.paths[layer.get("id"), demand_id]
            is_bundle = all(ends.get(member) == ends[link_id] for member in members)
            # What is routed over several hops is a tunnel, which has no capacity of its own.
            doubles.update(members if is_bundle else [link_id])
            fillers.add(demand_id)
    if doubles:
        draft.warn(
            f"left out {counted(len(doubles), 'link')} whose capacity would count twice: members "
            "of bundles, and tunnels. A bundle fails with any of its members."
        )
    return doubles, fillers


def _real(
    entries: list[Element], names: _NodeNames, source_key: str, target_key: str
) -> Iterator[tuple[str, Element, tuple[str, str]]]:
    """The id and ends of each entry that touches no virtual node. Version 1 has no ids."""
    seen = set()
    for position, entry in enumerate(entries):
        keys = entry.require(source_key), entry.require(target_key)
        for key in keys:
            if key not in names:
                raise InputError(f"{entry.place}: there is no node with the id {quoted(key)}")
        if (entry_id := entry.get("id") or str(position)) in seen:
            raise InputError(f"{entry.place}: the id {quoted(entry_id)} is used twice")
        seen.add(entry_id)
        if (source := names[keys[0]]) and (target := names[keys[1]]):
            yield entry_id, entry, (source, target)


def _link(entry: Element, source: str, target: str, unit: str | None) -> DraftLink:
    link = DraftLink(entry.place, source, target, id=tidy(entry.get("name")) or None)
    if (capacity := _number(entry, "capacity", "linkCapacityInErlangs")) is not None:
        link.capacity = Rate(capacity, unit)
    link.km = _number(entry, "lengthInKm", "linkLengthInKm")
    weights = [
        item for key in _METRIC_KEYS for item in entry.all("attribute") if item.get("key") == key
    ]
    link.metric = _number(weights[0], "value") if weights else _number(entry, *_METRIC_KEYS)
    if entry.get("bidirectionalPairId") not in ("", "-1"):
        link.pair_key = min(entry.get("id"), entry.get("bidirectionalPairId"))
    return link


def _add_demands(draft: Draft, layer: Element, names: _NodeNames, fillers: set[str]) -> None:
    entries = layer.all("demand") + layer.all("demandSet", "demandEntry")
    for demand_id, entry, ends in _real(entries, names, "ingressNodeId", "egressNodeId"):
        if demand_id in fillers:
            continue
        traffic = _number(entry, "offeredTraffic", "offeredTrafficInErlangs")
        if traffic is None:
            raise InputError(f"{entry.place}: the demand has no offeredTraffic")
        draft.add_demand(DraftDemand(entry.place, *ends, traffic, tidy(entry.get("name"))))
    if multicast := layer.all("multicastDemand"):
        draft.warn(f"dropped {counted(len(multicast), 'multicast demand')}.")
    if routes := [part for part in layer.descendants() if part.tag == "route"]:
        draft.warn(f"left out {counted(len(routes), 'route')}; strategies find their own.")


def _number(entry: Element, *names: str) -> float | None:
    """The first of the attributes that the entry has; their names changed with version 2."""
    name = next((name for name in names if name in entry.attributes), None)
    return plain_number(entry.get(name), f"{entry.place}: {name}") if name else None
