"""The parts of a report that only the capacity planner's plan has."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from simulations.engine.figures import format_number
from simulations.engine.plan import STATUSES, count_given_up
from simulations.engine.planning import CLOSED_GAP, Optimization
from simulations.engine.wording import counted, given_up_on, listed

from .._drawings.chart import search_svg
from .._facts.command import planner_command, written
from .._facts.report import PlannerReport
from .._facts.run import FAILED, RunFacts
from .._facts.table import Cell, Table
from .._facts.text import percent
from .._sections.blocks import Block, image_block, left_out, table_block, text_block
from .._sections.contents import Contents
from .._sections.failures import worst_failures
from .._sections.network import capacity_maps, weak_spots
from .._wording.statements import (
    SHORTFALLS,
    audit_passes,
    audit_warnings,
    caveats,
    exposure_to_failures,
)

_ASSUMES = "What the bound assumes"
_DIRECTIONS_SHOWN = 20


def planner_contents(report: PlannerReport) -> Contents:
    found = report.optimization
    command = planner_command(report.experiment, report.file_name, report.time_limit)
    own = [("Strategy", found.plan.strategy), ("Time limit", f"{written(report.time_limit, '')} s")]
    run = RunFacts(report, [found.plan.strategy], "the plan", command, own_settings=own)
    return Contents(
        run,
        warnings=list(audit_warnings(run)),
        findings=lambda: {
            "What it costs": _cost(run, found),
            "How close to the least": _closeness(run, found),
            "What it leaves exposed": _exposure(run, found),
            "How far to trust it": _trust(run),
        },
        summary=partial(_summary_table, run, found),
        charts={"search": partial(search_svg, run, found.history)},
        under_findings=partial(_headline, run, found),
        sections=[
            partial(capacity_maps, run),
            partial(_details, run, found),
            partial(worst_failures, run),
            partial(weak_spots, run),
        ],
        glossary=[(_ASSUMES, " ".join(found.assumptions))],
    )


def _amount(run: RunFacts, value: float) -> str:
    return f"{format_number(value)} {run.unit}"


def _cost(run: RunFacts, found: Optimization) -> Iterator[str]:
    strategy = found.plan.strategy
    if run.audit(strategy) == FAILED:
        yield "The plan cannot be recommended, as it failed the audit."
    yield (
        f"The best {strategy} plan that was found needs {_amount(run, found.spare)} of spare "
        "capacity, added up over both directions of every link."
    )
    if primary := run.facts(strategy).reserved.primary:
        share = percent(found.spare / primary)
        yield f"That adds {share} to the {_amount(run, primary)} that the primaries take."
    shortest = f"Shortest backups would need {_amount(run, found.shortest_spare)}"
    if found.spare < found.shortest_spare:
        yield f"{shortest}, so it saves {percent(1 - found.spare / found.shortest_spare)}."
    elif found.spare > found.shortest_spare:
        yield f"{shortest}, but they need not fit in the links."
    else:
        yield f"{shortest} too."


def _closeness(run: RunFacts, found: Optimization) -> Iterator[str]:
    if found.gap < CLOSED_GAP:
        yield "It is proved that no plan with the same primaries and protection needs less."
    else:
        yield (
            "No plan with the same primaries and protection needs less than "
            f"{_amount(run, found.lower_bound)}, so at most {percent(found.gap)} more could be "
            "saved. More time may narrow that gap."
        )
    yield f"See “{_ASSUMES}”."


def _statuses(found: Optimization) -> Counter[str]:
    return Counter(demand.status for demand in found.plan.demands)


def _exposure(run: RunFacts, found: Optimization) -> Iterator[str]:
    statuses, demands = _statuses(found), counted(len(found.plan.demands), "demand")
    shortfalls = [
        f"{count:,} {'is' if count == 1 else 'are'} {words}"
        for status, words in SHORTFALLS.items()
        if (count := statuses[status])
    ]
    if shortfalls:
        yield f"Of {demands}, {listed(shortfalls)}."
        if given_up := count_given_up(found.plan):
            yield given_up_on(counted(given_up, "demand"))
        else:
            yield "Protecting them would take more capacity or new links."
    else:
        yield f"Every demand is fully protected ({len(found.plan.demands):,} in all)."
    yield from exposure_to_failures(run, found.plan.strategy)


def _trust(run: RunFacts) -> Iterator[str]:
    yield from audit_passes(run)
    if run.report.experiment.traffic.demands is not None:
        yield "The demands were generated, not measured."
    yield "Backups were chosen to share capacity, so they can be long."
    yield from caveats(run)


def _figures(run: RunFacts, found: Optimization) -> dict[str, float]:
    amounts = {
        "Primary": run.facts(found.plan.strategy).reserved.primary,
        "Spare": found.spare,
        "Lower bound": found.lower_bound,
        "Spare with shortest backups": found.shortest_spare,
    }
    return {f"{name} ({run.unit})": value for name, value in amounts.items()}


def _summary_table(run: RunFacts, found: Optimization) -> Table:
    strategy, statuses = found.plan.strategy, _statuses(found)
    cells: dict[str, Cell] = {
        "Strategy": strategy,
        "Audit": run.audit(strategy),
        **_figures(run, found),
        "Gap (fraction)": found.gap,
        "Time (s)": round(found.seconds, 2),
        **{f"{status.capitalize()} (demands)": statuses[status] for status in STATUSES},
    }
    note = "The gap is (spare − bound) / spare: the most that could still be saved."
    return Table("Summary", list(cells), [list(cells.values())], note)


def _headline(run: RunFacts, found: Optimization) -> Iterator[Block]:
    figures = _figures(run, found)
    yield table_block([*figures, "Gap"], [[*figures.values(), percent(found.gap)]], [True] * 5)
    yield text_block(
        "note",
        "Spare capacity is what backups reserve and share. An SRLG is a group of links that fail "
        "together.",
    )


def _details(run: RunFacts, found: Optimization) -> Iterator[Block]:
    yield from _needs(run, found)
    yield text_block("heading", "The search")
    yield image_block(search_svg(run, found.history), "Chart of the best plan and the bound")
    yield text_block("subheading", _ASSUMES)
    yield from (text_block("paragraph", sentence) for sentence in found.assumptions)


def _needs(run: RunFacts, found: Optimization) -> Iterator[Block]:
    rows: list[tuple[float, list[Cell]]] = []
    for link, planned in zip(run.network.links, found.plan.links, strict=True):
        for way, parts in enumerate((planned.forward, planned.reverse)):
            ends = (link.target, link.source) if way else (link.source, link.target)
            if need := parts.primary + parts.shared:
                figures = (parts.primary, parts.shared, need, link.capacities[way])
                rows.append((need, [link.id, *ends, *figures]))
    if not rows:
        return
    rows.sort(key=lambda row: -row[0])
    yield text_block("heading", "What the links must carry")
    lead = "The directions that need most come first."
    if found.plan.settings.pooling == "per-link":
        lead += " Both directions share one pool, and each shows half of it."
    yield text_block("lead", lead)
    amounts = [f"{name} ({run.unit})" for name in ("Primary", "Spare", "Together", "Capacity")]
    shown = [cells for _, cells in rows[:_DIRECTIONS_SHOWN]]
    yield table_block(["Link", "From", "To", *amounts], shown, [False] * 3 + [True] * 4)
    yield from left_out(len(rows) - len(shown), "more direction")
