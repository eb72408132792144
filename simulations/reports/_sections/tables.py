"""The tables of the workbook and the CSV files. Rows are made as they are read."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from .._facts.run import Run
from .._facts.table import Cell, Table
from .._wording.settings import settings_rows
from .contents import Contents

Rows = Iterator[Sequence[Cell]]


def _per_strategy(
    run: Run, title: str, headers: Sequence[str], rows_of: Callable[[str], Rows], note: str
) -> Table:
    """Each row carries its plan's audit, because a CSV file travels without the report."""
    rows = ([name, *row, run.audit(name)] for name in run.planned for row in rows_of(name))
    return Table(title, ["Strategy", *headers, "Audit"], rows, f"Of {run.shown}. {note}")


def _links(run: Run) -> Table:
    amounts = ("Capacity", "Primary", "Dedicated", "Shared", "Free", "Worst load in one failure")
    headers = ["Link", "From", "To", *(f"{name} ({run.unit})" for name in amounts)]
    headers += ["Worst load caused by", "Shared sized by", "SRLGs"]

    def rows(strategy: str) -> Rows:
        worst_loads = iter(run.outcome(strategy).failures.worst_loads)
        for link, planned in zip(run.network.links, run.plan(strategy).links, strict=True):
            for way, parts in enumerate((planned.forward, planned.reverse)):
                ends = (link.target, link.source) if way else (link.source, link.target)
                worst = next(worst_loads)
                causes = map(", ".join, (worst.cause, planned.sized_by[way], link.srlgs))
                yield [link.id, *ends, link.capacities[way], *parts, worst.load, *causes]

    note = "A row for each direction."
    settings = run.report.experiment.settings
    if settings.pooling == "per-link":
        note += " Both directions share one pool, and each shows half of its four parts."
    if settings.unlimited_primaries:
        note += " Primaries are unlimited: they come on top of the capacity."
    return _per_strategy(run, "Links", headers, rows, note)


def _demands(run: Run) -> Table:
    headers = ["Demand", "Source", "Target", f"Bandwidth ({run.unit})", "Class", "Status"]
    headers += ["Reason", "Exposed to", "Primary nodes", "Primary links", "Backups"]

    def rows(strategy: str) -> Rows:
        for demand in run.plan(strategy).demands:
            nodes = run.network.nodes_along(demand.source, demand.primary) if demand.primary else []
            yield [
                demand.id,
                demand.source,
                demand.target,
                demand.bandwidth,
                demand.protection_class,
                demand.status,
                demand.reason,
                ", ".join(demand.exposed),
                " → ".join(nodes),
                ", ".join(demand.primary),
                " | ".join(f"{b.start} → {b.end}: {', '.join(b.links)}" for b in demand.backups),
            ]

    note = "Links are in travel order. A backup is written as its two ends, then its links."
    return _per_strategy(run, "Demands", headers, rows, note)


def _failures(run: Run) -> Table:
    headers = ["Failure", "Second failure", "Lost (demands)", f"Lost ({run.unit})"]
    headers += ["Recovered (demands)", "End node down (demands)"]
    headers += ["Mean added length (hops)", "Mean added length (km)"]

    def rows(strategy: str) -> Rows:
        singles = run.outcome(strategy).failures.scenarios()
        for risks, *figures in chain(singles, run.double_failures(strategy)):
            yield [risks[0], risks[1] if len(risks) > 1 else None, *figures]

    note = (
        "Every single failure of the kinds planned for, the worst first, then the worst double "
        "failures if they were swept. Lost leaves out demands that start or end at a failed node."
    )
    return _per_strategy(run, "Failures", headers, rows, note)


TABLES: dict[str, Callable[[Contents], Table]] = {
    "summary": lambda contents: contents.summary(),
    "links": lambda contents: _links(contents.run),
    "demands": lambda contents: _demands(contents.run),
    "failures": lambda contents: _failures(contents.run),
}


def all_tables(contents: Contents) -> list[Table]:
    """The run's own, the extra ones, and last the one that explains them."""
    run = contents.run
    tables = [build(contents) for build in TABLES.values()]
    tables += [*contents.own_tables(), *run.report._further_tables]
    statements = [*contents.warnings, *contents.statements()]
    about = [
        ("Title", run.title),
        *((subject, " ".join(lines)) for subject, lines in statements),
        *settings_rows(run),
        *((table.title, table.note) for table in tables if table.note),
        *contents.glossary,
    ]
    return [*tables, Table("About", ["Subject", "Statement"], about)]
