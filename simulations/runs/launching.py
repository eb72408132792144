"""Checks a request for work and turns it into a run with steps. Nothing is stored if it fails."""

from dataclasses import asdict, replace
from math import ceil
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from .. import models
from ..engine import planning, tuning
from ..engine.check import Criteria, check_askable
from ..engine.deduction import check_deducible
from ..engine.errors import InputError
from ..engine.experiment import Experiment
from ..engine.failures.reliability import Reliability
from ..engine.failures.sweep import check_sweep
from ..engine.footprint import memory_needed
from ..engine.network import Network, check_quantity
from ..engine.risks import can_fail
from ..engine.strategies import ALL_STRATEGIES
from ..models import Run, Step
from ..storage import store
from . import jobs

MAX_SEQUENCES = 10_000
MAX_TIME_LIMIT = 3_600


def compare(
    user: User,
    version: models.Version,
    experiment: Experiment,
    study: models.Study | None = None,
    **parameters: object,
) -> Run:
    """`parameters` are a study's `case`, or the run that came `before` a proposal."""
    network = store.network_of(version)
    demands = experiment.traffic.count_on(network)
    _check_it_tells_something(network, experiment)
    check_it_fits(network, experiment)
    run = Run(
        kind=Run.Kind.COMPARISON,
        version=version,
        started_by=user,
        size=demands * experiment.trials * len(experiment.strategies),
        study=study,
        parameters=parameters,
    )
    steps = [Step(**batch._asdict()) for batch in experiment.batches(network)]
    return _launch(run, experiment, steps)


# The checks come before this, as on SQLite a transaction holds up everyone who writes.
@transaction.atomic
def _launch(run: Run, experiment: Experiment, steps: list[Step]) -> Run:
    run.experiment = models.Experiment.objects.create(document=experiment.to_dict())
    return jobs.launch(run, steps)


def check_it_fits(network: Network, experiment: Experiment) -> None:
    for strategy, needed in memory_needed(network, experiment).items():
        if (megabytes := ceil(needed / 1e6)) > settings.MAX_PLAN_MB:
            raise InputError(
                f"demands: the {strategy} plan of {experiment.traffic.count_on(network):,} demands "
                f"on this network would take about {megabytes:,} MB of memory, and this server "
                f"allows {settings.MAX_PLAN_MB:,} MB (NETPROTECT_MAX_PLAN_MB)"
            )


def _check_it_tells_something(network: Network, experiment: Experiment) -> None:
    traffic = experiment.traffic
    experiment.check_on(network)
    if not can_fail(network, experiment.settings.risks):
        raise InputError("risks: the network has none of these, so nothing would be protected")
    if not any(ALL_STRATEGIES[name].limits_length for name in experiment.strategies):
        for name in ("max_backup_hops", "max_backup_km"):
            if getattr(experiment.settings, name):
                raise InputError(f"{name.replace('_', ' ')}: choose a lean strategy to keep to it")
    if traffic.warm_up and traffic.count_on(network) <= traffic.warm_up:
        raise InputError(
            f"offered load: blocking is counted after the first {traffic.warm_up:,} demands, "
            "so offer more than that"
        )


def again(user: User, run: Run) -> Run:
    """The same comparison, on the same version of the network."""
    if run.kind != Run.Kind.COMPARISON:
        raise InputError(f"run {run.pk} is not a comparison; start it anew from its page")
    return compare(user, run.version, store.experiment_of(run))


def sweep(user: User, parent: Run, strategy: str, depth: int, sequences: int) -> Run:
    check_plan(parent, strategy)
    if not 1 <= sequences <= MAX_SEQUENCES:
        raise InputError(f"sequences: must be between 1 and {MAX_SEQUENCES:,}, not {sequences}")
    check_sweep(store.recovery_of(parent, strategy), depth)
    asked = {"depth": depth, "sequences": sequences}
    return _analyse(user, parent, Run.Kind.SWEEP, strategy, asked)


def availability(
    user: User, parent: Run, strategy: str, reliability: Reliability, target: float
) -> Run:
    check_plan(parent, strategy)
    if not 0 < target < 1:
        raise InputError("target: must be above 0% and below 100%")
    reliability.rates(store.network_of(parent.version))
    asked = {"reliability": asdict(reliability), "target": target}
    return _analyse(user, parent, Run.Kind.AVAILABILITY, strategy, asked)


