"""The run in plain words. Means over the trials and facts of the first trial are kept apart."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simulations.engine.comparison import format_number
from simulations.engine.risks import RISK_KINDS
from simulations.engine.strategies import STRATEGIES

from ._metric_words import estimate_in_words
from ._report import ASSUMED
from ._run import FAILED, NOT_AUDITED, PASSED, RISK_WORDS, Run
from ._text import counted, listed, percent, shorten


class Statement(NamedTuple):
    subject: str
    lines: Sequence[str]


def summarize(run: Run) -> tuple[list[Statement], list[Statement]]:
    """The warnings, which come before all else, and the findings."""
    best = run.ranking[0]
    topics = {
        "Which strategy": _choice(run, best),
        "What it costs": _cost(run, best),
        "What it leaves exposed": _exposure(run, best),
        "How far to trust it": _trust(run),
    }
    findings = [Statement(subject, list(lines)) for subject, lines in topics.items()]
    return list(_warnings(run)), findings


def risk_in_words(risks: Sequence[str]) -> str:
    parts = (risk.partition(":") for risk in risks)
    return ", then ".join(f"{RISK_WORDS[kind]} {shorten(name, 48)}" for kind, _, name in parts)


def _warnings(run: Run) -> Iterator[Statement]:
    if failed := run.with_audit(FAILED):
        finding = shorten(run.report.audits[failed[0]].findings[0], 200)
        refusal = f"The audit refused the plan of {listed(failed)}."
        advice = "Do not buy capacity on these figures."
        yield Statement("AUDIT FAILED", [refusal, advice, f"Its first finding: {finding}"])
    if unchecked := run.with_audit(NOT_AUDITED):
        yield Statement("NOT AUDITED", [f"Nothing has checked the plan of {listed(unchecked)}."])
    experiment, tallies = run.report.experiment, run.report.comparison.tallies
    missing = [name for name in experiment.strategies if name not in tallies]
    if missing or any(tally.trials < experiment.trials for tally in tallies.values()):
        text = f"The figures rest on {run.trials}, of {experiment.trials:,} asked for."
        if missing:
            text += f" No trial of {listed(missing)} finished."
        yield Statement("INCOMPLETE RUN", [text])


def _choice(run: Run, best: str) -> Iterator[str]:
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


def _mean(run: Run, strategy: str, metric: str) -> str:
    return estimate_in_words(run.final(strategy, metric), metric)


def _cost(run: Run, best: str) -> Iterator[str]:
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


def _exposure(run: Run, best: str) -> Iterator[str]:
    shortfalls = [
        f"{_mean(run, best, metric)} {'is' if found.mean == 1 else 'are'} {words}"
        for metric, words in (
            ("rejected", "not carried at all"),
            ("unprotected", "unprotected"),
            ("partial", "only partly protected"),
        )
        if (found := run.final(best, metric)) and found.mean
    ]
    if shortfalls:
        comparison = run.report.comparison
        offered = "the" if comparison.stops_early else f"{comparison.sample_points[-1]:,}"
        yield f"Of {offered} demands offered, {listed(shortfalls)}."
    if best in run.planned:
        yield from _single_failures(run, best)
    double = next(run.double_failures(best), None)
    if double is None:
        yield "Double failures were not swept."
    elif double.lost:
        yield (
            f"The worst double failure ({risk_in_words(double.risks)}) loses "
            f"{format_number(double.lost_bandwidth)} {run.unit}."
        )
    if weak := len(run.weak_spots.risks):
        yield f"The network has {counted(weak, 'weak spot')}, where one failure splits it."
    guarded = run.report.experiment.settings.risks
    if others := [RISK_WORDS[kind] for kind in RISK_KINDS if kind not in guarded]:
        yield f"Failures of {listed([f'{w}s' for w in others])} were neither planned for nor tried."
    if "node" in guarded:
        yield "Traffic that starts or ends at a failed node is always cut, and is not counted."


def _single_failures(run: Run, best: str) -> Iterator[str]:
    outcome = run.outcome(best)
    tried, harmful = outcome.failures.count()
    if not outcome.carried:
        yield "The first trial carries no demand."
    elif not tried:
        yield "The network has no risk of the kinds planned for, so no failure was tried."
    elif worst := outcome.worst:
        yield (
            f"In the first trial, traffic is lost in {harmful:,} of "
            f"{counted(tried, 'single failure')}. The worst, {risk_in_words(worst.risks)}, loses "
            f"{format_number(worst.lost_bandwidth)} {run.unit} ({counted(worst.lost, 'demand')})."
        )
    else:
        yield f"In the first trial, no single failure loses carried traffic ({tried:,} tried)."


def _trust(run: Run) -> Iterator[str]:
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
    if run.report.assumptions:
        yield f"The network's files left things open. Check them under “{ASSUMED}”."
    if not run.network.srlgs:
        yield "The network lists no SRLGs, so the cut of a duct that links share was not tried."
    if run.report.experiment.settings.unlimited_primaries:
        yield "Primaries were not limited by capacity, so the links may be too small for them."
    if unplanned := [name for name in run.ranking if name not in run.planned]:
        yield f"No plan of {listed(unplanned)} was kept, so its failures are not shown."
