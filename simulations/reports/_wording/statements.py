"""Sentences that hold for any plan, whether a trial or the planner made it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simulations.engine.comparison import format_number
from simulations.engine.risks import KIND_WORDS, RISK_KINDS, describe_risks
from simulations.engine.wording import counted, listed

from .._facts.report import ASSUMED
from .._facts.run import FAILED, NOT_AUDITED, Run
from .._facts.text import shorten

SHORTFALLS = {
    "rejected": "not carried at all",
    "unprotected": "unprotected",
    "partial": "only partly protected",
}


class Statement(NamedTuple):
    subject: str
    lines: Sequence[str]


def risk_in_words(run: Run, risks: Sequence[str]) -> str:
    return describe_risks(run.network, risks, lambda name: shorten(name, 36))


def audit_warnings(run: Run) -> Iterator[Statement]:
    if failed := run.with_audit(FAILED):
        finding = shorten(run.report.audits[failed[0]].findings[0], 200)
        refusal = f"The audit refused the plan of {listed(failed)}."
        advice = "Do not buy capacity on these figures."
        yield Statement("AUDIT FAILED", [refusal, advice, f"Its first finding: {finding}"])
    if unchecked := run.with_audit(NOT_AUDITED):
        yield Statement("NOT AUDITED", [f"Nothing has checked the plan of {listed(unchecked)}."])


def exposure_to_failures(run: Run, strategy: str) -> Iterator[str]:
    if strategy in run.planned:
        yield from _single_failures(run, strategy)
    double = next(run.double_failures(strategy), None)
    if double is None:
        yield "Double failures were not swept."
    elif double.lost:
        yield (
            f"The worst double failure loses {format_number(double.lost_bandwidth)} {run.unit}: "
            f"{risk_in_words(run, double.risks)}."
        )
    if weak := len(run.weak_spots.risks):
        yield f"The network has {counted(weak, 'weak spot')}, where one failure splits it."
    guarded = run.report.experiment.settings.risks
    if others := [KIND_WORDS[kind] for kind in RISK_KINDS if kind not in guarded]:
        yield f"Failures of {listed([f'{w}s' for w in others])} were neither planned for nor tried."
    if "node" in guarded:
        yield "Traffic that starts or ends at a failed node is always cut, and is not counted."


def _single_failures(run: Run, strategy: str) -> Iterator[str]:
    outcome = run.outcome(strategy)
    tried, harmful = outcome.failures.count()
    if not outcome.carried:
        yield f"{run.shown.capitalize()} carries no demand."
    elif not tried:
        yield "The network has no risk of the kinds planned for, so no failure was tried."
    elif worst := outcome.worst:
        yield (
            f"In {run.shown}, traffic is lost in {harmful:,} of "
            f"{counted(tried, 'single failure')}. "
            f"The worst, {risk_in_words(run, worst.risks)}, loses "
            f"{format_number(worst.lost_bandwidth)} {run.unit} ({counted(worst.lost, 'demand')})."
        )
    else:
        yield f"In {run.shown}, no single failure loses carried traffic ({tried:,} tried)."


def caveats(run: Run) -> Iterator[str]:
    if run.report.assumptions:
        yield f"The network's files left things open. Check them under “{ASSUMED}”."
    if not run.network.srlgs:
        yield "The network lists no SRLGs, so the cut of a duct that links share was not tried."
    if run.report.experiment.settings.unlimited_primaries:
        yield "Primaries were not limited by capacity, so the links may be too small for them."
