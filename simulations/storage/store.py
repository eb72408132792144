"""Between the database and the engine's objects. What never changes is cached.

Whatever here finds that it has something large to load first leaves the web process; see `helpers`.
"""

import threading
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db import transaction

from .. import models
from ..engine.audit import AuditReport
from ..engine.comparison import Comparison
from ..engine.experiment import Experiment
from ..engine.failures import FailureModel, failure_model
from ..engine.footprint import network_footprint
from ..engine.network import Network
from ..engine.plan import AnyPlan, Plan
from ..engine.planning import Milestone, Optimization
from ..engine.tally import Tally
from ..engine.weak_spots import WeakSpots, find_weak_spots
from ..formats import network_from_dict
from ..system import helpers
from .memo import Memo
from .packing import pack, unpack
from .plan_pieces import Packed, plan_as_json, unpack_plan

LIGHT_BYTES = 3_000_000
"""What takes no more than this is loaded in about a tenth of a second."""
_LIGHT_PACKED_BYTES = 100_000
_LIGHT_ROUTERS = 60
_T = TypeVar("_T")
_memo = Memo()


def kept(version: models.Version, key: Hashable, size: int, load: Callable[[], _T]) -> _T:
    """Something of about `size` bytes that follows from a version, and so never changes."""
    if size > LIGHT_BYTES:
        helpers.step_aside(version.network_id)
    # The time of creation tells a reused primary key apart.
    return _memo.get((version.pk, version.created, key), size, load)


def kept_routing(version: models.Version, key: Hashable, load: Callable[[Network], _T]) -> _T:
    """`kept`, for what goes through every pair of routers: that takes longer than its size says."""
    if version.node_count > _LIGHT_ROUTERS:
        helpers.step_aside(version.network_id)
    size = footprint_of(version, is_routed=True)
    return kept(version, key, size, lambda: load(network_of(version)))


def footprint_of(version: models.Version, *, is_routed: bool = False) -> int:
    counts = version.node_count, version.link_count, version.demand_count
    return network_footprint(*counts, is_routed=is_routed)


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


def save_once(run: models.Run, network: Network, note: str) -> models.Version:
    """What a run has made, as a new version of its network. A second call gives the same one."""
    before, stored = run.version, models.Run.objects.filter(pk=run.pk)
    with transaction.atomic():
        # The update locks the row, so a double click saves once.
        stored.update(kind=run.kind)
        parameters = stored.get().parameters
        if number := parameters.get("saved_as"):
            return before.network.versions.get(number=number)
        version = add_version(before.network, network, note, before.assumptions)
        stored.update(parameters=parameters | {"saved_as": version.number})
    return version


def network_of(version: models.Version) -> Network:
    def load() -> Network:
        return network_from_dict(unpack(models.VersionDocument.objects.get(pk=version.pk).packed))

    return kept(version, "network", footprint_of(version), load)


def weak_spots_of(version: models.Version) -> WeakSpots:
    network, size = network_of(version), footprint_of(version) // 10
    return kept(version, "weak spots", size, lambda: find_weak_spots(network))


def experiment_of(run: models.Run) -> Experiment:
    return Experiment.from_dict(run.experiment.document)


def network_as_run(run: models.Run) -> Network:
    return experiment_of(run).applied_to(network_of(run.version))


def is_estimated(run: models.Run) -> bool:
    """Whether its results rest on deduced demands."""
    if run.kind == models.Run.Kind.DEDUCTION:
        return True
    return experiment_of(run).traffic.is_estimated_on(network_of(run.version))


def audits_of(run: models.Run) -> dict[str, AuditReport]:
    """By strategy, for those whose plan is ready, in the experiment's order."""
    stored = dict(run.plans.values_list("strategy", "audit"))
    names = [name for name in run.experiment.document["strategies"] if name in stored]
    return {name: AuditReport(**stored[name] | {"findings": ()}) for name in names}


def _plan_footprint(run: models.Run, strategy: str) -> int:
    return run.plans.values_list("footprint", flat=True).get(strategy=strategy)


def _packed_plan(run: models.Run, strategy: str) -> tuple[Packed, list[Packed]]:
    # The pieces first: if the run is deleted meanwhile, the plan is then missing, not empty.
    pieces = models.PlanPiece.objects.filter(plan__run=run, plan__strategy=strategy)
    packed: list[Packed] = list(pieces.order_by("index").values_list("packed", flat=True))
    return run.plans.get(strategy=strategy).packed, packed


def plan_json(run: models.Run, strategy: str) -> bytes | Iterator[bytes]:
    """A plan's document. A large one comes in parts, as it could be larger than the memory."""
    if _plan_footprint(run, strategy) <= LIGHT_BYTES:
        return b"".join(plan_as_json(*_packed_plan(run, strategy)))
    helpers.step_aside()
    return plan_as_json(*_packed_plan(run, strategy))


class _LoadedPlan:
    def __init__(self, run: models.Run, strategy: str) -> None:
        self.plan = unpack_plan(*_packed_plan(run, strategy))
        self._model: FailureModel | None = None
        self._making = threading.Lock()

    def model(self) -> FailureModel:
        with self._making:
            self._model = self._model or failure_model(self.plan)
            return self._model


def _loaded(run: models.Run, strategy: str) -> _LoadedPlan:
    key, size = ("plan", run.pk, run.created, strategy), _plan_footprint(run, strategy)
    return kept(run.version, key, size, lambda: _LoadedPlan(run, strategy))


def recovery_of(run: models.Run, strategy: str) -> FailureModel:
    return _loaded(run, strategy).model()


def plan_of(run: models.Run, strategy: str) -> AnyPlan:
    return _loaded(run, strategy).plan


def leave_the_web_process(run: models.Run) -> None:
    """For work that is heavy on any run. A large one goes to the helper that has its plans."""
    is_large = run.plans.filter(footprint__gt=LIGHT_BYTES).exists()
    helpers.step_aside(run.version.network_id if is_large else None)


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
    if packed and len(packed) > _LIGHT_PACKED_BYTES:
        helpers.step_aside(run.version.network_id)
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
