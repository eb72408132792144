"""Local backups: one-to-one (Saidi, Cousin, Le Roux) and facility (Aslam and others)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .._kernel.jit import Amounts, Ints, Reals, amounts, ints
from .._kernel.local import placement, reservation
from .._kernel.local.backups import Protector
from .._kernel.local.bypasses import ROUTE, new_bypasses
from .._kernel.local.rules import Rules
from .._kernel.local.search import new_search
from .._kernel.local.walk import BYPASS, PATH, new_walk
from .._kernel.placing import book
from .._kernel.placing.lists import read
from .._kernel.placing.prices import Tariff
from .._kernel.searching.paths import new_path_set
from .._topology import Topology
from ..errors import InputError
from ..network import PROTECTION_CLASSES
from ..plan import REASONS, Backup, PlannedDemand
from ..settings import Settings
from ..traffic import WAY_BACK, DemandTable, Traffic, check_ways_back
from ._placer import Placer
from ._strategy import Reserved


@dataclass(frozen=True)
class Local(Reserved):
    _rules: Rules

    @property
    def family(self) -> str:
        return "Facility" if self._rules.facility else "One to one"

    def check(self, settings: Settings, traffic: Traffic) -> None:
        if self._rules.frees_primary and settings.splits_pools and traffic.offered_load is not None:
            raise InputError(
                f"strategies: {self.name} counts on the bandwidth that a failure frees, so a "
                "demand that leaves could overfill a protection pool; use one pool, or drop the "
                "offered load"
            )

    def _placer(self, topology: Topology, settings: Settings, demands: DemandTable) -> Placer:
        rules = self._rules
        if rules.facility:
            operative_only = rules.operative_only or settings.operative_bypasses
            rules = rules._replace(nearest_merge=True, operative_only=operative_only)
        elif settings.nearest_merge:
            rules = rules._replace(nearest_merge=True)
        if settings.symmetric:
            check_ways_back(demands)
        return _LocalPlacer(topology, settings, demands, rules, self._tariff)


class _LocalPlacer(Placer):
    scope = "local"

    def __init__(
        self,
        topology: Topology,
        settings: Settings,
        demands: DemandTable,
        rules: Rules,
        tariff: Tariff | None,
    ) -> None:
        kind = PROTECTION_CLASSES.index("de-sfp" if rules.dedicated else "sh-sfp")
        super().__init__(topology, settings, demands, ints(len(demands)) + kind, tariff)
        self.frees_primary = rules.frees_primary
        self.backup_requests = amounts(len(demands) + 1, 2)
        graph = topology.graph
        search = new_search(
            graph, int(np.diff(graph.link_risk_start).max()), self.prices, self.limit
        )
        self.bypasses = new_bypasses(graph, rules.facility)
        protector = Protector(
            graph=graph,
            ledger=self.ledger,
            gauges=self.gauges,
            rules=rules,
            block=topology.blocks,
            search=search,
            walk=new_walk(graph),
            bypasses=self.bypasses,
            share=np.zeros_like(search.load),
        )
        primaries = new_path_set(self.prices.tariff.primaries, graph.node_count)
        self.state = placement.Local(
            self.book, protector, topology.components, self.backup_requests, primaries
        )
        # Many demands have the same detour, and a large plan holds it once.
        self._detours: dict[bytes, Backup] = {}

    def _most_cells_for_a_demand(self) -> int:
        # Each way: a path and a record for each hop, and the list of what is exposed.
        graph = self.topology.graph
        return 2 * (graph.node_count * (graph.node_count + 12) + 2 * len(graph.link_risks))

    def _advance(self, stops: Amounts, readings: Reals) -> int:
        return placement.advance(self.state, self.lists, stops, readings)

    def _sizing_risks(self) -> Ints:
        risks = ints(len(self.ledger.shared), 1)
        reservation.find_sizing_risks(self.ledger, risks)
        return risks

    def _planned(self, index: int) -> Iterator[PlannedDemand]:
        out = self._planned_way(index, 0)
        yield out
        if self.settings.symmetric:
            back = self._planned_way(index, 1)
            yield replace(back, id=out.id + WAY_BACK, source=out.target, target=out.source)

    def _planned_way(self, index: int, way: int) -> PlannedDemand:
        if self.book.status[index] == book.REJECTED:
            return self._planned_demand(index, (), (), ())
        result = read(self.lists, self.book.backups[index, way])
        backups = [self._detour(record) for record in result[placement.RECORDS :] if record]
        exposed = sorted(read(self.lists, result[placement.EXPOSED]))
        primary = read(self.lists, self.book.primary[index, way])
        planned = self._planned_demand(index, primary, backups, exposed)
        if not self.settings.symmetric:
            return planned
        # The book has the two ways together, and each has a status of its own in the plan.
        if not exposed:
            return replace(planned, status="protected", reason=None)
        reason = REASONS[result[placement.REASON] - book.NO_ROUTE]
        return replace(planned, status="partial" if backups else "unprotected", reason=reason)

    def _detour(self, record: int) -> Backup:
        cells = self.lists.cells
        bypass = cells.item(record + 1 + BYPASS)
        path = self.bypasses.cells.item(bypass + ROUTE) if bypass else cells.item(record + 1 + PATH)
        key = cells[path + 1 : path + 1 + cells.item(path)].tobytes()
        if key not in self._detours:
            self._detours[key] = self._backup_along(read(self.lists, path))
        return self._detours[key]
