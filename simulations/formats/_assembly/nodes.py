"""The network's nodes, and finding the one that a link or demand means."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import Node
from simulations.engine.wording import counted

from .._draft import Draft, DraftNode, check_room, given_fields
from .._fields import NODE_DETAILS
from .._names import loose, similar, tidy
from .._wording import kept_apart, located, quoted, some_of
from .coordinates import settle_coordinates
from .router_names import RouterNames


class UnknownNodeError(InputError):
    """A demand or an SRLG names a node that the topology lacks."""


class NodeBook:
    """Collects the nodes of all drafts, and rewrites the ends of their links to node ids."""

    def __init__(self, drafts: Sequence[Draft], merge_similar: bool) -> None:
        self.built: dict[str, Node] = {}
        self.are_routers = drafts[0].from_routers
        self.with_counters: set[str] = set()
        """The nodes whose ingress or egress a table of nodes gives."""
        self._merge = merge_similar
        self._key = similar if merge_similar else loose
        self._routers: RouterNames | None = None
        self._by_loose_name: dict[str, list[str]] = {}
        self._respelled: dict[str, str] = {}
        ends = {end for draft in drafts for k in draft.links for end in (k.source, k.target)}
        # A traffic file lists nodes only for its demands to refer to.
        beside = [d for d in drafts[1:] if ends and not d.links and (d.demands or self.are_routers)]
        for draft in drafts:
            if not any(draft is other for other in beside):
                self._declare(draft, ends)
        declared = set(self.built)
        for draft in drafts:
            self._resolve_link_ends(draft, declared)
        if not self.built:
            self._add_demand_ends(drafts)
        for draft in (draft for draft in beside if draft.tables or not draft.demands):
            self._describe(draft)
        if typed := next((draft for draft in drafts if not draft.verbatim), None):
            self._warn_of_similar_names(typed)
        linked = {end for draft in drafts for k in draft.links for end in (k.source, k.target)}
        if linked and (alone := [name for name in self.built if name not in linked]):
            drafts[0].warn(f"no link reaches {counted(len(alone), 'node')}: {some_of(alone)}.")

    def find(self, name: str, draft: Draft) -> str | None:
        """The node called `name`, or else the only one that differs in letter case or spacing."""
        if name in self.built:
            return name
        if name not in self._respelled:
            alike = self._by_loose_name.get(self._key(name), [])
            if len(alike) != 1:
                return None
            self._respelled[name] = alike[0]
            if tidy(name) != tidy(alike[0]):
                draft.warn(f"{quoted(name)} was read as the node {quoted(alike[0])}.")
        return self._respelled[name]

    def router(self, name: str) -> str | None:
        """The node that a monitoring system or an inventory means by `name`."""
        self._routers = self._routers or RouterNames(self.built.values(), self._key)
        return name if name in self.built else self._respelled.get(name) or self._routers.find(name)

    def update(self, name: str, **fields: Any) -> None:
        self.built[name] = replace(self.built[name], **fields)

    def require(self, name: str, draft: Draft, place: str) -> str:
        found = self.find(name, draft) or (self.router(name) if self.are_routers else None)
        if found is None:
            cause = f"{quoted(name)} is not a node; the nodes are {some_of(self.built, 5)}"
            raise UnknownNodeError(str(draft.error(place, cause)))
        return found

    def _warn_of_similar_names(self, draft: Draft) -> None:
        first: dict[str, str] = {}
        for name in self.built:
            if (other := first.setdefault(similar(name), name)) != name:
                draft.warn(kept_apart(name, other, "nodes"))

    def _describe(self, draft: Draft) -> None:
        """Add to what is known of the nodes, but add no node."""
        settle_coordinates(draft)
        unknown = []
        for node in draft.nodes:
            names = filter(None, (node.id, node.other_name, node.router_id))
            if name := next(filter(None, map(self.router, names)), None):
                with located(f"{draft.file}: {node.place}"):
                    self._add(name, node, draft)
            else:
                unknown.append(f"{node.id} ({node.place})")
        if unknown:
            draft.warn(f"no node matches {counted(len(unknown), 'row')}: {some_of(unknown, 20)}.")

    def _declare(self, draft: Draft, link_ends: set[str]) -> None:
        settle_coordinates(draft)
        # A table may have both a code and a name for each node; the links show which counts.
        by_id = sum(node.id in link_ends for node in draft.nodes)
        use_other_name = sum(node.other_name in link_ends for node in draft.nodes) > by_id
        earlier = bool(self.built)
        if by_id and not (earlier or use_other_name) and _are_numbered_and_named(draft.nodes):
            draft.warn("the nodes go by their names, in place of the numbers that the links use.")
            self._respelled |= {node.id: node.other_name or "" for node in draft.nodes}
            use_other_name = True
        seen: dict[str, DraftNode] = {}
        for node in draft.nodes:
            name = (node.other_name if use_other_name else None) or node.id
            first = seen.setdefault(name, node)
            if (first.lon_lat, first.x_y) != (node.lon_lat, node.x_y):
                raise draft.error(
                    node.place, f"the node {quoted(name)} has other coordinates in {first.place}"
                )
            if self._merge or (earlier and not draft.verbatim):
                name = self.find(name, draft) or name
            with located(f"{draft.file}: {node.place}"):
                self._add(name, node, draft)

    def _add(self, name: str, node: DraftNode | None = None, draft: Draft | None = None) -> None:
        if not name:
            raise InputError("a node has no name")
        given = given_fields(node, NODE_DETAILS) if node else {}
        if node and (node.lon_lat or node.x_y):
            place = (*(node.lon_lat or (None, None)), *(node.x_y or (None, None)))
            given.update(zip(("lon", "lat", "x", "y"), place, strict=True))
        if name not in self.built:
            check_room(len(self.built) + 1, limits.MAX_NODES, "nodes")
            self._by_loose_name.setdefault(self._key(name), []).append(name)
            self.built[name] = Node(name, **given)
        elif given:
            self.update(name, **given)
        if node and (node.ingress or node.egress) and draft and not draft.verbatim:
            self.with_counters.add(name)

    def _resolve_link_ends(self, draft: Draft, declared: set[str]) -> None:
        added: list[str] = []

        def resolve(name: str) -> str:
            if name in self.built or name in self._respelled:
                return self._respelled.get(name, name)
            alike = self._by_loose_name.get(self._key(name), [])
            if (self._merge or declared.intersection(alike)) and (found := self.find(name, draft)):
                return found
            self._add(name)
            added.append(name)
            return name

        for link in draft.links:
            if self._respelled or link.source not in self.built or link.target not in self.built:
                with located(f"{draft.file}: {link.place}"):
                    link.source, link.target = resolve(link.source), resolve(link.target)
        if declared and added:
            draft.warn(
                f"added {counted(len(added), 'node')} that only links name: {some_of(added)}."
            )

    def _add_demand_ends(self, drafts: Sequence[Draft]) -> None:
        for draft in drafts:
            if draft.demand_ends == "positions":
                continue
            with located(draft.file):
                for name in (end for d in draft.demands for end in (d.source, d.target)):
                    if not (name in self.built or (self._merge and self.find(name, draft))):
                        self._add(name)


def _are_numbered_and_named(nodes: Sequence[DraftNode]) -> bool:
    """As in the table that Gephi writes."""
    names = {node.other_name for node in nodes if node.other_name and not node.other_name.isdigit()}
    return len(names) == len(nodes) and all(node.id.isdigit() for node in nodes)
