"""Keeps a step's heartbeat going, and passes on its progress without slowing it."""

import logging
import threading
import time
from contextlib import suppress
from typing import Self

from django.db import DatabaseError, connection

from .. import jobs
from ..engine.warm import COMPILE_LOG
from ..models import Step

_REPORT_SECONDS = 0.3


class Unwanted(Exception):
    """The run was cancelled, or its step was given to another process."""


class Reporter(logging.Handler):
    """As a log handler, it shows on the run's page that the kernel is being compiled."""

    def __init__(self, step: Step) -> None:
        super().__init__()
        self._step = step
        self._over = threading.Event()
        self._reported = 0.0

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, daemon=True).start()
        COMPILE_LOG.addHandler(self)
        return self

    def __exit__(self, *error: object) -> None:
        COMPILE_LOG.removeHandler(self)
        self._over.set()

    def _beat(self) -> None:
        while not self._over.wait(jobs.HEARTBEAT_SECONDS):
            with suppress(DatabaseError):
                jobs.beat(self._step)
            connection.close()

    def emit(self, record: logging.LogRecord) -> None:
        jobs.report(self._step, 0, record.getMessage())

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._reported > _REPORT_SECONDS

    def progress(self, share: float, findings: object = None) -> None:
        """Raises `Unwanted` once the step should stop."""
        if self.is_due:
            if not jobs.report(self._step, share, findings=findings):
                raise Unwanted
            self._reported = time.monotonic()
