"""Which nodes and links of one version of a network are those of another."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

__all__: list[str] = []


_T = TypeVar("_T")


class _Node(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def router_id(self) -> str | None: ...
    @property
    def lan(self) -> bool: ...


class _Link(Protocol):
    @property
    def id(self) -> str | None: ...
    @property
    def source(self) -> str: ...
    @property
    def target(self) -> str: ...
    @property
    def address(self) -> str | None: ...
    @property
    def reverse_address(self) -> str | None: ...


class _Topology(Protocol):
    @property
    def nodes(self) -> Sequence[_Node]: ...
    @property
    def links(self) -> Sequence[_Link]: ...


class Matching(NamedTuple):
    nodes: dict[int, int]
    """For the place of each new node that was there before, its old place."""
    links: dict[int, int]
    guessed: set[int]
    """The new places of parallel links that only their order told apart."""


def match(old: _Topology, new: _Topology) -> Matching:
    """Routers go by name, else router id. LANs go by members, and links by ends and addresses."""
    nodes: dict[int, int] = {}
    for key in (_name, _router_id, _loose_name):
        _pair_by(key, old.nodes, new.nodes, nodes, must_be_alone=True)
    _pair_lans(old, new, nodes)
    old_name = {new.nodes[at].id: old.nodes[was].id for at, was in nodes.items()}
    ends = (
        [(link, link.source, link.target) for link in old.links],
        [(k, old_name.get(k.source), old_name.get(k.target)) for k in new.links],
    )
    links: dict[int, int] = {}
    for detail in _LINK_DETAILS:
        _pair_by(_between_ends(detail), *ends, links, must_be_alone=False)
    any_link = _between_ends(lambda link, is_reversed: True)
    _pair_by(any_link, *ends, links, must_be_alone=True)
    sure = set(links)
    _pair_by(any_link, *ends, links, must_be_alone=False)
    return Matching(nodes, links, set(links) - sure)


def _name(node: _Node) -> Hashable:
    return None if node.lan else node.id


def _router_id(node: _Node) -> Hashable:
    return node.router_id


def _loose_name(node: _Node) -> Hashable:
    return None if node.lan else node.id.casefold()


_Detail = Callable[[_Link, bool], Hashable]
_Ended = tuple[_Link, str | None, str | None]
_LINK_DETAILS: tuple[_Detail, ...] = (
    lambda link, _: link.address and frozenset((link.address, link.reverse_address, link.id)),
    lambda link, is_reversed: link.reverse_address if is_reversed else link.address,
    lambda link, is_reversed: link.address if is_reversed else link.reverse_address,
    lambda link, _: link.id,
)


def _between_ends(detail: _Detail) -> Callable[[_Ended], Hashable]:
    def key(ended: _Ended) -> Hashable:
        link, source, target = ended
        if source is None or target is None or not (found := detail(link, source > target)):
            return None
        return min(source, target), max(source, target), found

    return key


def _pair_by(
    key: Callable[[_T], Hashable],
    old: Sequence[_T],
    new: Sequence[_T],
    pairs: dict[int, int],
    *,
    must_be_alone: bool,
) -> None:
    """Add to `pairs` the items that are still free and have the same key."""

    def grouped(items: Sequence[_T], taken: Iterable[int]) -> dict[Hashable, list[int]]:
        groups = defaultdict(list)
        for at in sorted(set(range(len(items))).difference(taken)):
            if (found := key(items[at])) is not None:
                groups[found].append(at)
        return groups

    before = grouped(old, pairs.values())
    for found, places in grouped(new, pairs).items():
        if not must_be_alone or len(places) == len(before[found]) == 1:
            pairs.update(zip(places, before[found], strict=False))


def _pair_lans(old: _Topology, new: _Topology, nodes: dict[int, int]) -> None:
    """A LAN is named after its designated router, which may change."""
    old_name = {new.nodes[at].id: old.nodes[was].id for at, was in nodes.items()}
    lans_of: dict[str | None, list[int]] = defaultdict(list)
    for was, members in _lan_members(old).items():
        for member in members:
            lans_of[member].append(was)
    candidates = []
    for at, members in _lan_members(new).items():
        shared = Counter(was for member in members for was in lans_of[old_name.get(member)])
        for was, count in shared.items():
            if count > 1:
                candidates.append((-count, old.nodes[was].id != new.nodes[at].id, at, was))
    taken = set()
    for *_, at, was in sorted(candidates):
        if at not in nodes and was not in taken:
            nodes[at] = was
            taken.add(was)
    _pair_by(lambda node: node.id, old.nodes, new.nodes, nodes, must_be_alone=True)


def _lan_members(topology: _Topology) -> dict[int, set[str]]:
    place = {node.id: at for at, node in enumerate(topology.nodes) if node.lan}
    members: dict[int, set[str]] = defaultdict(set)
    for link in topology.links:
        for lan, member in ((link.source, link.target), (link.target, link.source)):
            if lan in place:
                members[place[lan]].add(member)
    return members
