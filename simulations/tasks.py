"""The Celery task: do steps until none is waiting."""

import signal
import threading

from celery import shared_task
from celery.signals import worker_process_init
from django.conf import settings

from .engine.warm import load_if_compiled
from .runs import jobs
from .system import notify
from .work.dispatcher import Dispatcher

STOP_SIGNAL = signal.SIGUSR2
"""Has the task put its steps back, and return."""
_stopping = threading.Event()


@worker_process_init.connect
def _listen(**_: object) -> None:
    signal.signal(STOP_SIGNAL, lambda *_: _stopping.set())


@shared_task(name=notify.WORK_TASK, acks_late=True)
def work() -> None:
    jobs.requeue_dead()
    # So that each step's process inherits it.
    load_if_compiled()
    Dispatcher(settings.WORKER_CORES).run(_stopping)
