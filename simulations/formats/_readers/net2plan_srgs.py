"""Net2Plan's shared risk groups, which may hold nodes and the links of any layer."""

from collections import defaultdict
from collections.abc import Mapping

from simulations.engine import limits
from simulations.engine.errors import InputError

from .._draft import Draft, DraftLink
from .._names import UniqueIds, tidy
from .._wording import quoted, some_of
from .._xml import Element

_Key = tuple[str, str]
"""A layer's id and an item's id. Up to version 3, each layer numbers its own items."""


def add_srgs(
    draft: Draft,
    root: Element,
    layer: Element,
    links: Mapping[str, DraftLink],
    node_names: Mapping[str, str | None],
) -> None:
    """Put each link of `layer` in the groups whose failure cuts it."""
    srgs = root.all("srg") + root.all("srgInfo", "srg")
    limits.check_count(len(srgs), limits.MAX_SRLGS, "SRLGs")
    layers = _Layers(root)
    own = {(layer.get("id"), link_id): link for link_id, link in links.items()}
    at_node: dict[str | None, set[_Key]] = defaultdict(set)
    for key, link in own.items():
        at_node[link.source].add(key)
        at_node[link.target].add(key)

    ids = UniqueIds(())
    notes: dict[str, list[str]] = defaultdict(list)
    for position, srg in enumerate(srgs):
        name = ids.take(tidy(srg.get("name")), f"SRG-{position}")
        members = layers.links_of(srg)
        if carried := (layers.carried_by(members) - members) & own.keys():
            notes["were carried up to the links that are routed over their members"].append(name)
        for node_id in _node_ids(srg):
            if node_id not in node_names:
                raise InputError(f"{srg.place}: there is no node with the id {quoted(node_id)}")
            members |= at_node[node_names[node_id]]
        if _node_ids(srg):
            notes["hold nodes, for which all the links at those nodes were taken"].append(name)
        cut = (members | carried) & own.keys()
        if not cut:
            notes["cut no link of this layer and were dropped"].append(name)
        for key in cut:
            own[key].srlgs.append(name)
    for note, names in notes.items():
        draft.warn(f"these SRGs {note}: {some_of(names)}.")


def _node_ids(srg: Element) -> list[str]:
    """An attribute from version 5, children before."""
    children = srg.all("node") + srg.all("nodeEntry")
    return srg.get("nodes").split() + [child.require("id") for child in children]


class _Layers:
    """Which links exist, and which links of an upper layer are routed over them."""

    def __init__(self, root: Element) -> None:
        old_links = root.all("physicalTopology", "link")
        self._links = {("", str(position)) for position in range(len(old_links))}
        self._layer_of: dict[str, str] = {}
        paths: dict[_Key, list[str]] = defaultdict(list)
        for layer in root.all("layer"):
            for part in layer.descendants():
                if part.tag in ("link", "demand"):
                    self._layer_of[part.get("id")] = layer.get("id")
                if part.tag == "link":
                    self._links.add((layer.get("id"), part.get("id")))
                elif part.tag == "route":
                    path = part.get("currentPath") or part.get("seqLinks")
                    paths[layer.get("id"), part.get("demandId")] += path.split()
        self._riders: dict[_Key, set[_Key]] = defaultdict(set)
        for coupling in root.all("layerCoupling") + root.all("layerCouplingDemand"):
            demand = self._key(coupling.get("lowerLayerId"), coupling.get("lowerLayerDemandId"))
            upper = self._key(coupling.get("upperLayerId"), coupling.get("upperLayerLinkId"))
            for link_id in paths[demand]:
                self._riders[demand[0], link_id].add(upper)

    def _key(self, layer_id: str, item_id: str) -> _Key:
        return layer_id or self._layer_of.get(item_id, ""), item_id

    def links_of(self, srg: Element) -> set[_Key]:
        keys = {self._key("", link_id) for link_id in srg.get("links").split()}
        for child in srg.all("link") + srg.all("linkEntry"):
            keys.add(self._key(child.get("layerId"), child.get("linkId") or child.require("id")))
        if unknown := keys - self._links:
            raise InputError(f"{srg.place}: there is no link with the id {quoted(min(unknown)[1])}")
        return keys

    def carried_by(self, links: set[_Key]) -> set[_Key]:
        """The links, and all that ride on them in the layers above."""
        found, waiting = set(links), list(links)
        while waiting:
            riders = self._riders[waiting.pop()] - found
            found |= riders
            waiting += riders
        return found
