"""The repair that each router holds for each of its next hops, under a routed strategy."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._kernel.jit import Ints, amounts
from ._kernel.routed import survey
from ._kernel.routed.forwarding import Meter, new_courier
from ._kernel.routed.outage import new_outage
from ._kernel.routed.repairs import BY_BYPASS, NO_REPAIR, new_repair
from ._routed.routing import Routing
from .errors import InputError
from .network import Network
from .settings import Settings, check_choice
from .strategies import ALL_STRATEGIES, ROUTED_STRATEGIES
from .wording import counted, listed

__all__ = ["Coverage", "Loop", "Repair", "RepairSummary", "Repairs"]

KINDS = (None, "ecmp", "lfa", "ti-lfa", "bypass")
_MOST_LOOPS = 10_000
_NO_WAY_ROUND = "no other way leads there"
_WHY_NOT = {
    "igp": "no other next hop is as short",
    "lfa": "every other neighbour would send the traffic back",
}
# A row of `RepairSummary.rows`.
_DESTINATION, _DIRECTION, _KIND, _GIVEN_UP, _DEPTH = range(5)


class Repair(NamedTuple):
    plr: str
    destination: str
    link: str
    kind: str | None
    links: tuple[str, ...]
    """One repair path from the PLR: to the destination, or to a bypass's merge point."""
    segments: tuple[str, ...]
    """From the far end of the first link on, without the destination's own."""
    unprotected: tuple[str, ...]
    """`node` and `srlg`, where it has a repair that does not avoid the link's."""
    why: str | None
    """Why it has no repair."""


class Coverage(NamedTuple):
    """Counts of a router's pairs of destination and next hop."""

    router: str
    next_hops: int
    repaired: int
    fully_repaired: int
    """By a repair that avoids every protected risk."""
    deepest: int


class Loop(NamedTuple):
    risk: str
    plr: str
    destination: str
    link: str


@dataclass(frozen=True)
class RepairSummary:
    coverage: list[Coverage]
    kinds: dict[str | None, int]
    depths: dict[int, int]
    """How many repairs push so many labels. A bypass is one."""
    loops: list[Loop]
    """Under a single failure of any kind, protected against or not. At most the first 10,000."""
    loop_count: int
    rows: NDArray[np.int32]
    """A row for every repair, which `Repairs.ends_at` reads."""

    def places(self, which: str = "all") -> list[int]:
        """Among `rows`: `all`, those with `none`, or the `partial` ones that leave a risk."""
        chosen = {"none": self.rows[:, _KIND] == NO_REPAIR, "partial": self.rows[:, _GIVEN_UP] > 0}
        return list(np.flatnonzero(chosen.get(which, np.ones(len(self.rows)))).tolist())

    def in_words(self) -> list[str]:
        total, missing = len(self.rows), self.kinds.get(None, 0)
        if total == missing:
            return [f"None of the {counted(total, 'next hop')} has a repair."]
        fully = sum(router.fully_repaired for router in self.coverage)
        kinds = listed([f"{count:,} by {kind}" for kind, count in self.kinds.items() if kind])
        depths = listed([f"{count:,} with {depth}" for depth, count in self.depths.items()])
        return [
            f"Of {counted(total, 'next hop')}, {total - missing:,} have a repair: {kinds}.",
            f"{fully:,} of those avoid every protected risk. Labels pushed: {depths}.",
        ]


