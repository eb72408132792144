"""The parts of a report that only the answer to "what to buy" has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from simulations.engine.figures import format_number
from simulations.engine.planning import Purchases, Upgrade
from simulations.engine.wording import counted

from .._facts.command import purchase_command, written
from .._facts.report import PurchaseReport
from .._facts.run import RunFacts
from .._facts.table import Cell, Table
from .._sections.blocks import Block, any_table
from .._sections.contents import Contents
from .._sections.failures import worst_failures
from .._sections.network import capacity_maps, weak_spots
from .._wording.statements import (
    audit_passes,
    audit_warnings,
    caveats,
    exposure_to_failures,
)
from ..purchase_tables import left_over_in_words, purchase_tables, shortfall_in_words

# An order has to be whole.
_MOST_ROWS = 1_000


def purchase_contents(report: PurchaseReport) -> Contents:
    found = report.purchases
    module = f"{written(found.module, '')} {report.network.unit}"
    run = RunFacts(
        report,
        [found.strategy],
        "today's plan",
        purchase_command(report.experiment, report.file_name, found.strategy, found.module),
        own_settings=[("Strategy", found.strategy), ("Module", module)],
        subject="What to buy",
    )
    # The findings say what the tables' notes would.
    tables = [replace(table, note="") for table in purchase_tables(found, run.network)]
    return Contents(
        run,
        warnings=list(audit_warnings(run)),
        findings=partial(_findings, run, found),
        summary=partial(_summary_table, run, found),
        charts={},
        under_findings=partial(_orders, tables),
        sections=[partial(each, run) for each in (capacity_maps, worst_failures, weak_spots)],
        own_tables=lambda: tables,
    )


def _findings(run: RunFacts, found: Purchases) -> dict[str, Sequence[str]]:
    order = _order(run, found, found.upgrades)
    findings: dict[str, Sequence[str]] = {
        "What to buy": [
            f"For {found.strategy}: {order}." if order else "No link needs more capacity.",
            left_over_in_words(found),
        ]
    }
    if found.new_links:
        order = _order(run, found, found.upgrades_with_new_links)
        in_turn = ", to be built in the order listed," * (len(found.new_links) > 1)
        findings["Or, with new links"] = [
            f"{counted(len(found.new_links), 'new link')}{in_turn} and {order or 'no upgrade'}.",
            left_over_in_words(found, with_new_links=True),
        ]
    today = [shortfall_in_words(found), *exposure_to_failures(run, found.strategy)]
    trust = [*found.notes, *audit_passes(run)]
    if run.report.experiment.traffic.demands is not None:
        trust.append("The demands were generated, not measured.")
    return findings | {"Without it": today, "How far to trust it": [*trust, *caveats(run)]}


def _modules(upgrades: Sequence[Upgrade]) -> int:
    return sum(upgrade.modules for upgrade in upgrades)


def _order(run: RunFacts, found: Purchases, upgrades: Sequence[Upgrade]) -> str:
    if not upgrades:
        return ""
    return (
        f"{counted(_modules(upgrades), 'module')} of {format_number(found.module)} {run.unit} on "
        f"{counted(len(upgrades), 'link')}, each module in both directions"
    )


def _orders(tables: Sequence[Table]) -> Iterator[Block]:
    for table in tables:
        yield from any_table(table, _MOST_ROWS)


def _summary_table(run: RunFacts, found: Purchases) -> Table:
    cells: dict[str, Cell] = {
        "Strategy": found.strategy,
        "Audit": run.audit(found.strategy),
        f"Module ({run.unit})": found.module,
        "Modules": _modules(found.upgrades),
        "Links to upgrade": len(found.upgrades),
        "Demands": found.demands,
        "Short of bandwidth today (demands)": found.short_now,
        "Not fully protected afterwards (demands)": found.unprotectable_count,
        "Room for growth (factor)": found.growth.factor,
        "New links": len(found.new_links),
        "Modules with the new links": _modules(found.upgrades_with_new_links),
    }
    return Table("Summary", list(cells), [list(cells.values())])
