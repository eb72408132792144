"""A comparison in plain words. Means over the trials are kept apart from its first trial."""

import re
from collections.abc import Iterator

import numpy as np

from simulations.engine.comparison import format_number
from simulations.engine.strategies import STRATEGIES
from simulations.engine.wording import listed

from .._facts.run import FAILED, PASSED, ComparisonRun
from .._facts.text import percent
from .._wording.metrics import estimate_in_words
from .._wording.settings import ignoring_length_limit
from .._wording.statements import (
    SHORTFALLS,
    Statement,
    audit_warnings,
    caveats,
    exposure_to_failures,
)


def findings(run: ComparisonRun) -> dict[str, Iterator[str]]:
    best = run.ranking[0]
    return {
        "Which strategy": _choice(run, best),
        "What it costs": _cost(run, best),
        "What it leaves exposed": _exposure(run, best),
        "How far to trust it": _trust(run),
    }


def warnings(run: ComparisonRun) -> Iterator[Statement]:
    yield from audit_warnings(run)
    experiment, tallies = run.report.experiment, run.report.comparison.tallies
    missing = [name for name in experiment.strategies if name not in tallies]
    if missing or any(tally.trials < experiment.trials for tally in tallies.values()):
        text = f"The figures rest on {run.trials}, of {experiment.trials:,} asked for."
        if missing:
            text += f" No trial of {listed(missing)} finished."
        yield Statement("INCOMPLETE RUN", [text])


def _choice(run: ComparisonRun, best: str) -> Iterator[str]:
    if run.audit(best) == FAILED:
        yield f"None can be recommended: {best} ranks first, but its plan failed the audit."
        return
    opening = f"Of {len(run.ranking)} strategies, {best} ranks first."
    if not run.report.comparison.tallies[best].finals["protected"].any():
        opening = f"None can be recommended; the figures below are for {best}."
    if len(run.ranking) == 1:
        opening = f"Only {best} was run, so nothing was compared."
    verdict = re.sub(f"^{re.escape(best)} ", "It ", run.report.comparison.verdict())
    yield f"{opening} {verdict}"
    yield f"How {best} works: {STRATEGIES[best].summary}"


def _mean(run: ComparisonRun, strategy: str, metric: str) -> str:
    return estimate_in_words(run.final(strategy, metric), metric)


def _cost(run: ComparisonRun, best: str) -> Iterator[str]:
    reserved = run.report.comparison.tallies[best].finals["reserved"]
    least, most = float(np.min(reserved)), float(np.max(reserved))
    subject = f"{best} accepts {_mean(run, best, 'accepted_bandwidth')} {run.unit} of traffic and"
    if run.report.experiment.traffic.offered_load is not None:
        # Much of what was accepted has left, so the reservation does not protect all of it.
        subject = f"At the end of a trial, which need not be its peak, {best}"
    if not most:
        yield f"{subject} reserves nothing for protection."
        return
    text = (
        f"{subject} reserves {_mean(run, best, 'reserved')} {run.unit} for protection, "
        "added up over both directions of every link."
    )
    if most > least:
        text += f" The most that a trial reserved was {format_number(most)} {run.unit}."
    yield text
    if best in run.planned and (parts := run.outcome(best).reserved).primary:
        share = percent((parts.dedicated + parts.shared) / parts.primary)
        yield (
            f"In the first trial, protection adds {share} to the "
            f"{format_number(parts.primary)} {run.unit} that the primaries take."
        )
        if run.plan(best).frees_primary:
            yield "Its backups also count on primary bandwidth that a failure frees."


def _exposure(run: ComparisonRun, best: str) -> Iterator[str]:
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


def _trust(run: ComparisonRun) -> Iterator[str]:
    if passed := run.with_audit(PASSED):
        whose = "every strategy" if passed == run.ranking else listed(passed)
        yield (
            f"The audit passed for {whose}: it walked the first trial's demands through each "
            "single failure and found the plan's claims true."
        )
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