class Repairs:
    """They are worked out when asked for, a destination at a time. LANs repair nothing."""

    def __init__(self, network: Network, strategy: str, settings: Settings | None = None) -> None:
        check_choice(strategy, ALL_STRATEGIES, "strategy")
        if strategy not in ROUTED_STRATEGIES:
            raise InputError(
                f"strategy: {strategy} has backups for each demand, which its plan lists; "
                f"repairs are those of {', '.join(ROUTED_STRATEGIES)}"
            )
        self.network, self.strategy = network, strategy
        self._routing = Routing(network, strategy, settings or Settings())
        self._is_lan = self._routing.fabric.is_lan
        self._tail = self._routing.graph.head.reshape(-1, 2)[:, ::-1].ravel()

    def __iter__(self) -> Iterator[Repair]:
        return self._repairs_to(np.flatnonzero(~self._is_lan).tolist())

    def towards(self, destination: str) -> list[Repair]:
        if destination not in self.network.node_index:
            raise InputError(f"destination: the network has no node {destination!r}")
        return list(self._repairs_to([self.network.node_index[destination]]))

    def _repairs_to(self, destinations: list[int]) -> Iterator[Repair]:
        for destination, listing in self._listings(destinations):
            for place in np.flatnonzero(~self._is_lan[self._tail[listing.rows[:, survey.HOP]]]):
                yield self._read(destination, listing, place)

    def find(self, plr: str, destination: str, link: str) -> Repair:
        nodes, links = self.network.node_index, self.network.link_index
        if plr in nodes and destination in nodes and link in links:
            direction = 2 * links[link] + (self.network.links[links[link]].source != plr)
            [(target, listing)] = self._listings([nodes[destination]])
            for place in np.flatnonzero(listing.rows[:, survey.HOP] == direction):
                if self._tail[direction] == nodes[plr]:
                    return self._read(target, listing, place)
        raise InputError(f"link {link!r} is no next hop from {plr!r} to {destination!r}")

    def ends_at(self, summary: RepairSummary, place: int) -> tuple[str, str, str]:
        """The PLR, destination and link of one of its rows."""
        destination, direction = summary.rows[place, [_DESTINATION, _DIRECTION]].tolist()
        nodes = self.network.nodes
        return nodes[self._tail[direction]].id, nodes[destination].id, self._link(direction)

    def summary(self) -> RepairSummary:
        routers = np.flatnonzero(~self._is_lan).tolist()
        parts = [self._summed_up(*each) for each in self._listings(routers)]
        rows = np.concatenate([np.zeros((0, _DEPTH + 1), np.int32), *parts])
        rows = rows[~self._is_lan[self._tail[rows[:, _DIRECTION]]]]
        rows = rows[np.argsort(self._tail[rows[:, _DIRECTION]], kind="stable")]
        plr, is_repaired = self._tail[rows[:, _DIRECTION]], rows[:, _KIND] != NO_REPAIR
        nodes, deepest = self.network.nodes, np.zeros(len(self.network.nodes), int)
        np.maximum.at(deepest, plr, rows[:, _DEPTH])
        kept = (plr, plr[is_repaired], plr[is_repaired & (rows[:, _GIVEN_UP] == 0)])
        columns = np.stack([*(np.bincount(each, minlength=len(nodes)) for each in kept), deepest])
        return RepairSummary(
            [Coverage(nodes[at].id, *columns[:, at].tolist()) for at in routers],
            {KINDS[kind]: count for kind, count in _counts(rows[:, _KIND]).items()},
            _counts(rows[is_repaired, _DEPTH]),
            *self._loops(),
            rows,
        )

    def _listings(self, destinations: list[int]) -> Iterator[tuple[int, survey.Listed]]:
        """Each holds until the next is asked for."""
        graph = self._routing.graph
        room = graph.link_count * (graph.node_count + 2)
        rows = np.empty((graph.link_count, survey.COLUMNS), np.int32)
        listing = survey.Listed(rows, np.empty(room, np.int32), np.empty(room, np.int32))
        all_up, repair = np.zeros(graph.link_count, np.bool_), new_repair(graph)
        fabric, tables = self._routing.fabric, self._routing.tables
        for destination in destinations:
            count = survey.list_repairs(fabric, tables, all_up, repair, destination, listing)
            yield destination, listing._replace(rows=rows[:count])

    def _summed_up(self, destination: int, listing: survey.Listed) -> Ints:
        rows = listing.rows
        ends = np.concatenate([[0], rows[:, survey.SEGMENTS_END]])
        segments = listing.segments[: ends[-1]]
        # Which router a LAN hands the traffic to is the choice of next hop, and takes no label.
        is_label = (segments >= 0) | ~self._is_lan[self._tail[np.maximum(~segments, 0)]]
        depth = np.diff(np.concatenate([[0], np.cumsum(is_label)])[ends])
        depth[rows[:, survey.KIND] == BY_BYPASS] = 1
        kept = rows[:, [survey.HOP, survey.KIND, survey.GIVEN_UP]]
        return np.column_stack([np.full(len(rows), destination), kept, depth]).astype(np.int32)

    def _read(self, destination: int, listing: survey.Listed, place: int | np.intp) -> Repair:
        hop, kind, given_up, has_way_round, path_end, segments_end = listing.rows[place].tolist()
        before = listing.rows[place - 1].tolist() if place else [0] * survey.COLUMNS
        nodes, bits = (
            self.network.nodes,
            {"node": survey.NODE_GIVEN_UP, "srlg": survey.SRLG_GIVEN_UP},
        )
        why = _WHY_NOT.get(self.strategy, _NO_WAY_ROUND) if has_way_round else _NO_WAY_ROUND
        return Repair(
            plr=nodes[self._tail[hop]].id,
            destination=nodes[destination].id,
            link=self._link(hop),
            kind=KINDS[kind],
            links=tuple(
                map(self._link, listing.paths[before[survey.PATH_END] : path_end].tolist())
            ),
            segments=tuple(
                f"link:{self._link(~segment)}" if segment < 0 else f"node:{nodes[segment].id}"
                for segment in listing.segments[before[survey.SEGMENTS_END] : segments_end].tolist()
            ),
            unprotected=tuple(name for name, bit in bits.items() if given_up & bit),
            why=why if kind == NO_REPAIR else None,
        )

    def _loops(self) -> tuple[list[Loop], int]:
        graph, nodes = self._routing.graph, self.network.nodes
        directions, found = 2 * graph.link_count, amounts(_MOST_LOOPS, 3)
        meter = Meter(np.zeros(directions), np.zeros(directions, np.bool_), -1)
        fabric, tables = self._routing.fabric, self._routing.tables
        outage, courier = new_outage(graph, tables), new_courier(graph)
        risks = np.arange(graph.risk_count)
        count = survey.find_loops(fabric, tables, outage, courier, meter, risks, found)
        names = self._routing.topology.risk_names
        return [
            Loop(names[risk], nodes[self._tail[hop]].id, nodes[destination].id, self._link(hop))
            for risk, hop, destination in found[:count].tolist()
        ], count

    def _link(self, direction: int) -> str:
        return self.network.links[direction >> 1].id


def _counts(values: Ints) -> dict[int, int]:
    return dict(
        zip(*(part.tolist() for part in np.unique(values, return_counts=True)), strict=True)
    )
