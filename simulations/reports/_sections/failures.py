"""The PDF's worst cases: by loss, by utilization, and link by link."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile

from simulations.engine.failures.sweep import Case
from simulations.engine.figures import format_share
from simulations.engine.limits import is_overloaded

from .._facts.run import RunFacts
from .._facts.table import Cell
from .._wording.statements import direction_in_words, risk_in_words, short_name
from ..failure_tables import case_headers, case_rows, users_in_words
from .blocks import Block, left_out, strategy_cell, table_block, text_block

_WORST_FAILURES, _OF_OTHER_PLANS = 8, 3
_FEWEST_LINKS, _MOST_LINKS = 5, 12


def worst_failures(run: RunFacts) -> Iterator[Block]:
    if not run.planned:
        return
    yield text_block("heading", "Worst failures")
    yield text_block("lead", _lead(run))
    if len(run.planned) > 1:
        yield _overview(run)
    for name in run.featured:
        yield from _singles(run, name)
        yield from _fullest_links(run, name)
    for name in run.planned:
        yield from _doubles(run, name)


def _lead(run: RunFacts) -> str:
    text = (
        f"Each single failure of the kinds planned for was applied to {run.shown}"
        f"{' of each strategy' * (len(run.planned) > 1)}. Only carried demands can be lost, so "
        "a plan that rejects more has less to lose. Those that start or end at a failed node are "
        "not counted."
    )
    if run.routed:
        text += (
            " A routed strategy refuses nothing, so a link can be asked for more than it has, and "
            "all that crosses it then counts as lost. In repair only the routers beside the "
            "failure have reacted; once converged, all have."
        )
    for name in run.planned:
        if not run.facts(name).counts_repair:
            text += f" Under {name}, only what is lost once converged is counted."
    return text


def _overview(run: RunFacts) -> Block:
    def row(strategy: str) -> list[Cell]:
        facts = run.facts(strategy)
        (tried, harmful), worst = facts.failures.count(), facts.worst
        return [
            strategy_cell(run, strategy),
            f"{facts.exposed:,} of {facts.carried:,}",
            f"{harmful:,} of {tried:,}",
            *[facts.failures.count_congesting() * facts.is_routed] * bool(run.routed),
            risk_in_words(run, worst.scenario.risks) if worst else None,
            worst.scenario.lost_bandwidth if worst else 0,
        ]

    counts = ["Carried demands exposed", "Failures that lose traffic"]
    counts += ["Failures that congest"] * bool(run.routed)
    headers = ["Strategy", *counts, "Worst failure", f"It loses ({run.unit})"]
    return table_block(headers, map(row, run.planned), [False, *[True] * len(counts), False, True])


def _singles(run: RunFacts, strategy: str) -> Iterator[Block]:
    facts = run.facts(strategy)
    harmful = facts.failures.count()[1]
    by_loss = list(islice(facts.failures.cases(), min(harmful, _WORST_FAILURES)))
    by_utilization = _congesting(facts.failures.cases(by="utilization")) * facts.is_routed
    title = f"Single failures under {run.named(strategy)}"
    yield from _rankings(run, strategy, title, by_loss, by_utilization)
    if by_loss:
        yield from left_out(harmful - len({*by_loss, *by_utilization}), "further failure")


def _doubles(run: RunFacts, strategy: str) -> Iterator[Block]:
    if not (doubles := run.double_failures(strategy)):
        return
    most = _WORST_FAILURES if strategy in run.featured else _OF_OTHER_PLANS
    by_loss = [case for case in doubles if case.scenario.lost][:most]
    by_utilization = []
    if strategy in run.routed and strategy in run.featured:
        by_utilization = _congesting(sorted(doubles, key=lambda case: -case.stress.worst))
    title = f"Worst double failures under {run.named(strategy)}"
    yield from _rankings(run, strategy, title, by_loss, by_utilization)
    if not by_loss:
        yield text_block("paragraph", f"Under {strategy}, no double failure swept loses traffic.")


def _congesting(fullest_first: Iterable[Case]) -> list[Case]:
    worst = islice(fullest_first, _WORST_FAILURES)
    return list(takewhile(lambda case: is_overloaded(case.stress.worst), worst))


def _rankings(
    run: RunFacts,
    strategy: str,
    title: str,
    by_loss: Sequence[Case],
    by_utilization: Sequence[Case],
) -> Iterator[Block]:
    """The second ranking is left out where it would only repeat failures of the first."""
    rankings = {"loss": by_loss}
    if not {*by_utilization} <= {*by_loss}:
        rankings["utilization"] = by_utilization
    for key, cases in rankings.items():
        if not cases:
            continue
        model = run.model(strategy)
        headers = case_headers(model)
        rows = (
            [risk_in_words(run, case.scenario.risks), *cells]
            for case, cells in zip(cases, case_rows(model, cases), strict=True)
        )
        yield text_block("subheading", f"{title}, by {key}")
        yield table_block(["Failure", *headers], rows, [False] + [True] * len(headers))


def _fullest_links(run: RunFacts, strategy: str) -> Iterator[Block]:
    facts = run.facts(strategy)
    count = min(max(len(facts.overloaded), _FEWEST_LINKS), _MOST_LINKS)
    if not (shown := [full for full in facts.directions[:count] if full.load]):
        return
    rows: Iterator[list[Cell]] = (
        [
            direction_in_words(run, full.direction),
            full.load,
            format_share(full.utilization),
            risk_in_words(run, full.cause) or "nothing",
            users_in_words(run.model(strategy), full, short_name, by_ends=True),
        ]
        for full in shown
    )
    headers = ["Direction", f"Worst load ({run.unit})", "Of capacity", "When this fails"]
    yield text_block("subheading", f"Fullest links under {run.named(strategy)}")
    yield table_block(
        [*headers, f"Largest demands on it ({run.unit})"], rows, [False, True, True, False, False]
    )
    if not facts.is_routed and run.report.experiment.settings.pooling == "per-link":
        yield text_block("note", "The capacity is that of the pool which both directions share.")
    yield from left_out(len(facts.overloaded) - len(shown), "more overloaded direction")
