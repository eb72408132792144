"""End-to-end protection classes (Ricciato, Listanti and Salsano, 2003)."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from .._kernel.end_to_end import placement
from .._kernel.end_to_end.lean_paths import new_pricing
from .._kernel.end_to_end.reservation import new_accounts
from .._kernel.end_to_end.routing import new_router, new_verdicts
from .._kernel.jit import Amounts, Ints, Reals, ints
from .._kernel.placing.book import OUT, REJECTED
from .._kernel.placing.lists import read
from .._kernel.placing.prices import Tariff
from .._topology import Topology
from ..network import PROTECTION_CLASSES
from ..plan import PlannedDemand
from ..settings import Settings
from ..traffic import DemandTable
from ._placer import Placer
from ._strategy import Reserved

_VERDICTS: WeakKeyDictionary[Topology, dict[object, Ints]] = WeakKeyDictionary()


@dataclass(frozen=True)
class EndToEnd(Reserved):
    protection_class: str | None
    """None follows each demand's own class, or the one drawn for it."""
    usual_class: str | None = None
    """Takes the place of a drawn class, unless the traffic gives shares to draw by."""

    @property
    def family(self) -> str:
        return "End to end"

    def _placer(self, topology: Topology, settings: Settings, demands: DemandTable) -> Placer:
        if self.protection_class is None:
            missing = demands.drawn_class
            if self.usual_class and not demands.has_class_shares:
                missing = np.full_like(missing, PROTECTION_CLASSES.index(self.usual_class))
            classes = np.where(demands.stated_class < 0, missing, demands.stated_class)
        else:
            classes = ints(len(demands)) + PROTECTION_CLASSES.index(self.protection_class)
        return _EndToEndPlacer(topology, settings, demands, classes, self._tariff)


def _verdicts(topology: Topology, settings: Settings) -> Ints:
    """What earlier trials found that the topology allows. It saves time, and changes no result."""
    by_limit = _VERDICTS.setdefault(topology, {})
    if (limit := (settings.max_backup_hops, settings.max_backup_km)) not in by_limit:
        by_limit[limit] = new_verdicts(topology.graph)
    return by_limit[limit]


class _EndToEndPlacer(Placer):
    scope = "path"

    def __init__(
        self,
        topology: Topology,
        settings: Settings,
        demands: DemandTable,
        classes: Ints,
        tariff: Tariff | None,
    ) -> None:
        super().__init__(topology, settings, demands, classes, tariff)
        graph, is_lean = topology.graph, tariff is not None
        self.state = placement.EndToEnd(
            graph,
            self.book,
            new_accounts(graph, self.ledger, self.book, exact=is_lean),
            new_router(graph, topology.separators, self.limit, _verdicts(topology, self.settings)),
            settings.splits_pools,
            new_pricing(graph, self.prices, is_lean),
        )

    def _most_cells_for_a_demand(self) -> int:
        # Three paths, two lists of risks, and a record for each direction of two backups.
        return 32 * self.topology.graph.node_count + 2 * self.topology.graph.risk_count

    def _advance(self, stops: Amounts, readings: Reals) -> int:
        return placement.advance(self.state, self.gauges, self.lists, stops, readings)

    def _sizing_risks(self) -> Ints:
        risks = ints(len(self.ledger.shared), 2)
        placement.find_sizing_risks(self.state.accounts, self.lists, risks)
        return risks

    def _planned(self, index: int) -> Iterator[PlannedDemand]:
        if self.book.status[index] == REJECTED:
            yield self._planned_demand(index, (), (), ())
            return
        primary = read(self.lists, self.book.primary[index, OUT])
        backups = [
            read(self.lists, path) for path in read(self.lists, self.book.backups[index, OUT])
        ]
        risks = self.topology.risks_of_crossing
        exposed = {risk for direction in primary for risk in risks[direction]}
        for backup in backups:
            exposed &= {risk for direction in backup for risk in risks[direction]}
        exposed.discard(self.topology.graph.link_count + int(self.book.target[index]))
        yield self._planned_demand(
            index, primary, [self._backup_along(backup) for backup in backups], sorted(exposed)
        )
