"""A comparison in plain words. Means over the trials are kept apart from its first trial."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from simulations.engine.figures import format_number
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.wording import listed

from .._facts.run import FAILED, ComparisonFacts
from .._facts.text import percent
from .._wording.metrics import means_in_words
from .._wording.settings import ignoring_length_limit
from .._wording.statements import (
    SHORTFALLS,
    Statement,
    audit_passes,
    audit_warnings,
    caveats,
    exposure_to_failures,
    single_failures,
    worst_double_failure,
)


def findings(run: ComparisonFacts) -> dict[str, Iterator[str]]:
    best, today = run.ranking[0], run.report.experiment.today
    found = {
        "Which strategy": _choice(run, best),
        "What it costs": _cost(run, best),
        "What it leaves exposed": _exposure(run, best),
    }
    if today and today != best and today in run.planned:
        found[f"Today, under {today}"] = chain(
            single_failures(run, today), worst_double_failure(run, today)
        )
    return found | {"How far to trust it": _trust(run)}


def warnings(run: ComparisonFacts) -> Iterator[Statement]:
    yield from audit_warnings(run)
    experiment, tallies = run.report.experiment, run.report.comparison.tallies
    missing = [name for name in experiment.strategies if name not in tallies]
    if missing or any(tally.trials < experiment.trials for tally in tallies.values()):
        text = f"The figures rest on {run.trials}, of {experiment.trials:,} asked for."
        if missing:
            text += f" No trial of {listed(missing)} finished."
        yield Statement("INCOMPLETE RUN", [text])


def _choice(run: ComparisonFacts, best: str) -> Iterator[str]:
    if run.audit(best) == FAILED:
        yield f"None can be recommended: {best} ranks first, but its plan failed the audit."
        return
    opening = f"Of {len(run.ranking)} strategies, {best} ranks first."
    comparison = run.report.comparison
    if not (comparison.tallies[best].finals["protected"].any() and comparison.is_in_time(best)):
        opening = f"None can be recommended; the figures below are for {best}."
    if len(run.ranking) == 1:
        opening = f"Only {best} was run, so nothing was compared."
    verdict = re.sub(f"^{re.escape(best)} ", "It ", comparison.verdict())
    yield f"{opening} {verdict}"
    yield f"How {best} works: {ALL_STRATEGIES[best].summary}"


def _mean(run: ComparisonFacts, strategy: str, metric: str) -> str:
    return means_in_words(run, metric)[strategy]


def _cost(run: ComparisonFacts, best: str) -> Iterator[str]:
    reserved = run.report.comparison.tallies[best].finals["reserved"]
    least, most = float(np.min(reserved)), float(np.max(reserved))
    subject = f"{best} accepts {_mean(run, best, 'accepted_bandwidth')} {run.unit} of traffic and"
    if run.report.experiment.traffic.offered_load is not None:
        # Much of what was accepted has left, so the reservation does not protect all of it.
        subject = f"At the end of a trial, which need not be its peak, {best}"
    verb, what = ("needs", "to spare") if best in run.routed else ("reserves", "for protection")
    if not most:
        yield f"{subject} {verb} nothing {what}."
        return
    text = (
        f"{subject} {verb} {_mean(run, best, 'reserved')} {run.unit} {what}, "
        "added up over both directions of every link."
    )
    if most > least:
        text += f" The most in any trial was {format_number(most)} {run.unit}."
    yield text
    if best in run.planned and (parts := run.facts(best).reserved).primary:
        share = percent((parts.dedicated + parts.shared) / parts.primary)
        yield (
            f"In the first trial, protection adds {share} to the "
            f"{format_number(parts.primary)} {run.unit} that the "
            f"{'normal routes' if best in run.routed else 'primaries'} take."
        )
        if run.plan(best).frees_primary:
            yield "Its backups also count on primary bandwidth that a failure frees."


def _exposure(run: ComparisonFacts, best: str) -> Iterator[str]:
    shortfalls = [
        f"{_mean(run, best, metric)} {'is' if found.mean == 1 else 'are'} {words}"
        for metric, words in SHORTFALLS.items()
        if (found := run.final(best, metric)) and found.mean
    ]
    if shortfalls:
        comparison = run.report.comparison
        offered = "the" if comparison.stops_early else f"{comparison.sample_points[-1]:,}"
        yield f"Of {offered} demands offered, {listed(shortfalls)}."
    yield from exposure_to_failures(run, best)


def _trust(run: ComparisonFacts) -> Iterator[str]:
    yield from audit_passes(run)
    traffic = run.report.experiment.traffic
    if all(tally.trials == 1 for tally in run.report.comparison.tallies.values()):
        text = "There was one trial, so the margin of error is unknown."
    else:
        text = f"Other figures are means of {run.trials}; ± gives the 95% interval of the mean."
    if traffic.demands is not None:
        text += " The demands were generated, not measured."
    elif not traffic.shuffle:
        text += " Every trial offers the network's own demands in the same order."
    yield text
    yield from caveats(run)
    if ignoring := ignoring_length_limit(run):
        yield f"The limit on the length of backups does not hold for {listed(ignoring)}."
    if unplanned := [name for name in run.ranking if name not in run.planned]:
        yield f"No plan of {listed(unplanned)} was kept, so its failures are not shown."
