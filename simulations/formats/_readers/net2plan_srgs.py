"""Net2Plan's shared risk groups, which may hold nodes and the links of any layer."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from simulations.engine import limits
from simulations.engine.errors import InputError

from .._draft import Draft, DraftLink
from .._names import UniqueIds, tidy
from .._numbers import plain_number
from .._wording import quoted, some_of
from .._xml import Element

_Key = tuple[str, str]
"""A layer's id and an item's id. Up to version 3, each layer numbers its own items."""
_BETWEEN_TWO_NODES = "DynamicSrgAllBidiLinksTwoNodes"


def add_srgs(
    draft: Draft,
    root: Element,
    layers: "Layers",
    own: Mapping[_Key, DraftLink],
    node_ids: Collection[str],
) -> None:
    """Put each of the links in `own` in the groups whose failure cuts it."""
    notes: dict[str, list[str]] = defaultdict(list)
    for name, srg in _named_srgs(root).items():
        members = layers.links_of(srg)
        for node_id in _node_ids(srg):
            if node_id not in node_ids:
                raise InputError(f"{srg.place}: there is no node with the id {quoted(node_id)}")
            members |= layers.at_node[node_id]
        cut = layers.carried_by(members) & own.keys()
        if cut - members:
            notes["were carried up to the links that are routed over their members"].append(name)
        if _node_ids(srg):
            notes["hold nodes, for which all the links at those nodes were taken"].append(name)
        if srg.get("isDynamic") == "true" and not members:
            notes["get their members from Java code, so their risks are missing"].append(name)
        elif not cut:
            notes["cut no link of this layer and were dropped"].append(name)
        if cut and srg.get("meanTimeToFailInHours"):
            notes["have failure rates; for availability, give this file as the rates too"].append(
                name
            )
        for key in cut:
            own[key].srlgs.append(name)
    for note, names in notes.items():
        draft.warn(f"these SRGs {note}: {some_of(names)}.")


def srg_rates(root: Element) -> dict[str, tuple[float, float]]:
    """Each group's mean times to fail and to repair, in hours."""
    rates = {}
    for name, srg in _named_srgs(root).items():
        if srg.get("meanTimeToFailInHours"):
            to_fail, to_repair = (
                plain_number(srg.get(key), f"{srg.place}: {key}")
                for key in ("meanTimeToFailInHours", "meanTimeToRepairInHours")
            )
            # Net2Plan writes the largest number that it has for a group that never fails.
            rates[name] = min(to_fail, limits.MAX_QUANTITY), to_repair
    return rates


def _named_srgs(root: Element) -> dict[str, Element]:
    srgs = root.all("srg") + root.all("srgInfo", "srg")
    limits.check_count(len(srgs), limits.MAX_SRLGS, "SRLGs")
    ids = UniqueIds(())
    return {ids.take(tidy(srg.get("name")), f"SRG-{at}"): srg for at, srg in enumerate(srgs)}


def _node_ids(srg: Element) -> list[str]:
    """An attribute from version 5, children before."""
    children = srg.all("node") + srg.all("nodeEntry")
    return srg.get("nodes").split() + [child.require("id") for child in children]


def _links_used(part: Element) -> list[str]:
    if part.tag == "route":
        return (part.get("currentPath") or part.get("seqLinks")).split()
    if part.tag == "forwardingRule":
        share = plain_number(part.get("splittingRatio") or 1, f"{part.place}: splittingRatio")
        return [part.get("linkId")] if share else []
    return part.get("currentSetLinks").split() if part.tag == "multicastTree" else []


class Layers:
    """Which links exist, and which links of an upper layer are routed over them."""

    def __init__(self, root: Element) -> None:
        self._links: dict[_Key, set[str]] = {}
        """With the ids of their ends."""
        self.at_node: dict[str, set[_Key]] = defaultdict(set)
        self.paths: dict[_Key, list[str]] = defaultdict(list)
        """The links that each demand may use."""
        self._layer_of: dict[str, str] = {}
        self._layer_ids = [layer.get("id") for layer in root.all("layer")]
        for position, link in enumerate(root.all("physicalTopology", "link")):
            self._add_link(("", str(position)), link)
        for layer in root.all("layer"):
            for part in layer.descendants():
                if part.tag in ("link", "demand", "multicastDemand"):
                    self._layer_of[part.get("id")] = layer.get("id")
                if part.tag == "link":
                    self._add_link((layer.get("id"), part.get("id")), part)
                elif used := _links_used(part):
                    self.paths[layer.get("id"), part.get("demandId")] += used
        self._riders: dict[_Key, set[_Key]] = defaultdict(set)
        for coupling in (part for part in root.children if "Coupling" in part.tag):
            demand_id = coupling.get("lowerLayerDemandId") or coupling.get("layerDemandId")
            demand = self._key(coupling.get("lowerLayerId"), demand_id)
            names = ("upperLayerLinkId", "upperLayerLinkIds", "layerLinkId")
            for upper in " ".join(map(coupling.get, names)).split():
                for link_id in self.paths[demand]:
                    rider = self._key(coupling.get("upperLayerId"), upper)
                    self._riders[demand[0], link_id].add(rider)

    def _add_link(self, key: _Key, link: Element) -> None:
        self._links[key] = {link.get("originNodeId"), link.get("destinationNodeId")}
        for node_id in self._links[key]:
            self.at_node[node_id].add(key)

    def _key(self, layer_id: str, item_id: str) -> _Key:
        return layer_id or self._layer_of.get(item_id, ""), item_id

    def links_of(self, srg: Element) -> set[_Key]:
        keys = {self._key("", link_id) for link_id in srg.get("links").split()}
        for child in srg.all("link") + srg.all("linkEntry"):
            keys.add(self._key(child.get("layerId"), child.get("linkId") or child.require("id")))
        if srg.get("dynamicSrgClassName").endswith(_BETWEEN_TWO_NODES):
            keys |= self._between(srg.get("dynamicSrgConfigString").split())
        if unknown := keys - self._links.keys():
            raise InputError(f"{srg.place}: there is no link with the id {quoted(min(unknown)[1])}")
        return keys

    def _between(self, setting: list[str]) -> set[_Key]:
        """From the ids of two nodes and the position of a layer."""
        layer_id = {str(at): key for at, key in enumerate(self._layer_ids)}.get(
            "".join(setting[2:])
        )
        near = self.at_node["".join(setting[:1])]
        return {key for key in near if key[0] == layer_id and self._links[key] == {*setting[:2]}}

    def carried_by(self, links: set[_Key]) -> set[_Key]:
        """The links, and all that ride on them in the layers above."""
        found, waiting = set(links), list(links)
        while waiting:
            riders = self._riders[waiting.pop()] - found
            found |= riders
            waiting += riders
        return found
