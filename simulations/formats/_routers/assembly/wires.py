"""From each router's adjacencies to the links and LANs that both ends agree on."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from ipaddress import ip_address

from simulations.engine.errors import InputError

from ..._wording import quoted
from ..records import ISIS, Adjacency, Advert, Scope, Vertex
from .twins import absorb, fold

_MOST_LISTINGS = 500


@dataclass(eq=False)
class Wire:
    """A link or a LAN, with what each router on it says."""

    place: str
    ends: dict[str, Adjacency]
    lan: Vertex | None = None


@dataclass
class Doubts:
    """Names for the user, in order and once."""

    one_way: dict[tuple[Vertex, Vertex], None] = field(default_factory=dict)
    across_levels: dict[str, None] = field(default_factory=dict)
    absent: dict[str, None] = field(default_factory=dict)
    unlisted_lans: dict[str, None] = field(default_factory=dict)
    paired_by_order: dict[str, None] = field(default_factory=dict)
    other_metrics: dict[str, None] = field(default_factory=dict)


def label(vertex: Vertex) -> str:
    return f"LAN {'.'.join(filter(None, vertex))}" if vertex.lan else vertex.router


def find_wires(databases: dict[Scope, list[Advert]], doubts: Doubts) -> list[Wire]:
    found = []
    halves: dict[tuple[Scope, frozenset[Vertex]], Wire] = {}
    for scope, adverts in databases.items():
        wires = _wires_of(scope, adverts, doubts)
        found.append([wire for wire, _ in wires if len(wire.ends) > 1])
        for wire, between in wires:
            if len(wire.ends) == 1:
                halves.setdefault((scope._replace(area=""), between), wire).ends |= wire.ends
    # Once the levels are merged, it does not matter in which each end lists the other.
    joined = {between: wire for (_, between), wire in halves.items() if len(wire.ends) > 1}
    doubts.across_levels = {"-".join(wire.ends): None for wire in joined.values()}
    doubts.one_way = {ends: None for ends in doubts.one_way if _between(*ends) not in joined}
    return _merge([*found, list(joined.values())], doubts)


def _between(near: Vertex, far: Vertex) -> frozenset[Vertex]:
    return frozenset([end for end in (near, far) if end.lan] or (near, far))


def _wires_of(
    scope: Scope, adverts: Sequence[Advert], doubts: Doubts
) -> list[tuple[Wire, frozenset[Vertex]]]:
    """Of one database. A wire that only one router lists has one end."""
    places = {advert.origin: advert.place for advert in reversed(adverts)}
    said = _adjacencies(scope, adverts)
    wires = []
    lans: dict[Vertex, dict[str, Adjacency]] = defaultdict(dict)
    done = set()
    for (near, far), ours in said.items():
        theirs = said.get((far, near), [])
        if near.lan:
            if not theirs:
                _note_one_way(near, far, far in places, doubts)
        elif far.lan and (theirs or far not in places):
            lans[far][near.router] = min(ours, key=lambda each: each.metric or 0)
        elif not theirs:
            _note_one_way(near, far, far in places, doubts)
            if not far.lan:
                wires.append((Wire(places[near], {near.router: ours[0]}), _between(near, far)))
        elif (far, near) not in done:
            done.add((near, far))
            pairs = _pair(ours, theirs, f"{near.router}-{far.router}", doubts)
            for one, other in pairs:
                wire = Wire(places[near], {near.router: one, far.router: other})
                wires.append((wire, _between(near, far)))
            if len(ours) > len(pairs):
                _note_one_way(near, far, True, doubts)
            if len(theirs) > len(pairs):
                _note_one_way(far, near, True, doubts)
    for lan, ends in lans.items():
        first = Vertex(next(iter(ends)))
        wires.append((Wire(places[first], ends, lan), _between(first, lan)))
        if len(ends) == 1:
            _note_one_way(first, lan, True, doubts)
        elif lan not in places and "/" not in lan.lan:
            doubts.unlisted_lans[label(lan)] = None
    return wires


def _note_one_way(near: Vertex, far: Vertex, is_listed: bool, doubts: Doubts) -> None:
    doubts.one_way[near, far] = None
    if not is_listed:
        doubts.absent[label(far)] = None


def _adjacencies(
    scope: Scope, adverts: Sequence[Advert]
) -> dict[tuple[Vertex, Vertex], list[Adjacency]]:
    listed: dict[tuple[Vertex, Vertex], list[Adjacency]] = defaultdict(list)
    for advert in adverts:
        for adjacency in advert.adjacencies:
            far = adjacency.neighbour
            if far and far != advert.origin and (far.router or far.lan.strip("?")):
                listed[advert.origin, far].append(adjacency)
                if len(listed[advert.origin, far]) > _MOST_LISTINGS:
                    raise InputError(
                        f"{advert.place}: {quoted(label(far))} is listed as a neighbour more "
                        f"often than the limit of {_MOST_LISTINGS} times"
                    )
    te_is_all = not any(advert.part == 0 and not advert.origin.lan for advert in adverts)
    folded = (
        (ends, fold(each, may_repeat=scope.protocol == ISIS, te_is_all=te_is_all))
        for ends, each in listed.items()
    )
    return {ends: links for ends, links in folded if links}


_ENDS = (("address", "remote_address"), ("address6", "remote_address6"), ("local_id", "remote_id"))


def _evidence(one: Adjacency, other: Adjacency) -> int:
    """How many of the far end's addresses and ids fit, less how many do not."""
    pairs = (
        (getattr(near, remote), getattr(far, own))
        for near, far in ((one, other), (other, one))
        for own, remote in _ENDS
    )
    return sum(1 if named == own else -1 for named, own in pairs if named and own)


