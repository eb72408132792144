"""Turns primaries and backups into a plan. All that it says is derived from the paths."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from .._kernel.jit import Amounts, Ints, Reals, ints
from .._kernel.placing import book
from .._kernel.placing.ledger import NO_RISK
from ..network import PROTECTION_CLASSES
from ..plan import REASONS, PlannedDemand
from ..strategies._placer import Placer
from ..traffic import DemandTable
from ._admission import Placement
from ._backups import Backups
from ._requests import Path, Request, new_table
from ._scheme import Scheme


class Writer(Placer):
    """A placer for its ledger, its exact units and its way of writing a plan."""

    def __init__(self, scheme: Scheme, demands: DemandTable) -> None:
        classes = ints(len(demands)) + PROTECTION_CLASSES.index("sh-sfp")
        super().__init__(scheme.topology, scheme.settings, demands, classes)
        self.scope, self._scheme = scheme.scope, scheme
        self._table = new_table(scheme.topology.graph, self.ledger.pool_shift)
        self._entries: list[tuple[Path, Sequence[Path], list[int]]] = []

    def record(self, placements: Sequence[Placement], backups: Sequence[Sequence[Path]]) -> int:
        """Walk every demand under every risk, and reserve what that takes. Returns the total."""
        self._entries.clear()
        requests: list[Request] = []
        bandwidths: list[int] = []
        for index, (placement, paths) in enumerate(zip(placements, backups, strict=True)):
            primary: Path = ()
            status, exposed = book.REJECTED, frozenset[int]()
            if placement.design:
                primary = placement.design.primary
                exposed, carried = self._scheme.walk(primary, paths)
                short = book.PARTIAL if paths else book.UNPROTECTED
                status = short if exposed else book.PROTECTED
                requests += carried
                bandwidths += [self.book.bandwidth.item(index)] * len(carried)
            reason = "no_bandwidth" if placement.lacks_bandwidth else placement.reason
            self.book.status[index], self.book.in_service[index] = status, bool(primary)
            self.book.reason[index] = book.NO_REASON
            if reason and status != book.PROTECTED:
                self.book.reason[index] = book.NO_ROUTE + REASONS.index(reason)
            self._entries.append((primary, paths, sorted(exposed)))
        routes = [path for paths in backups for path in paths]
        Backups(self._scheme.finder, self._table, requests, bandwidths, routes).recount()
        self.ledger.shared[:] = self._table.peak
        return int(self._table.peak.sum())

    def loads_with(self, shared: Amounts) -> Reals:
        """The loads of a plan that is not written yet."""
        draft = copy(self)
        draft.ledger = self.ledger._replace(shared=shared)
        return draft.loads()

    def _planned(self, index: int) -> Iterator[PlannedDemand]:
        primary, backups, exposed = self._entries[index]
        yield self._planned_demand(index, primary, [*map(self._backup_along, backups)], exposed)

    def _sizing_risks(self) -> Ints:
        worst = np.where(self._table.peak > 0, self._table.load.argmax(axis=1), NO_RISK)
        return worst.astype(np.int32)[:, np.newaxis]

    def _most_cells_for_a_demand(self) -> int:
        return 1

    def _advance(self, stops: Amounts, readings: Reals) -> int:
        raise TypeError("the planner places all demands together, and none as it arrives")
