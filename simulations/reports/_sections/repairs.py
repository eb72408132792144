"""How far the routers' repairs reach, under the routed strategies of a run."""

from collections.abc import Iterator

from simulations.engine.repairs import Repairs, RepairSummary

from .._facts.run import RunFacts
from .._facts.table import Cell, Table
from .blocks import Block, strategy_cell, table_block, text_block
from .tables import Rows

_MEANING = (
    "A router needs a repair for each next hop to each destination. A full repair also avoids "
    "the next node and the link's SRLGs, where those are planned for."
)


def _summary(run: RunFacts, strategy: str) -> RepairSummary:
    return Repairs(run.network, strategy, run.report.experiment.settings).summary()


def repair_coverage(run: RunFacts) -> Iterator[Block]:
    def row(strategy: str) -> list[Cell]:
        summary = _summary(run, strategy)
        total = sum(router.next_hops for router in summary.coverage)
        repaired = sum(router.repaired for router in summary.coverage)
        fully = sum(router.fully_repaired for router in summary.coverage)
        counts = [total, fully, repaired - fully, total - repaired]
        depth = max(summary.depths, default=0)
        return [strategy_cell(run, strategy), *counts, depth, summary.loop_count]

    if not run.routed:
        return
    headers = ["Strategy", "Next hops", "With a full repair", "With a lesser one", "With none"]
    headers += ["Most labels pushed", "Repairs that can loop"]
    yield text_block("heading", "Repair coverage")
    yield text_block("lead", f"{_MEANING} The workbook has the counts for each router.")
    yield table_block(headers, map(row, run.routed), [False] + [True] * 6)


def repair_tables(run: RunFacts) -> Iterator[Table]:
    def rows() -> Rows:
        for strategy in run.routed:
            yield from ((strategy, *router) for router in _summary(run, strategy).coverage)

    if run.routed:
        counts = ["Next hops", "With a repair", "With a full repair", "Most labels pushed"]
        yield Table("Repair coverage", ["Strategy", "Router", *counts], rows(), _MEANING)
