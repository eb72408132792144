"""Checks a request for work and turns it into a run with steps. Nothing is stored if it fails."""

from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from . import jobs, models, store
from .engine.errors import InputError
from .engine.experiment import Experiment
from .engine.failures.reliability import Reliability
from .engine.failures.sweep import count_scenarios
from .models import Run, Step

MAX_SEQUENCES = 10_000
# Placing a demand costs about as much as the network has links. This many take a few seconds.
_LONG_STEP = 10_000_000


@transaction.atomic
def compare(
    user: User,
    version: models.Version,
    experiment: Experiment,
    study: tuple[models.Study, str | None] | None = None,
) -> Run:
    network = store.network_of(version)
    demands = experiment.traffic.count_on(network)
    run = Run(
        kind=Run.Kind.COMPARISON,
        version=version,
        experiment=models.Experiment.objects.create(document=experiment.to_dict()),
        started_by=user,
        size=demands * experiment.trials * len(experiment.strategies),
    )
    if study:
        run.study, run.parameters = study[0], {"case": study[1]}
    steps = [
        Step(**batch._asdict(), is_long=batch.trials * demands * len(network.links) > _LONG_STEP)
        for batch in experiment.batches(network)
    ]
    return jobs.launch(run, steps)


def again(user: User, run: Run) -> Run:
    """The same comparison, on the same version of the network."""
    if run.kind != Run.Kind.COMPARISON:
        raise InputError(f"run {run.pk} is not a comparison; start it anew from its page")
    return compare(user, run.version, store.experiment_of(run))


def sweep(user: User, parent: Run, strategy: str, depth: int, sequences: int) -> Run:
    check_plan(parent, strategy)
    if not 1 <= sequences <= MAX_SEQUENCES:
        raise InputError(f"sequences: must be between 1 and {MAX_SEQUENCES:,}, not {sequences}")
    scenarios = count_scenarios(len(store.recovery_of(parent, strategy).risks()), depth)
    asked = {"depth": depth, "sequences": sequences}
    return _analyse(user, parent, Run.Kind.SWEEP, strategy, asked, is_long=scenarios > 50_000)


def availability(
    user: User, parent: Run, strategy: str, reliability: Reliability, target: float
) -> Run:
    check_plan(parent, strategy)
    if not 0 < target < 1:
        raise InputError("target: must be above 0% and below 100%")
    reliability.rates(store.network_of(parent.version))
    asked = {"reliability": asdict(reliability), "target": target}
    return _analyse(user, parent, Run.Kind.AVAILABILITY, strategy, asked, is_long=True)


def check_plan(run: Run, strategy: str) -> None:
    ready = list(store.audits_of(run))
    if strategy not in ready:
        have = f"it has plans for {', '.join(ready)}" if ready else "it has no plan yet"
        raise InputError(f"strategy: run {run.pk} has no plan for {strategy!r}; {have}")


def _analyse(
    user: User, parent: Run, kind: Run.Kind, strategy: str, asked: dict[str, Any], *, is_long: bool
) -> Run:
    run = Run(
        kind=kind,
        version=parent.version,
        experiment=parent.experiment,
        started_by=user,
        parent=parent,
        parameters={"strategy": strategy, **asked},
    )
    return jobs.launch(run, [Step(strategy=strategy, is_long=is_long)])
