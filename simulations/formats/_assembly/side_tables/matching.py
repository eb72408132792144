"""Finds the link that each row of a side table means."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._draft import Draft, DraftLink, SideTable
from ..._fields import REVERSE_OF
from ..._names import loose
from ..ends import KEY_OF, End, address_key, contradicts, interface_key
from ..nodes import NodeBook


@dataclass
class Join:
    """How the rows of one table have been matched so far."""

    draft: Draft
    table: SideTable
    ends: dict[DraftLink, End] = field(default_factory=dict)
    """The end that is each row's source."""
    unclear: dict[DraftLink, list[End]] = field(default_factory=dict)
    by_order: list[DraftLink] = field(default_factory=list)

    @property
    def waiting(self) -> list[DraftLink]:
        return [row for row in self.table.rows if row not in self.ends]

    def warn(self, message: str) -> None:
        self.draft.warn(self.table.prefix + message)


class Matcher:
    def __init__(self, links: Sequence[DraftLink], nodes: NodeBook) -> None:
        self._nodes = nodes
        self.at_node: dict[str, list[End]] = defaultdict(list)
        self._between: dict[tuple[str, str], list[End]] = defaultdict(list)
        self._by_id: dict[str, list[End]] = defaultdict(list)
        self._by_address: dict[str, list[End]] = defaultdict(list)
        self._by_interface: dict[tuple[str, str], list[End]] = defaultdict(list)
        for link in links:
            for end in (End(link, False), End(link, True)):
                self.at_node[end.node].append(end)
                self._between[end.node, end.far.node].append(end)
            for name in {loose(name) for name in (link.id, link.reverse_id) if name}:
                self._by_id[name].append(End(link, False))

    def match(self, joins: Sequence[Join]) -> None:
        """One table may give the interface names by which the rows of another are found."""
        for join in joins:
            self._match_named(join)
        for join in joins:
            self._match_neighbours(join)
        for join in joins:
            self._match_named(join)

    def _match_named(self, join: Join) -> None:
        self._index_names()
        found = {row: end for row in join.waiting if (end := self._named_end(row, join))}
        # An interface may be listed beside its unit 0, which has the same traffic.
        inexact = {row for row, end in found.items() if _is_respelled(row, end)}
        taken = {*join.ends.values(), *(end for row, end in found.items() if row not in inexact)}
        for row, end in found.items():
            if row not in inexact or end not in taken:
                join.unclear.pop(row, None)
                _take(join, row, end)

    def _index_names(self) -> None:
        self._by_address.clear()
        self._by_interface.clear()
        for end in (end for ends in self.at_node.values() for end in ends):
            if address := end.get("address"):
                self._by_address[address_key(address)].append(end)
            if interface := end.get("interface"):
                self._by_interface[end.node, interface_key(interface)].append(end)

    def _named_end(self, row: DraftLink, join: Join) -> End | None:
        near, far = self._nodes.router(row.source), self._nodes.router(row.target)
        # Beside an interface, an id is the monitoring system's own.
        has_id = row.id and not (join.table.is_per_end and (row.interface or row.address))
        with_id = self._by_id.get(loose(row.id or ""), []) if has_id else []
        for ends in (
            [side for end in with_id for side in (end, end.far)] if near or far else with_id,
            self._by_address.get(address_key(row.address or ""), []),
            [end.far for end in self._by_address.get(address_key(row.reverse_address or ""), [])],
            self._with_interface(near, row.interface),
            [end.far for end in self._with_interface(far, row.reverse_interface)],
        ):
            fitting = [end for end in ends if near in (None, end.node) and self._reaches(end, far)]
            if len(fitting) == 1:
                return fitting[0]
        return None

    def _with_interface(self, node: str | None, name: str | None) -> list[End]:
        ends = self._by_interface.get((node, interface_key(name)), []) if node and name else []
        return [end for end in ends if end.get("interface") == name] or ends

    def _reaches(self, end: End, node: str | None) -> bool:
        beyond = end.far.node
        if node is None or node == beyond:
            return True
        return self._nodes.built[beyond].lan and (beyond, node) in self._between

    def _match_neighbours(self, join: Join) -> None:
        groups: dict[tuple[str, str], list[DraftLink]] = defaultdict(list)
        for row in join.waiting:
            near, far = self._nodes.router(row.source), self._nodes.router(row.target)
            if near and far and near != far:
                groups[near, far].append(row)
        taken = {end: row for row, end in join.ends.items()}
        for (near, far), rows in groups.items():
            ends = self._between.get((near, far)) or [
                end for end in self.at_node[near] if self._reaches(end, far)
            ]
            ends = [end for end in ends if end not in taken]
            rows = [row for row in rows if not all(contradicts(end, row) for end in ends)]
            ends = [end for end in ends if not all(contradicts(end, row) for row in rows)]
            if len(ends) == 1 and len({(row.id, row.interface, row.address) for row in rows}) == 1:
                for row in rows:
                    _take(join, row, ends[0])
            elif len(rows) == len(ends) and _are_alike(ends):
                for row, end in zip(sorted(rows, key=_speed), ends, strict=True):
                    _take(join, row, end)
                    if len({_figures(other) for other in rows}) > 1 or row.interface:
                        join.by_order.append(row)
            elif len(rows) == len(ends) and len({_figures(row) for row in rows}) == 1:
                join.ends |= zip(rows, ends, strict=True)
            else:
                join.unclear |= dict.fromkeys(rows, ends)


def _take(join: Join, row: DraftLink, end: End) -> None:
    join.ends[row] = end
    for name, key in KEY_OF.items():
        for side, stated in ((end, getattr(row, name)), (end.far, getattr(row, REVERSE_OF[name]))):
            if stated and key(stated) != key(side.get(name) or ""):
                side.set(name, stated)


def _is_respelled(row: DraftLink, end: End) -> bool:
    return bool(row.interface and end.get("interface")) and row.interface != end.get("interface")


def _are_alike(ends: Sequence[End]) -> bool:
    """Then no answer depends on which of the parallel links gets which row."""

    def traits(end: End) -> object:
        sides = [side.get(name) for side in (end, end.far) for name in ("capacity", "metric")]
        return *sides, frozenset(end.link.srlgs), end.link.no_risk

    return len(set(map(traits, ends))) == 1


def _figures(row: DraftLink) -> object:
    rates = row.capacity, row.reverse_capacity, row.load, row.reverse_load
    rest = row.metric, row.reverse_metric, row.km, row.delay_ms, row.reservable, row.no_risk
    return *rates, *rest, frozenset(row.srlgs)


def _speed(row: DraftLink) -> float:
    """Both routers' rows for the slower link must land on the same one."""
    return row.capacity.value if row.capacity else 0
