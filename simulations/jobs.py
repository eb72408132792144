"""The one place where a run changes state.

The database is the queue: a run is a list of steps, and a worker takes the next step of the run
that has waited longest. The broker only wakes workers, so losing it, or a worker, loses nothing.
"""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import timedelta

import psutil
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Now
from django.utils import timezone

from . import notify
from .engine.audit import AuditReport
from .engine.errors import NetProtectError
from .engine.tally import Tally
from .health import this_host
from .models import Experiment, Frame, Network, Run, Step
from .packing import pack, unpack
from .version import VERSION

MAX_ATTEMPTS = 3
HEARTBEAT_SECONDS = 3
_SILENCE = timedelta(seconds=30)


class TooMuchWork(NetProtectError):
    """The user has queued as much as one user may."""


@dataclass(frozen=True)
class Outcome:
    """What a step hands in."""

    tally: Tally | None = None
    findings: object = None
    plan: tuple[bytes, AuditReport] | None = None
    """Packed, with its audit."""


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


def claim(cores: int) -> Step | None:
    """Take the next step for this process. A worker does at most `cores` long steps at once."""
    mine = {"host": this_host(), "worker": os.getppid(), "state": Step.State.RUNNING}
    while True:
        with transaction.atomic():
            waiting = Step.objects.filter(state=Step.State.WAITING)
            if Step.objects.filter(is_long=True, **mine).count() >= cores:
                waiting = waiting.filter(is_long=False)
            step = waiting.order_by(F("run__served").asc(nulls_first=True), "pk").first()
            if step is None:
                return None
            run = _lock(step.run_id)
            if run and waiting.filter(pk=step.pk).update(
                attempts=F("attempts") + 1, heartbeat=Now(), process=os.getpid(), **mine
            ):
                run.state, run.served = Run.State.RUNNING, timezone.now()
                run.started = run.started or run.served
                _save(run)
                return Step.objects.select_related("run__version", "run__experiment").get(
                    pk=step.pk
                )


def _held(step: Step) -> QuerySet[Step]:
    """The step, unless it was cancelled or given to another process since it was claimed."""
    return Step.objects.filter(pk=step.pk, state=Step.State.RUNNING, attempts=step.attempts)


def beat(step: Step) -> bool:
    """Says whether the step is still wanted."""
    return bool(_held(step).update(heartbeat=Now()))


@transaction.atomic
def report(step: Step, progress: float, message: str = "", findings: object = None) -> bool:
    """Record how far a step is. Says whether it is still wanted."""
    run = _lock(step.run_id)
    if not run or not _held(step).update(progress=progress, heartbeat=Now()):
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
    if not run or not _held(step).update(state=Step.State.FINISHED, tally=tally):
        return
    if outcome.plan:
        run.plans.create(
            strategy=step.strategy, packed=outcome.plan[0], audit=asdict(outcome.plan[1])
        )
    if outcome.findings is not None:
        _keep_findings(run, step, outcome.findings)
    if outcome.tally:
        _sum_in_order(run, step.strategy)
    run.trials_done += step.trials
    run.revision += 1
    if run.trials_done == run.trials:
        _end(run, Run.State.DONE)
    else:
        run.message = ""
        _save(run)


def _keep_findings(run: Run, step: Step, findings: object) -> None:
    run.results.update_or_create(strategy=step.strategy, defaults={"findings": pack(findings)})
    run.revision += 1


def _sum_in_order(run: Run, strategy: str) -> None:
    result = run.results.get_or_create(strategy=strategy)[0]
    finished = run.steps.filter(strategy=strategy, state=Step.State.FINISHED)
    while (step := finished.filter(first_trial=result.trials).first()) and step.tally:
        tally = Tally.from_dict(unpack(step.tally))
        if result.tally:
            tally = Tally.from_dict(unpack(result.tally)).merged(tally)
        result.tally, result.trials = pack(tally.to_dict()), tally.trials
        result.save()
        step.delete()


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
            retry(step, "its process died, perhaps for lack of memory", counts=counts)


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
