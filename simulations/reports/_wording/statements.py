"""Sentences that hold for any plan, whether a trial or the planner made it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simulations.engine.figures import format_number, format_share
from simulations.engine.limits import is_overloaded
from simulations.engine.risks import KIND_WORDS, RISK_KINDS, describe_direction, describe_risks
from simulations.engine.wording import counted, listed

from .._facts.report import ASSUMED
from .._facts.run import FAILED, NOT_AUDITED, PASSED, SAMPLED, RunFacts
from .._facts.text import shorten

SHORTFALLS = {
    "rejected": "not carried at all",
    "unprotected": "unprotected",
    "partial": "only partly protected",
}


class Statement(NamedTuple):
    subject: str
    lines: Sequence[str]


def risk_in_words(run: RunFacts, risks: Sequence[str]) -> str:
    return describe_risks(run.network, risks, short_name)


def direction_in_words(run: RunFacts, direction: int) -> str:
    return describe_direction(run.network, direction, short_name)


def short_name(name: str) -> str:
    return shorten(name, 36)


def audit_warnings(run: RunFacts) -> Iterator[Statement]:
    if failed := run.with_audit(FAILED):
        finding = shorten(run.report.audits[failed[0]].findings[0], 200)
        refusal = f"The audit refused the plan of {listed(failed)}."
        advice = "Do not buy capacity on these figures."
        yield Statement("AUDIT FAILED", [refusal, advice, f"Its first finding: {finding}"])
    if unchecked := run.with_audit(NOT_AUDITED):
        yield Statement("NOT AUDITED", [f"Nothing has checked the plan of {listed(unchecked)}."])


def audit_passes(run: RunFacts) -> Iterator[str]:
    if passed := run.with_audit(PASSED):
        whose = "every strategy" if passed == run.ranking else listed(passed)
        yield (
            f"The audit passed{f' for {whose}' * (len(run.ranking) > 1)}: it walked the demands of "
            f"{run.shown} through each single failure and found the plan's claims true."
        )
    for name in run.with_audit(SAMPLED):
        audit = run.report.audits[name]
        yield (
            f"The audit of {name} passed on a sample: it tried {audit.risks:,} of the "
            f"{audit.sampled_from:,} single failures, so it has not checked the others."
        )


def exposure_to_failures(run: RunFacts, strategy: str) -> Iterator[str]:
    if strategy in run.planned:
        yield from single_failures(run, strategy)
    if not run.double_failures(strategy):
        yield "Double failures were not swept."
    yield from worst_double_failure(run, strategy)
    if weak := len(run.weak_spots.risks):
        yield f"The network has {counted(weak, 'weak spot')}, where one failure splits it."
    guarded = run.report.experiment.settings.risks
    if others := [KIND_WORDS[kind] for kind in RISK_KINDS if kind not in guarded]:
        yield f"Failures of {listed([f'{w}s' for w in others])} were neither planned for nor tried."
    if "node" in guarded:
        yield "Traffic that starts or ends at a failed node is always cut, and is not counted."


def worst_double_failure(run: RunFacts, strategy: str) -> Iterator[str]:
    doubles = run.double_failures(strategy)
    if doubles and (double := doubles[0].scenario).lost:
        harm = "drops or congests" if strategy in run.routed else "loses"
        yield (
            f"The worst double failure {harm} {format_number(double.lost_bandwidth)} {run.unit}: "
            f"{risk_in_words(run, double.risks)}."
        )


def single_failures(run: RunFacts, strategy: str) -> Iterator[str]:
    facts = run.facts(strategy)
    tried, harmful = facts.failures.count()
    failures = f"{harmful:,} of {counted(tried, 'single failure')}"
    if congested := facts.congested:
        yield (
            f"Even with nothing failed, {counted(len(congested), 'link direction')} "
            f"{'is' if len(congested) == 1 else 'are'} past capacity: "
            f"{direction_in_words(run, congested[0].direction)} is at "
            f"{format_share(congested[0].utilization)}."
        )
    if not facts.carried:
        yield f"{run.shown.capitalize()} carries no demand."
    elif not tried:
        yield "The network has no risk of the kinds planned for, so no failure was tried."
    elif not (worst := facts.worst):
        harm = "drops traffic or congests a link" if facts.is_routed else "loses carried traffic"
        yield f"In {run.shown}, no single failure {harm} ({tried:,} tried)."
    else:
        scenario = worst.scenario
        cause, demands = risk_in_words(run, scenario.risks), counted(scenario.lost, "demand")
        lost = f"{format_number(scenario.lost_bandwidth)} {run.unit} ({demands})"
        if facts.is_routed:
            dropped = f"{format_number(worst.stress.dropped)} {run.unit}"
            yield (
                f"In {run.shown}, traffic is dropped or congested in {failures}. The worst, "
                f"{cause}, affects {lost}"
                f"{f' and drops {dropped} outright' * bool(worst.stress.dropped)}."
            )
        else:
            yield (
                f"In {run.shown}, traffic is lost in {failures}. The worst, {cause}, loses {lost}."
            )
    if by_failure := [full for full in facts.overloaded if full.cause]:
        worst_load = by_failure[0]
        yield (
            f"{counted(len(facts.overloaded), 'link direction')} can be loaded past capacity. "
            f"{direction_in_words(run, worst_load.direction)} reaches "
            f"{format_share(worst_load.utilization)} when {risk_in_words(run, worst_load.cause)} "
            "fails."
        )
        converged = max(case.stress.converged for case in facts.failures.cases())
        if not congested and not is_overloaded(converged):
            yield (
                "That lasts only until the network has converged. After that, no single failure "
                f"fills a link past {format_share(converged)}."
            )
    if not facts.counts_repair:
        yield f"What {strategy} drops or congests before the network has converged is not counted."


def caveats(run: RunFacts) -> Iterator[str]:
    if run.is_deduced:
        yield (
            "The demands were deduced from link counters, not measured. The links' loads under "
            "failure are estimates, and a single demand can be far off."
        )
    yield from run.report.experiment.notes(run.network)
    if run.report.assumptions:
        yield f"The network's files left things open. Check them under “{ASSUMED}”."
    if not run.network.srlgs:
        yield "The network lists no SRLGs, so the cut of a duct that links share was not tried."
    if run.report.experiment.settings.unlimited_primaries:
        yield "Primaries were not limited by capacity, so the links may be too small for them."