def optimize(user: User, version: models.Version, experiment: Experiment, time_limit: float) -> Run:
    _check_time_limit(time_limit)
    planning.check_optimizable(store.network_of(version), experiment)
    _check_it_tells_something(store.network_of(version), experiment)
    check_it_fits(store.network_of(version), experiment)
    run = Run(
        kind=Run.Kind.OPTIMIZATION,
        version=version,
        started_by=user,
        parameters={"time_limit": time_limit},
    )
    return _launch(run, experiment, [Step(strategy=experiment.strategies[0])])


def _check_time_limit(seconds: float) -> None:
    if not 0 < seconds <= MAX_TIME_LIMIT:
        raise InputError(f"time limit: must be above 0 and at most {MAX_TIME_LIMIT:,} seconds")


def fix(
    user: User,
    version: models.Version,
    experiment: Experiment,
    rules: tuning.TuningRules,
    reserved: str,
    module: float | None,
) -> Run:
    """`reserved` and `module` are for the options that the tuned metrics are set beside."""
    _check_time_limit(rules.time_limit)
    network = experiment.applied_to(store.network_of(version))
    tuning.check_tunable(network, experiment, rules)
    tuning.check_options(experiment, reserved, module)
    check_it_fits(network, replace(experiment, strategies=(experiment.strategies[0], reserved)))
    asked: dict[str, Any] = {"rules": asdict(rules), "reserved": reserved}
    asked["module"] = module or tuning.usual_module(network)
    run = Run(kind=Run.Kind.FIX, version=version, started_by=user, parameters=asked)
    return _launch(run, experiment, [Step(strategy=experiment.strategies[0])])


def deduce(user: User, version: models.Version) -> Run:
    check_deducible(store.network_of(version))
    run = Run(kind=Run.Kind.DEDUCTION, version=version, started_by=user)
    return _launch(run, Experiment(strategies=("igp",), trials=1), [Step(strategy="igp")])


def check(
    user: User,
    version: models.Version,
    experiment: Experiment,
    criteria: Criteria,
    baseline: models.Version | None,
) -> Run:
    networks = [store.network_of(each) for each in (version, baseline) if each]
    check_askable(networks[0], experiment, criteria, networks[1] if baseline else None)
    for network in networks:
        check_it_fits(network, experiment)
    run = Run(
        kind=Run.Kind.CHECK,
        version=version,
        started_by=user,
        size=sum(len(network.demands) for network in networks),
        parameters={"criteria": asdict(criteria), "baseline": baseline.pk if baseline else None},
    )
    return _launch(run, experiment, [Step(strategy=experiment.strategies[0])])


def purchases(user: User, parent: Run, strategy: str, module: float) -> Run:
    check_plan(parent, strategy)
    check_quantity(module, "module")
    if parent.kind != Run.Kind.COMPARISON:
        raise InputError(
            "what to buy is worked out for a comparison's plan, not the planner's or a fix's"
        )
    return _analyse(user, parent, Run.Kind.PURCHASES, strategy, {"module": module})


def try_purchases(user: User, analysis: Run, *, new_links: bool) -> Run:
    """Save a proposal as a new version of its network, and offer that the same demands."""
    if analysis.kind != Run.Kind.PURCHASES or analysis.state != Run.State.DONE:
        raise InputError(f"run {analysis.pk} has no proposal to apply")
    network, experiment = planning.proposal(
        store.network_as_run(analysis),
        store.experiment_of(analysis),
        planning.Purchases.from_dict(store.findings_of(analysis)),
        upgrades=True,
        new_links=new_links,
    )
    before, bought = analysis.version, "new links and upgrades" if new_links else "upgrades"
    note = f"Version {before.number} with the {bought} for run {analysis.parent_id}, by {user}."
    with transaction.atomic():
        version = store.add_version(before.network, network, note, before.assumptions)
        return compare(user, version, experiment, before=analysis.parent_id)


def check_plan(run: Run, strategy: str) -> None:
    ready = list(store.audits_of(run))
    if strategy not in ready:
        have = f"it has plans for {', '.join(ready)}" if ready else "it has none"
        raise InputError(f"strategy: run {run.pk} has no plan for {strategy!r}; {have}")


def _analyse(user: User, parent: Run, kind: Run.Kind, strategy: str, asked: dict[str, Any]) -> Run:
    run = Run(
        kind=kind,
        version=parent.version,
        experiment=parent.experiment,
        started_by=user,
        parent=parent,
        parameters={"strategy": strategy, **asked},
    )
    return jobs.launch(run, [Step(strategy=strategy)])