def _gap(one: Adjacency, other: Adjacency) -> tuple[int, int] | None:
    """Least for two addresses of one subnet. In a /30 they differ in the last two bits."""
    for first, second in ((one.address, other.address), (one.address6, other.address6)):
        if first and second:
            near, far = int(ip_address(first)), int(ip_address(second))
            return (near ^ far).bit_length(), abs(near - far)
    return None


def _pair(
    ours: list[Adjacency], theirs: list[Adjacency], name: str, doubts: Doubts
) -> list[tuple[Adjacency, Adjacency]]:
    if len(ours) == len(theirs) == 1:
        return [(ours[0], theirs[0])]
    partner: dict[Adjacency, Adjacency] = {}

    def match(rank: Callable[[Adjacency, Adjacency], tuple[int, ...] | None]) -> int:
        taken = set(partner.values())
        free = [(a, b) for a in ours if a not in partner for b in theirs if b not in taken]
        ranked = [(key, a, b) for a, b in free if (key := rank(a, b)) is not None]
        before = len(partner)
        for _, one, other in sorted(ranked, key=lambda each: each[0]):
            if one not in partner and other not in taken:
                partner[one] = other
                taken.add(other)
        return len(partner) - before

    match(lambda a, b: (-fit,) if (fit := _evidence(a, b)) > 0 else None)
    match(lambda a, b: _gap(a, b) if _evidence(a, b) == 0 else None)
    unsure = [[k for k in ours if k not in partner], set(theirs) - set(partner.values())]
    guessed = match(
        lambda a, b: (abs((a.metric or 0) - (b.metric or 0)),) if _evidence(a, b) == 0 else None
    )
    if guessed and any(len({(k.metric, k.bandwidth) for k in side}) > 1 for side in unsure):
        doubts.paired_by_order[name] = None
    # In the order of their addresses, links keep their ids from one dump to the next.
    return sorted(partner.items(), key=lambda pair: _order(pair[0]))


def _order(end: Adjacency) -> int:
    address = end.address or end.address6
    return int(ip_address(address)) if address else end.local_id or 0


def _merge(databases: Sequence[Sequence[Wire]], doubts: Doubts) -> list[Wire]:
    """A link that is in several levels or instances counts once, with the first one's metrics."""
    merged: list[Wire] = []
    at_router: dict[str, list[Wire]] = defaultdict(list)
    for wires in databases:
        taken: set[Wire] = set()
        new = []
        for wire in wires:
            routers = sorted(wire.ends, key=lambda name: len(at_router[name]))
            nearby = dict.fromkeys(k for name in routers[:-1] for k in at_router[name])
            alike = [k for k in nearby if k not in taken and _may_be_one(k, wire)]
            if not alike:
                new.append(wire)
                continue
            twin = max(alike, key=lambda k: _likeness(k, wire))
            taken.add(twin)
            for name, end in wire.ends.items():
                first = twin.ends.setdefault(name, end)
                if first is end:
                    at_router[name].append(twin)
                    continue
                if first.metric != end.metric:
                    doubts.other_metrics["-".join(wire.ends)] = None
                absorb(first, end)
        for wire in new:
            for name in wire.ends:
                at_router[name].append(wire)
        merged += new
    return merged


def _may_be_one(one: Wire, other: Wire) -> bool:
    shared = one.ends.keys() & other.ends.keys()
    if len(shared) < 2 or (len(one.ends) != len(other.ends) and not (one.lan and other.lan)):
        return False
    addresses = [(one.ends[name].address, other.ends[name].address) for name in shared]
    if any(first and second and first != second for first, second in addresses):
        return False
    return len(shared) == min(len(one.ends), len(other.ends)) or any(_likeness(one, other)[:2])


def _likeness(one: Wire, other: Wire) -> tuple[bool, bool, int]:
    shared = [(end, other.ends[name]) for name, end in one.ends.items() if name in other.ends]
    same_address = any(
        (a.address and a.address == b.address) or (a.address6 and a.address6 == b.address6)
        for a, b in shared
    )
    same_metrics = sum(a.metric == b.metric for a, b in shared)
    return same_address, bool(one.lan) and one.lan == other.lan, same_metrics
