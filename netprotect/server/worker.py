"""A Celery worker with the kernel loaded before it forks."""

import logging
import os
import sys
import time
import warnings
from contextlib import suppress
from typing import Any, cast

from celery.exceptions import SecurityWarning
from celery.signals import heartbeat_sent, worker_ready, worker_shutting_down
from django.conf import settings
from django.db import DatabaseError, connection

from simulations.engine.warm import load_if_compiled
from simulations.system import health, notify
from simulations.tasks import STOP_SIGNAL

from ..celery import app
from .child import Child
from .database import is_migrated

_log = logging.getLogger(__name__)


def work(cores: int) -> int:
    # On a machine that also serves the pages, a click comes before a trial.
    os.nice(5)
    _wait_for_the_database()
    compiler = None
    if not load_if_compiled():
        compiler = Child(
            "compiler", [sys.executable, "-P", "-m", "netprotect", "compile", "--quiet"]
        )
        compiler.start(own_group=False)
    # Where Celery spawns its process, as on macOS, that reads the settings anew.
    settings.WORKER_CORES, os.environ["NETPROTECT_WORKER_CORES"] = cores, str(cores)
    heartbeat_sent.connect(lambda **_: health.mark_worker_alive(), weak=False)
    worker_ready.connect(lambda **_: notify.wake_workers(), weak=False)
    # Celery's warning is about unpickling as root. Messages here are JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    worker = app.Worker(
        hostname=f"netprotect-{os.getpid()}@{health.this_host()}",
        # The one task forks a process for each step.
        concurrency=1,
        pool_cls="prefork",
        loglevel="WARNING",
        without_gossip=True,
        without_mingle=True,
        quiet=True,
    )

    def stop_the_task(**_: object) -> None:
        for process in cast(Any, worker.pool).info["processes"]:
            with suppress(ProcessLookupError):
                os.kill(process, STOP_SIGNAL)

    worker_shutting_down.connect(stop_the_task)
    try:
        worker.start()
    finally:
        if compiler:
            compiler.stop()
    return int(worker.exitcode or 0)


def _wait_for_the_database() -> None:
    while True:
        try:
            if is_migrated():
                return
            _log.warning("Waiting for `netprotect serve` to bring the database up to date.")
        except DatabaseError as error:
            _log.warning("Waiting for the database: %s", error)
        finally:
            connection.close()
        time.sleep(2)
