"""Between the database and the engine's objects. What never changes is cached."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from . import models
from .engine.audit import AuditReport
from .engine.comparison import Comparison
from .engine.experiment import Experiment
from .engine.failures import FailureModel, failure_model
from .engine.network import Network
from .engine.plan import AnyPlan, Plan
from .engine.planning import Milestone, Optimization
from .engine.tally import Tally
from .engine.weak_spots import WeakSpots, find_weak_spots
from .formats import network_from_dict
from .formats.plan_file import plan_from_dict
from .packing import pack, unpack


@transaction.atomic
def create_network(
    owner: User, network: Network, note: str, assumptions: Sequence[str] = ()
) -> models.Version:
    stored = models.Network.objects.create(owner=owner, name=network.name)
    return add_version(stored, network, note, assumptions)


def find_or_create_network(
    owner: User, network: Network, note: str, assumptions: Sequence[str] = ()
) -> models.Version:
    """For examples: one that is opened again, and was never edited, is not stored twice."""
    unedited = models.Version.objects.filter(network__owner=owner, note=note).exclude(
        network__versions__number=2
    )
    same = next((version for version in unedited if network_of(version) == network), None)
    return same or create_network(owner, network, note, assumptions)


def add_version(
    stored: models.Network, network: Network, note: str, assumptions: Sequence[str] = ()
) -> models.Version:
    packed = pack(network.to_dict())
    with transaction.atomic():
        # The update locks the row, so two saves cannot take the same number.
        models.Network.objects.filter(pk=stored.pk).update(name=network.name)
        version = stored.versions.create(
            number=stored.versions.count() + 1,
            note=note,
            assumptions=list(assumptions),
            node_count=len(network.nodes),
            link_count=len(network.links),
            srlg_count=len(network.srlgs),
            demand_count=len(network.demands),
            unit=network.unit,
        )
        models.VersionDocument.objects.create(version=version, packed=packed)
    return version


# Models are equal by primary key alone. The time of creation tells a reused key apart.
def network_of(version: models.Version) -> Network:
    return _network(version.pk, version.created)


@lru_cache(maxsize=8)
def _network(key: int, created: object) -> Network:
    return network_from_dict(unpack(models.VersionDocument.objects.get(pk=key).packed))


def weak_spots_of(version: models.Version) -> WeakSpots:
    return _weak_spots(version.pk, version.created)


@lru_cache(maxsize=64)
def _weak_spots(key: int, created: object) -> WeakSpots:
    return find_weak_spots(_network(key, created))


def experiment_of(run: models.Run) -> Experiment:
    return Experiment.from_dict(run.experiment.document)


def network_as_run(run: models.Run) -> Network:
    return experiment_of(run).applied_to(network_of(run.version))


def audits_of(run: models.Run) -> dict[str, AuditReport]:
    """By strategy, for those whose plan is ready, in the experiment's order."""
    stored = dict(run.plans.values_list("strategy", "audit"))
    names = [name for name in run.experiment.document["strategies"] if name in stored]
    return {name: AuditReport(**stored[name] | {"findings": ()}) for name in names}


def plan_document(run: models.Run, strategy: str) -> Any:
    return unpack(run.plans.get(strategy=strategy).packed)


def recovery_of(run: models.Run, strategy: str) -> FailureModel:
    return _recovery(run, run.created, strategy)


@lru_cache(maxsize=6)
def _recovery(run: models.Run, created: object, strategy: str) -> FailureModel:
    return failure_model(plan_of(run, strategy))


def plan_of(run: models.Run, strategy: str) -> AnyPlan:
    return _plan(run, run.created, strategy)


@lru_cache(maxsize=6)
def _plan(run: models.Run, created: object, strategy: str) -> AnyPlan:
    return plan_from_dict(plan_document(run, strategy), check_paths=False)


class Plans(Mapping[str, AnyPlan]):
    """A run's plans, each loaded when it is asked for."""

    def __init__(self, run: models.Run) -> None:
        self._run, self._names = run, list(audits_of(run))

    def __getitem__(self, strategy: str) -> AnyPlan:
        if strategy not in self._names:
            raise KeyError(strategy)
        return plan_of(self._run, strategy)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def comparison_of(run: models.Run) -> Comparison:
    """Of the trials finished so far. A strategy with none yet is left out."""
    experiment, network = experiment_of(run), network_of(run.version)
    stored = dict(run.results.values_list("strategy", "tally"))
    tallies = {
        name: Tally.from_dict(unpack(packed))
        for name in experiment.strategies
        if (packed := stored.get(name))
    }
    return Comparison.of(tallies, experiment, network)


def findings_of(run: models.Run) -> Any:
    """What an analysis or optimization has found so far, or None."""
    packed = run.results.values_list("findings", flat=True).first()
    return unpack(packed) if packed else None


def optimization_of(run: models.Run) -> Optimization:
    """Of a planner's run that is done."""
    found, [(strategy, audit)] = findings_of(run), audits_of(run).items()
    history = tuple(Milestone(*point) for point in found["history"])
    seconds, spare, bound = history[-1]
    plan = plan_of(run, strategy)
    assert isinstance(plan, Plan)
    return Optimization(
        plan=plan,
        audit=audit,
        spare=spare,
        lower_bound=bound,
        gap=history[-1].gap,
        shortest_spare=found["shortest_spare"],
        assumptions=tuple(found["assumptions"]),
        history=history,
        seconds=seconds,
    )
