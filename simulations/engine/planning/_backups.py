"""A route for each request, the loads that they make, and the local search that moves them."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._kernel.jit import Amounts, Reals, ints
from .._kernel.planning import spare
from .._kernel.planning.spare import REROUTE, RESERVE
from ._requests import Path, PathFinder, Request, packed

SHARP = 1e-9
"""A smoothing that leaves the maximum as it is."""
# The kernel looks at no clock, so a call gets about this many directions to examine.
_WORK_PER_CALL = 1_000_000


def in_pieces(order: Amounts, finder: PathFinder) -> Iterator[Amounts]:
    size = max(1, _WORK_PER_CALL // len(finder.head))
    return (order[at : at + size] for at in range(0, len(order), size))


class Backups:
    """Several of these may reserve in one table. None reserves until it is told to."""

    def __init__(
        self,
        finder: PathFinder,
        table: spare.BackupLoads,
        requests: Sequence[Request],
        bandwidths: Sequence[int],
        paths: Sequence[Path],
    ) -> None:
        self.finder, self.table, self.requests = finder, table, requests
        self.packed = packed(requests, bandwidths)
        self.everyone = np.arange(len(requests), dtype=np.int64)
        self.typical_bandwidth = sum(bandwidths) / len(bandwidths) if bandwidths else 1.0
        # Room for a long detour. The kernel passes over a path that is longer still.
        width = min(finder.graph.node_count, max(48, 2 * max(map(len, paths), default=0)))
        self.routes = spare.Routes(ints(len(requests), width), ints(len(requests)))
        for index, path in enumerate(paths):
            self.set_path(index, path)

    def set_path(self, index: int, path: Path) -> None:
        """For a request that reserves nothing at present."""
        self.routes.length[index] = len(path)
        self.routes.directions[index, : len(path)] = path

    def paths(self) -> list[Path]:
        return paths_in(self.routes)

    def apply(
        self, change: int, order: Amounts, smoothing: float = SHARP, noise: Reals | None = None
    ) -> None:
        """The table must have been settled for this smoothing."""
        factors = self.finder.no_noise if noise is None else noise
        pricing = spare.Pricing(spare.BY_GROWTH, smoothing, factors)
        batch = spare.Batch(self.packed, self.routes, order, change)
        self.finder.route_each(self.table, pricing, batch)

    def recount(self) -> None:
        """Make the table that of these routes alone."""
        self.table.load[:] = 0
        batch = spare.Batch(self.packed, self.routes, self.everyone, RESERVE)
        self.finder.route_each(self.table, self.finder.by_length, batch)
        spare.settle(self.table, SHARP)

    def snapshot(self) -> spare.Routes:
        return spare.Routes(self.routes.directions.copy(), self.routes.length.copy())

    def restore(self, routes: spare.Routes) -> None:
        self.routes.directions[:], self.routes.length[:] = routes
        self.recount()

    def sweep(
        self, random: np.random.Generator, smoothing: float, noise: float = 0
    ) -> Iterator[None]:
        """Re-route every request once, in random order. Yields whenever it is safe to stop."""
        spare.settle(self.table, smoothing)
        factors = (
            np.exp(noise * random.standard_normal(len(self.finder.no_noise))) if noise else None
        )
        for piece in in_pieces(random.permutation(self.everyone), self.finder):
            self.apply(REROUTE, piece, smoothing, factors)
            yield


def paths_in(routes: spare.Routes) -> list[Path]:
    rows = routes.directions[:, : routes.length.max(initial=0)].tolist()
    return [tuple(row[:length]) for row, length in zip(rows, routes.length.tolist(), strict=True)]
