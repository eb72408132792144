"""The network's nodes, and finding the one that a link or demand means."""

from collections.abc import Sequence
from dataclasses import replace

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import Node
from simulations.engine.wording import counted

from .._draft import Draft, DraftNode, check_room, given_fields
from .._fields import NODE_DETAILS
from .._names import loose, tidy
from .._wording import located, quoted, some_of
from .coordinates import settle_coordinates


class UnknownNodeError(InputError):
    """A demand or an SRLG names a node that the topology lacks."""


class NodeBook:
    """Collects the nodes of all drafts, and rewrites the ends of their links to node ids."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self.built: dict[str, Node] = {}
        self._by_loose_name: dict[str, list[str]] = {}
        self._respelled: dict[str, str] = {}
        ends = {end for draft in drafts for k in draft.links for end in (k.source, k.target)}
        for draft in drafts:
            # A traffic file lists nodes only for its demands to refer to.
            if not (ends and draft.demands and not draft.links):
                self._declare(draft, ends)
        declared = set(self.built)
        for draft in drafts:
            self._resolve_link_ends(draft, declared)
        if not self.built:
            self._add_demand_ends(drafts)
        linked = {end for draft in drafts for k in draft.links for end in (k.source, k.target)}
        if linked and (alone := [name for name in self.built if name not in linked]):
            drafts[0].warn(f"no link reaches {counted(len(alone), 'node')}: {some_of(alone)}.")

    def find(self, name: str, draft: Draft) -> str | None:
        """The node called `name`, or else the only one that differs in letter case or spacing."""
        if name in self.built:
            return name
        if name not in self._respelled:
            alike = self._by_loose_name.get(loose(name), [])
            if len(alike) != 1:
                return None
            self._respelled[name] = alike[0]
            if tidy(name) != tidy(alike[0]):
                draft.warn(f"{quoted(name)} was read as the node {quoted(alike[0])}.")
        return self._respelled[name]

    def require(self, name: str, draft: Draft, place: str) -> str:
        found = self.find(name, draft)
        if found is None:
            cause = f"{quoted(name)} is not a node; the nodes are {some_of(self.built, 5)}"
            raise UnknownNodeError(str(draft.error(place, cause)))
        return found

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
            if earlier and not draft.verbatim:
                name = self.find(name, draft) or name
            with located(f"{draft.file}: {node.place}"):
                self._add(name, node)

    def _add(self, name: str, node: DraftNode | None = None) -> None:
        if not name:
            raise InputError("a node has no name")
        if name not in self.built:
            check_room(len(self.built) + 1, limits.MAX_NODES, "nodes")
            self._by_loose_name.setdefault(loose(name), []).append(name)
            self.built[name] = Node(name)
        if node is None:
            return
        given = given_fields(node, NODE_DETAILS)
        if node.lon_lat or node.x_y:
            place = (*(node.lon_lat or (None, None)), *(node.x_y or (None, None)))
            given.update(zip(("lon", "lat", "x", "y"), place, strict=True))
        if given:
            self.built[name] = replace(self.built[name], **given)

    def _add_undeclared(self, name: str, draft: Draft) -> None:
        if name not in self.built and (alike := self._by_loose_name.get(loose(name))):
            draft.warn(
                f"{quoted(name)} and {quoted(alike[0])} were kept as two nodes. "
                "If they are one, spell them alike."
            )
        self._add(name)

    def _resolve_link_ends(self, draft: Draft, declared: set[str]) -> None:
        added: list[str] = []

        def resolve(name: str) -> str:
            if name in self.built or name in self._respelled:
                return self._respelled.get(name, name)
            alike = self._by_loose_name.get(loose(name), [])
            if declared.intersection(alike) and (found := self.find(name, draft)):
                return found
            self._add_undeclared(name, draft)
            added.append(name)
            return name

        for link in draft.links:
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
                for demand in draft.demands:
                    self._add_undeclared(demand.source, draft)
                    self._add_undeclared(demand.target, draft)


def _are_numbered_and_named(nodes: Sequence[DraftNode]) -> bool:
    """As in the table that Gephi writes."""
    names = {node.other_name for node in nodes if node.other_name and not node.other_name.isdigit()}
    return len(names) == len(nodes) and all(node.id.isdigit() for node in nodes)
