"""Fails random risks after a trial, and counts what each protection class loses."""

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .experiment import Experiment
from .failures import OUTCOMES, Recovery
from .metrics import FAULT_METRICS
from .network import PROTECTION_CLASSES, Network
from .plan import Plan
from .risks import kind_of, links_by_risk
from .traffic import FAULT_STREAM, random_stream

FAULT_SERIES = [f"{metric}:{name}" for metric in FAULT_METRICS for name in PROTECTION_CLASSES]


def check_faults(network: Network, experiment: Experiment) -> None:
    if experiment.faults and experiment.faults > (count := len(_can_fail(network, experiment))):
        raise InputError(
            f"faults: {experiment.faults} were asked for, but network {network.name!r} has only "
            f"{count} risks of the chosen kinds"
        )


def losses_under_faults(plan: Plan, experiment: Experiment, trial: int) -> NDArray[np.float64]:
    """A row for each of FAULT_SERIES, after each fault. All strategies meet the same faults."""
    risks = _can_fail(plan.network, experiment)
    order = random_stream(experiment.seed, trial, FAULT_STREAM).permutation(len(risks))
    faults = [risks[index] for index in order[: experiment.faults]]
    recovery = Recovery(plan)
    counts = recovery.losses([faults[: done + 1] for done in range(len(faults))]).counts
    carried = np.array([count or np.nan for count in recovery.carried_by_class])
    lost = (
        counts[:, :, [OUTCOMES.index(outcome) for outcome in metric.outcomes]].sum(axis=2)
        for metric in FAULT_METRICS.values()
    )
    return np.concatenate([(by_fault / carried).T for by_fault in lost])


def _can_fail(network: Network, experiment: Experiment) -> list[str]:
    kinds = experiment.settings.risks
    return [risk for risk, cut in links_by_risk(network).items() if cut and kind_of(risk) in kinds]
