"""The one place where a run changes state.

The database is the queue: a run is a list of steps, which workers claim. The broker only wakes
workers, so losing it, or a worker, loses nothing.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import timedelta

import psutil
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Now
from django.utils import timezone

from ..engine.audit import AuditReport
from ..engine.errors import NetProtectError
from ..engine.tally import Tally
from ..models import Experiment, Frame, Network, Run, Step
from ..storage.packing import pack, unpack
from ..storage.plan_pieces import PackedPlan
from ..system import notify
from ..system.health import this_host
from ..version import VERSION

MAX_ATTEMPTS = 3
DIED = "its process died, perhaps for lack of memory"
_CREEP = 0.001
_SILENCE = timedelta(seconds=30)


class TooMuchWork(NetProtectError):
    """The user has queued as much as one user may."""


@dataclass(frozen=True)
class Outcome:
    """What a step hands in."""

    tally: Tally | None = None
    findings: object = None
    plan: tuple[PackedPlan, AuditReport] | None = None
    trials: Sequence[Tally] = ()
    """In place of `tally`, from a step that was cut from its batch: one for each trial."""


@transaction.atomic
def launch(run: Run, steps: Sequence[Step]) -> Run:
    _check_cap(run)
    run.trials, run.software = sum(step.trials for step in steps), VERSION
    run.save()
    for step in steps:
        step.run = run
    Step.objects.bulk_create(steps)
    transaction.on_commit(lambda: notify.wake_workers(len(steps)))
    return run


def _check_cap(run: Run) -> None:
    User.objects.select_for_update(no_key=True).get(pk=run.started_by_id)
    active = Run.objects.filter(started_by=run.started_by, state__in=Run.ACTIVE)
    if active.count() >= settings.MAX_ACTIVE_RUNS:
        raise TooMuchWork(
            f"You have {settings.MAX_ACTIVE_RUNS} runs queued or running, which is the limit. "
            "Wait for one to finish, or cancel one."
        )
    queued = active.aggregate(size=Sum("size"))["size"] or 0
    if queued + run.size > settings.MAX_QUEUED_DEMANDS:
        beside = f" beside the {queued:,} that you have queued" if queued else ""
        raise TooMuchWork(
            f"This run would place {run.size:,} demands (demands × trials × strategies){beside}. "
            f"The limit for one user is {settings.MAX_QUEUED_DEMANDS:,}."
        )


@transaction.atomic
def cancel(run: Run) -> None:
    if locked := _lock(run.pk):
        _end(locked, Run.State.CANCELLED)


@transaction.atomic
def delete(doomed: Run | Network) -> None:
    """With everything that hangs on it, even while workers are adding to that."""
    own = (
        Q(version__network=doomed)
        if isinstance(doomed, Network)
        else Q(pk=doomed.pk) | Q(parent=doomed)
    )
    for key in (
        Run.objects.filter(own, state__in=Run.ACTIVE).order_by("pk").values_list("pk", flat=True)
    ):
        _lock(key)
    doomed.delete()
    Experiment.objects.filter(runs=None).delete()


def waiting_runs() -> dict[int, int]:
    """The runs that have a step waiting, each with the number of its steps that are running."""
    has_step = Exists(Step.objects.filter(run=OuterRef("pk"), state=Step.State.WAITING))
    waiting = Run.objects.filter(has_step, state__in=Run.ACTIVE).values_list("pk", flat=True)
    running = Step.objects.filter(state=Step.State.RUNNING).values_list("run").annotate(Count("pk"))
    counts = dict(running)
    return {key: counts.get(key, 0) for key in waiting}


@transaction.atomic
def claim(run_id: int, process: int, most_trials: Callable[[str], int]) -> Step | None:
    """Take a run's next step for a child of this process, cut to `most_trials(strategy)`."""
    run, waiting = _lock(run_id), Step.objects.filter(run=run_id, state=Step.State.WAITING)
    step = waiting.order_by("first_trial", "pk").first()
    if run is None or step is None:
        return None
    if step.trials > (trials := most_trials(step.strategy)):
        step.batch = step.first_trial if step.batch is None else step.batch
        run.steps.create(
            strategy=step.strategy,
            batch=step.batch,
            first_trial=step.first_trial + trials,
            trials=step.trials - trials,
        )
        step.trials = trials
    step.state, step.attempts, step.heartbeat = Step.State.RUNNING, step.attempts + 1, Now()
    step.host, step.worker, step.process = this_host(), os.getppid(), process
    step.save()
    run.state, run.started = Run.State.RUNNING, run.started or timezone.now()
    _save(run)
    return Step.objects.select_related("run__version", "run__experiment").get(pk=step.pk)


def _held(step: Step) -> QuerySet[Step]:
    """The step, unless it was cancelled or given to another process since it was claimed."""
    return Step.objects.filter(pk=step.pk, state=Step.State.RUNNING, attempts=step.attempts)


def progress_of(steps: Sequence[Step]) -> dict[int, float]:
    """By key, for those of the steps that are still wanted."""
    attempts = {step.pk: step.attempts for step in steps}
    running = Step.objects.filter(pk__in=attempts, state=Step.State.RUNNING)
    found = running.values_list("pk", "attempts", "progress")
    return {key: progress for key, attempt, progress in found if attempt == attempts[key]}


def beat(step: Step, *, creep: bool) -> float:
    """Returns its progress. With `creep`, for work that cannot say how far it is, that moves."""
    _advance(step, _CREEP if creep else 0)
    if creep:
        notify.changed(notify.run_group(step.run_id))
    return progress_of([step]).get(step.pk, 0)


