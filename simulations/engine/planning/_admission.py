"""Gives each demand its primary, and backups that fit in the links, or a reason why not."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, compress, islice

import numpy as np

from .._kernel.jit import Amounts, Flags
from .._kernel.placing.book import Book
from .._kernel.placing.ledger import UNLIMITED, Ledger
from .._kernel.planning.spare import RELEASE, REROUTE, RESERVE
from ._backups import Backups, in_pieces
from ._clock import Clock
from ._requests import Path, new_table
from ._scheme import Design, Scheme

# The search for a better primary takes this many steps, divided by the number of links.
_SEARCH_WORK = 20_000
_FEW_STEPS = 2
_OTHER_PRIMARIES = 8
_BARGAINING_SWEEPS = 200
_SQUEEZING_SWEEPS = 30
_RETRIES = 4


@dataclass(slots=True)
class Placement:
    design: Design | None
    """None if the demand is rejected."""
    backups: list[Path]
    """For each request of the design; empty where none fits."""
    reason: str | None
    """Why it is rejected, or why even its design leaves it exposed."""

    @property
    def lacks_bandwidth(self) -> bool:
        return self.reason == "no_bandwidth" or not all(self.backups)

    def routed(self) -> list[Path]:
        return [path for path in self.backups if path]

    def shortest_backups(self) -> list[Path]:
        """In place of those that fit."""
        return list(compress(self.design.shortest, self.backups)) if self.design else []


class Admission:
    def __init__(self, scheme: Scheme, book: Book, ledger: Ledger, clock: Clock) -> None:
        self.scheme, self._ledger, self._clock = scheme, ledger, clock
        self.table = new_table(scheme.topology.graph, ledger.pool_shift)
        self.bandwidths: list[int] = book.bandwidth.tolist()
        self.placements: list[Placement] = []
        self._ends = list(zip(book.source.tolist(), book.target.tolist(), strict=True))
        self._rejects = book.rejects_shortfall
        self._ideals: dict[tuple[int, int], Design | None] = {}
        self._set_limits(np.arange(len(ledger.capacity)))

    def place_all(self, random: np.random.Generator) -> Backups:
        """Primaries come first, so that no backup pushes one off its shortest path."""
        for demand in range(len(self._ends)):
            self.placements.append(self._place_primary(demand))
            self._clock.tick()
        backups = self._gather()
        if (self.table.peak > self.table.limit).any():
            self._clock.run(self._bargain(backups, random), share=0.15)
            self._evict(backups)
            self._clock.run(self._squeeze(backups, random), share=0.05)
            self.take_paths(backups.paths())
            if self._rejects:
                self._reject_unprotected()
                backups = self._gather()
        for _ in range(_RETRIES):
            short = self._short_of_bandwidth()
            if not short or self._clock.left <= 0:
                break
            self._clock.run(self._squeeze(backups, random), share=0.05)
            self.take_paths(backups.paths())
            self._clock.run(map(self._try_other_primaries, short), share=0.15)
            backups = self._gather()
            if short == self._short_of_bandwidth():
                break
        return backups

    def take_paths(self, paths: list[Path]) -> None:
        """Hand out the paths of all requests to their demands."""
        remaining = iter(paths)
        for placement in self.placements:
            placement.backups = list(islice(remaining, len(placement.backups)))

    def carried(self) -> Iterator[tuple[Design, Placement, int]]:
        for placement, bandwidth in zip(self.placements, self.bandwidths, strict=True):
            if placement.design:
                yield placement.design, placement, bandwidth

    def _short_of_bandwidth(self) -> list[int]:
        return [demand for demand, placed in enumerate(self.placements) if placed.lacks_bandwidth]

    def _place_primary(self, demand: int) -> Placement:
        ends = self._ends[demand]
        if ends not in self._ideals:
            self._ideals[ends] = self.scheme.best_design(ends, None, self._steps())
        ideal = design = self._ideals[ends]
        if ideal is None:
            return Placement(None, [], "no_route")
        reason = _reason_for(ideal)
        if reason and self._rejects:
            return Placement(None, [], reason)
        full = self._full_for(demand)
        if full[list(ideal.primary)].any():
            design = self.scheme.best_design(ends, full, max(self._steps() // 20, _FEW_STEPS))
            if design is None or len(design.exposed) > len(ideal.exposed):
                reason = "no_bandwidth"
        if design is None or (reason and self._rejects):
            return Placement(None, [], reason)
        self._carry(design.primary, self.bandwidths[demand])
        return Placement(design, list(design.shortest), reason)

    def _steps(self) -> int:
        if self._clock.left < 0.75 * self._clock.limit:
            return _FEW_STEPS
        return min(_SEARCH_WORK // self.scheme.topology.graph.link_count, 1_000)

    def _full_for(self, demand: int) -> Flags:
        """By direction: whether it has no room for the demand's primary."""
        ledger = self._ledger
        room = np.minimum(ledger.primary_limit, ledger.capacity - self.table.peak) - ledger.primary
        return np.repeat(room < self.bandwidths[demand], 1 + ledger.pool_shift)

    def _carry(self, primary: Path, amount: int) -> None:
        pools = np.array(primary) >> self._ledger.pool_shift
        self._ledger.primary[pools] += amount
        self._set_limits(pools)

    def _set_limits(self, pools: Amounts) -> None:
        ledger = self._ledger
        left = ledger.capacity[pools] - ledger.primary[pools]
        self.table.limit[pools] = np.minimum(ledger.protection_limit[pools], left)

    def _gather(self) -> Backups:
        carried = list(self.carried())
        backups = Backups(
            self.scheme.finder,
            self.table,
            [request for design, _, _ in carried for request in design.requests],
            [bandwidth for design, _, bandwidth in carried for _ in design.requests],
            list(chain.from_iterable(placement.backups for _, placement, _ in carried)),
        )
        backups.recount()
        return backups

    def _bargain(self, backups: Backups, random: np.random.Generator) -> Iterator[None]:
        """Let backups overfill links, and raise the cost of those links until none does."""
        table = self.table
        backups.table = free = table._replace(
            limit=np.full_like(table.limit, UNLIMITED), weight=np.ones_like(table.weight)
        )
        for _ in range(_BARGAINING_SWEEPS):
            overfull = table.peak > table.limit
            if not overfull.any():
                return
            free.weight[:] = np.maximum(free.weight * np.where(overfull, 1.15, 0.99), 1)
            yield from backups.sweep(random, 0.3 * backups.typical_bandwidth, noise=0.2)

    def _evict(self, backups: Backups) -> None:
        """Take the backups off overfull links, and put back those that fit, earliest first."""
        backups.table = table = self.table
        directions, length = backups.routes
        overfull = (table.peak > table.limit)[directions >> table.pool_shift]
        in_use = np.arange(directions.shape[1]) < length[:, np.newaxis]
        length[(overfull & in_use).any(axis=1)] = 0
        backups.recount()
        for piece in in_pieces(np.flatnonzero(length == 0), backups.finder):
            backups.apply(REROUTE, piece)
            self._clock.tick()

    def _squeeze(self, backups: Backups, random: np.random.Generator) -> Iterator[None]:
        for _ in range(_SQUEEZING_SWEEPS):
            yield from backups.sweep(random, 0.3 * backups.typical_bandwidth, noise=0.2)

    def _backups_of(self, demand: int, design: Design, paths: list[Path]) -> Backups:
        bandwidths = [self.bandwidths[demand]] * len(paths)
        return Backups(self.scheme.finder, self.table, design.requests, bandwidths, paths)

    def _reserve(self, demand: int, change: int) -> None:
        placement = self.placements[demand]
        if placement.design:
            backups = self._backups_of(demand, placement.design, placement.backups)
            backups.apply(change, backups.everyone)
            self._carry(placement.design.primary, change * self.bandwidths[demand])

    def _try_design(self, demand: int, design: Design, reason: str | None) -> bool:
        """Place a demand that holds nothing, if its primary has room and all its backups fit."""
        self._carry(design.primary, self.bandwidths[demand])
        backups = self._backups_of(demand, design, [()] * len(design.requests))
        backups.apply(REROUTE, backups.everyone)
        if backups.routes.length.all():
            self.placements[demand] = Placement(design, backups.paths(), reason)
            return True
        backups.apply(RELEASE, backups.everyone)
        self._carry(design.primary, -self.bandwidths[demand])
        return False

    def _reject_unprotected(self) -> None:
        """The latest go first, and what they free may let an earlier one stay."""
        for demand in reversed(self._short_of_bandwidth()):
            if design := self.placements[demand].design:
                self._reserve(demand, RELEASE)
                if self._clock.left <= 0 or not self._try_design(demand, design, None):
                    self.placements[demand] = Placement(None, [], "no_bandwidth")
                self._clock.tick()

    def _try_other_primaries(self, demand: int) -> None:
        """The shortest primary may be one whose backups have no room, where another's have."""
        ends, before = self._ends[demand], self.placements[demand]
        ideal = self._ideals[ends]
        if ideal is None or not before.lacks_bandwidth:
            return
        self._reserve(demand, RELEASE)
        primaries = self.scheme.finder.in_order(*ends, self._full_for(demand))
        for design in map(self.scheme.design, islice(primaries, _OTHER_PRIMARIES)):
            is_as_good = len(design.exposed) <= len(ideal.exposed)
            if is_as_good and self._try_design(demand, design, _reason_for(ideal)):
                return
        self._reserve(demand, RESERVE)


def _reason_for(ideal: Design) -> str | None:
    if not ideal.exposed:
        return None
    return "search_limit" if ideal.gave_up else "no_route"
