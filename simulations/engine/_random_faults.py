"""Fails random risks after a trial, and counts what each protection class loses."""

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .experiment import Experiment
from .failures import OUTCOMES, FailureModel
from .metrics import FAULT_METRICS
from .network import Network
from .risks import kind_of, links_by_risk
from .traffic import FAULT_STREAM, random_stream


def check_faults(network: Network, experiment: Experiment) -> None:
    if experiment.faults and experiment.faults > (count := len(_can_fail(network, experiment))):
        raise InputError(
            f"faults: {experiment.faults} were asked for, but network {network.name!r} has only "
            f"{count} risks of the chosen kinds"
        )


def losses_under_faults(
    model: FailureModel, experiment: Experiment, trial: int
) -> dict[str, NDArray[np.float64]]:
    """By `metric:class`, after each fault. All strategies meet the same faults."""
    risks = _can_fail(model.plan.network, experiment)
    order = random_stream(experiment.seed, trial, FAULT_STREAM).permutation(len(risks))
    faults = [risks[index] for index in order[: experiment.faults]]
    counts = model.losses([faults[: done + 1] for done in range(len(faults))]).counts
    shares = {}
    for metric in FAULT_METRICS.values():
        lost = counts[:, :, [OUTCOMES.index(outcome) for outcome in metric.outcomes]].sum(axis=2)
        for name, by_fault, carried in zip(
            model.classes, lost.T, model.carried_by_class, strict=True
        ):
            shares[f"{metric.name}:{name}"] = by_fault / (carried or np.nan)
    return shares


def _can_fail(network: Network, experiment: Experiment) -> list[str]:
    kinds = experiment.settings.risks
    return [risk for risk, cut in links_by_risk(network).items() if cut and kind_of(risk) in kinds]
