"""Screens every failure, and looks closer at those that lose traffic or pass the limit."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..errors import InputError
from ..experiment import Experiment
from ..failures import failure_model
from ..failures.sweep import chunk_size
from ..network import Network
from ..risks import RISK_KINDS, can_fail, check_risk
from ..runner import make_plan
from ..settings import Settings
from ..traffic import Traffic
from ..wording import counted
from ._baseline import Baseline
from ._examiner import Examiner, tidy
from ._situation import Situation, exceeds
from ._verdict import Criteria, Verdict

# Where planning, screening and looking closer end, as shares of the whole.
_PLANNED, _SCREENED, _EXAMINED = 0.2, 0.4, 0.7


def experiment_for(
    strategy: str, risks: Sequence[str] = RISK_KINDS, scale: float = 1
) -> Experiment:
    """One trial of a network's own demands."""
    settings, traffic = Settings(risks=tuple(risks)), Traffic(scale=scale)
    return Experiment(strategies=(strategy,), traffic=traffic, settings=settings, trials=1)


def check_askable(
    network: Network, experiment: Experiment, criteria: Criteria, baseline: Network | None = None
) -> None:
    """Refuses a check that could not fail, or whose answer would mean nothing."""
    for place, each in (("network", network), ("baseline", baseline or network)):
        if not each.demands and experiment.traffic.demands is None:
            raise InputError(f"{place}: it has no demands, so no failure could lose any")
        experiment.check_on(each)
    if baseline and baseline.unit != network.unit:
        raise InputError(f"baseline: it is in {baseline.unit}, but the network in {network.unit}")
    if not can_fail(network, experiment.settings.risks):
        raise InputError("risks: the network has none of these, so nothing would be checked")
    for risk in criteria.down:
        try:
            check_risk(network, risk)
        except InputError as error:
            raise InputError(f"down: {error}") from None


def check(
    network: Network,
    experiment: Experiment,
    criteria: Criteria | None = None,
    baseline: Network | None = None,
    on_progress: Callable[[float], object] = lambda share: None,
) -> Verdict:
    """Under the experiment's first strategy. Nothing is down in the `baseline`."""
    criteria = criteria or Criteria()
    check_askable(network, experiment, criteria, baseline)
    now = Situation(failure_model(make_plan(network, experiment)), criteria.down)
    before = None
    if baseline:
        on_progress(_PLANNED / 2)
        before = Baseline(Situation(failure_model(make_plan(baseline, experiment))), now)
    on_progress(_PLANNED)
    examiner = Examiner(now, before, criteria.max_utilization)
    suspects, worst = _screened(now, criteria, on_progress)
    if before:
        # These take down nothing more, but the baseline may have borne them better.
        suspects += sorted(set(now.model.risks()).difference(now.failures))
    for done, failure in enumerate(suspects, start=1):
        examiner.examine(failure)
        on_progress(_SCREENED + (_EXAMINED - _SCREENED) * done / len(suspects))
    kept, findings = examiner.worst_findings(), []
    for done, finding in enumerate(kept, start=1):
        findings.append(examiner.with_users(finding))
        on_progress(_EXAMINED + (1 - _EXAMINED) * done / len(kept))
    return Verdict(
        findings=tuple(findings),
        finding_count=examiner.count,
        tolerated=examiner.tolerated,
        failures=len(now.failures),
        worst_utilization=tidy(max(worst, examiner.intact.utilization.max())),
        notes=(
            *experiment.notes(network),
            *_notes(now, criteria),
            *(before.notes() if before else ()),
        ),
    )


def _screened(
    now: Situation, criteria: Criteria, on_progress: Callable[[float], object]
) -> tuple[list[str], float]:
    """The failures that call for a closer look, and the worst utilization under any."""
    suspects, worst, size = [], 0.0, chunk_size(now.model, 1 + len(criteria.down))
    for start in range(0, len(now.failures), size):
        failures = now.failures[start : start + size]
        utilization, lost = now.screen(failures)
        is_suspect = exceeds(utilization, criteria.max_utilization) | (lost > 0)
        suspects += [failures[at] for at in np.flatnonzero(is_suspect)]
        worst = max(worst, utilization.max())
        on_progress(_PLANNED + (_SCREENED - _PLANNED) * (start + len(failures)) / len(now.failures))
    return suspects, worst


def _notes(now: Situation, criteria: Criteria) -> Iterator[str]:
    plan, out = now.model.plan, set(criteria.down)
    if cut_off := sum(
        not out.isdisjoint((f"node:{d.source}", f"node:{d.target}")) for d in plan.demands
    ):
        yield f"Not counted, as an end is taken out: {counted(cut_off, 'demand')}."
    if plan.scope != "routed" and out:
        yield "The tunnels are planned on the whole network, and stay there while things are out."
