"""The tables of the workbook and the CSV files. Rows are made as they are read."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from simulations.engine.failures import FailureModel
from simulations.engine.plan import AnyDemand, RoutedDemand

from .._facts.run import RunFacts
from .._facts.table import Cell, Table
from .._wording.settings import settings_rows
from ..failure_tables import stress_cells, stress_headers, users_in_words
from .contents import Contents

Rows = Iterator[Sequence[Cell]]

# Naming the demands behind a load takes playing its failure again.
_SECONDS_FOR_NAMES, _LEAST_NAMED = 2, 10


def _basis(run: RunFacts) -> dict[str, str]:
    return {"Traffic": "deduced"} if run.is_deduced else {}


def _per_strategy(
    run: RunFacts, title: str, headers: Sequence[str], rows_of: Callable[[str], Rows], note: str
) -> Table:
    """Each row says how far to trust it, because a CSV file travels without the report."""
    basis = _basis(run)
    rows = (
        [name, *row, *basis.values(), run.audit(name)]
        for name in run.planned
        for row in rows_of(name)
    )
    return Table(title, ["Strategy", *headers, *basis, "Audit"], rows, f"Of {run.shown}. {note}")


def _directions_to_explain(model: FailureModel) -> int:
    """From sizes alone, so that a report is the same on every machine."""
    each = 10 * model.seconds_for(1) + 1e-6 * len(model.demands) + 5e-4
    return max(_LEAST_NAMED, int(_SECONDS_FOR_NAMES / each))


def _links(run: RunFacts) -> Table:
    amounts = ("Capacity", "Primary", "Dedicated", "Shared", "Free", "Worst load in one failure")
    headers = ["Link", "From", "To", *(f"{name} ({run.unit})" for name in amounts)]
    headers += ["Worst load caused by", "Shared sized by", "SRLGs"]
    headers += ["Worst utilization (fraction)", f"Largest demands in the worst load ({run.unit})"]

    def rows(strategy: str) -> Rows:
        fullest, model = run.facts(strategy).directions, run.model(strategy)
        explained = {full.direction for full in fullest[: _directions_to_explain(model)]}
        for full in sorted(fullest, key=lambda each: each.direction):
            place, way = divmod(full.direction, 2)
            link, planned = run.network.links[place], model.plan.links[place]
            users = users_in_words(model, full) if full.direction in explained else "not listed"
            yield [
                link.id,
                *((link.target, link.source) if way else (link.source, link.target)),
                link.capacities[way],
                *(planned.reverse if way else planned.forward),
                full.load,
                *map(", ".join, (full.cause, planned.sized_by[way], link.srlgs)),
                full.utilization,
                users,
            ]

    note = "A row for each direction. In a large plan only the fullest have their demands listed."
    settings = run.report.experiment.settings
    if run.routed:
        note += (
            " Under a routed strategy, primary is the normal load, shared is the most that one "
            "failure adds, and free is negative where that passes the capacity."
        )
    if settings.pooling == "per-link":
        note += (
            " Under a reserved strategy both directions share one pool, and each shows half of "
            "its four parts."
        )
    if settings.unlimited_primaries:
        note += " Reserved primaries are unlimited: they come on top of the capacity."
    return _per_strategy(run, "Links", headers, rows, note)


def _demands(run: RunFacts) -> Table:
    headers = ["Demand", "Source", "Target", f"Bandwidth ({run.unit})", "Class", "Status"]
    headers += ["Reason", "Exposed to", "Primary nodes", "Primary links", "Backups"]
    headers += ["Delay (ms)", "Longest delay after a failure (ms)"]

    def rows(strategy: str) -> Rows:
        model = run.model(strategy)
        before, after = (part.round(6).tolist() for part in model.delays()[:2])
        places = {demand.id: place for place, demand in enumerate(model.demands)}
        for demand in model.plan.demands:
            place = places.get(demand.id)
            yield [
                demand.id,
                demand.source,
                demand.target,
                demand.bandwidth,
                None if isinstance(demand, RoutedDemand) else demand.protection_class,
                demand.status,
                demand.reason,
                _exposure(demand),
                *_paths(run, demand),
                *((None, None) if place is None else (before[place], after[place])),
            ]

    note = "Links are in travel order. A backup is written as its two ends, then its links."
    if run.routed:
        note += " A routed demand has no path of its own: routers split it over equal-cost hops."
    return _per_strategy(run, "Demands", headers, rows, note)


def _exposure(demand: AnyDemand) -> str:
    more = demand.exposed_count - len(demand.exposed) if isinstance(demand, RoutedDemand) else 0
    return ", ".join(demand.exposed) + f" and {more:,} more" * (more > 0)


def _paths(run: RunFacts, demand: AnyDemand) -> list[str]:
    if isinstance(demand, RoutedDemand) or not demand.primary:
        return [""] * 3
    return [
        " → ".join(run.network.nodes_along(demand.source, demand.primary)),
        ", ".join(demand.primary),
        " | ".join(f"{b.start} → {b.end}: {', '.join(b.links)}" for b in demand.backups),
    ]


def _failures(run: RunFacts) -> Table:
    headers = ["Failure", "Second failure", "Lost (demands)", f"Lost ({run.unit})"]
    headers += ["Recovered (demands)", "End node down (demands)"]
    headers += ["Mean added length (hops)", "Mean added length (km)", *stress_headers(run.unit)]

    def rows(strategy: str) -> Rows:
        singles = run.facts(strategy).failures.cases()
        for (risks, *figures), stress in chain(singles, run.double_failures(strategy)):
            yield [*(*risks, None)[:2], *figures, *stress_cells(run.network, stress)]

    note = (
        "Every single failure of the kinds planned for, the worst first, then the worst double "
        "failures if they were swept. Lost leaves out demands that start or end at a failed node. "
        "Utilization is that of the fullest direction."
    )
    if run.routed:
        note += " Lost includes what crosses a congested link; dropped is what does not arrive."
    return _per_strategy(run, "Failures", headers, rows, note)


def _summary(contents: Contents) -> Table:
    table, basis = contents.summary(), _basis(contents.run)
    rows = ([*row, *basis.values()] for row in table.rows)
    return Table(table.title, [*table.headers, *basis], rows, table.note)


TABLES: dict[str, Callable[[Contents], Table]] = {
    "summary": _summary,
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
