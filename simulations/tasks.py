"""The Celery task: do one step of some run."""

import logging

from celery import shared_task
from django.conf import settings

from . import jobs, notify
from .engine.errors import NetProtectError
from .work import perform
from .work.reporter import Reporter, Unwanted

_log = logging.getLogger(__name__)


@shared_task(name=notify.WORK_TASK, acks_late=True)
def work() -> None:
    jobs.requeue_dead()
    step = jobs.claim(getattr(settings, "WORKER_CORES", 1))
    if step is None:
        return
    try:
        with Reporter(step) as reporter:
            jobs.finish(step, perform(step, reporter))
    except Unwanted:
        pass
    except NetProtectError as error:
        jobs.fail(step, str(error))
    except Exception as error:
        _log.exception("Run %s crashed in %s", step.run_id, step)
        jobs.retry(step, f"it crashed with {type(error).__name__}; the worker's log has the rest")
    notify.wake_workers()