def _advance(step: Step, share: float) -> bool:
    progress = F("progress") + (1 - F("progress")) * share
    return bool(_held(step).update(progress=progress, heartbeat=Now()))


@transaction.atomic
def report(step: Step, advance: float, message: str = "", findings: object = None) -> bool:
    """Record that a step has done a share of what it had left. Says whether it is still wanted."""
    run = _lock(step.run_id)
    if not run or not _advance(step, advance):
        return False
    if findings is not None:
        _keep_findings(run, step, findings)
    run.message = message
    _save(run)
    return True


@transaction.atomic
def record(step: Step, frames: Sequence[Frame]) -> None:
    if _lock(step.run_id):
        # An earlier attempt at the step may have stored the very same frames.
        Frame.objects.bulk_create(frames, ignore_conflicts=True)


@transaction.atomic
def finish(step: Step, outcome: Outcome) -> None:
    run = _lock(step.run_id)
    tally = pack(outcome.tally.to_dict()) if outcome.tally else None
    if outcome.trials:
        tally = pack([trial.to_dict() for trial in outcome.trials])
    if not run or not _held(step).update(state=Step.State.FINISHED, tally=tally):
        return
    if outcome.plan:
        _keep_plan(run, step, *outcome.plan)
    if outcome.findings is not None:
        _keep_findings(run, step, outcome.findings)
    if tally:
        _sum_in_order(run, step.strategy)
    run.trials_done += step.trials
    run.revision += 1
    if run.trials_done == run.trials:
        _end(run, Run.State.DONE)
    else:
        run.message = ""
        _save(run)


def _keep_plan(run: Run, step: Step, plan: PackedPlan, audit: AuditReport) -> None:
    stored = run.plans.create(
        strategy=step.strategy, packed=plan.head, footprint=plan.footprint, audit=asdict(audit)
    )
    for index, packed in enumerate(plan.pieces):
        stored.pieces.create(index=index, packed=packed)


def _keep_findings(run: Run, step: Step, findings: object) -> None:
    run.results.update_or_create(strategy=step.strategy, defaults={"findings": pack(findings)})
    run.revision += 1


def _sum_in_order(run: Run, strategy: str) -> None:
    result = run.results.get_or_create(strategy=strategy)[0]
    finished = run.steps.filter(strategy=strategy, state=Step.State.FINISHED)
    while (step := finished.filter(first_trial=result.trials).first()) and step.tally:
        parts = run.steps.filter(pk=step.pk)
        if step.batch is None:
            tally = Tally.from_dict(unpack(step.tally))
        else:
            parts = run.steps.filter(strategy=strategy, batch=step.batch).order_by("first_trial")
            if parts.exclude(state=Step.State.FINISHED).exists():
                return
            stored = (trial for part in parts for trial in unpack(part.tally or b""))
            tally = Tally.of_trials([Tally.from_dict(trial) for trial in stored])
        if result.tally:
            tally = Tally.from_dict(unpack(result.tally)).merged(tally)
        result.tally, result.trials = pack(tally.to_dict()), tally.trials
        result.save()
        parts.delete()


@transaction.atomic
def fail(step: Step, message: str) -> None:
    """End the run for a cause that another attempt would meet too."""
    if (run := _lock(step.run_id)) and _held(step).exists():
        _end(run, Run.State.FAILED, message)


@transaction.atomic
def retry(step: Step, cause: str, *, counts: bool = True) -> None:
    """Queue a step again after a crash, or end its run if that keeps happening."""
    run = _lock(step.run_id)
    if not run or not _held(step).exists():
        return
    if counts and step.attempts >= MAX_ATTEMPTS:
        message = (
            f"The work on {step.strategy} was tried {MAX_ATTEMPTS} times and stopped: {cause}."
        )
        _end(run, Run.State.FAILED, message)
        return
    _held(step).update(state=Step.State.WAITING, progress=0, attempts=step.attempts - (not counts))
    if not run.steps.filter(state=Step.State.RUNNING).exists():
        run.state = Run.State.QUEUED
    _save(run)


def requeue_dead(*, counts: bool = True) -> None:
    """Take back the steps of the processes on this host that no longer exist."""
    for step in Step.objects.filter(state=Step.State.RUNNING, host=this_host()):
        if not _is_alive(step.process):
            retry(step, DIED, counts=counts)


def _is_alive(process: int) -> bool:
    try:
        return psutil.Process(process).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def watch() -> None:
    """Called every few seconds: takes back silent steps, and makes up for lost wake-ups."""
    for step in Step.objects.filter(state=Step.State.RUNNING, heartbeat__lt=Now() - _SILENCE):
        retry(step, "its worker stopped answering")
    if unfinished := Step.objects.exclude(state=Step.State.FINISHED).count():
        notify.wake_workers(min(unfinished, 4))


def _lock(run_id: int) -> Run | None:
    """The run, if it is active. Every change to a run or its steps takes this lock first."""
    return (
        Run.objects.select_for_update(no_key=True).filter(pk=run_id, state__in=Run.ACTIVE).first()
    )


def _end(run: Run, state: Run.State, message: str = "") -> None:
    run.state, run.message, run.finished = state, message, timezone.now()
    run.steps.all().delete()
    _save(run)


def _save(run: Run) -> None:
    run.save()
    transaction.on_commit(lambda: notify.changed(notify.run_group(run.pk)))
