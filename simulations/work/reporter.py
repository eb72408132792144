"""Passes on a step's progress without slowing it."""

import logging
import time
from typing import Self

from ..engine.interpreter import NOT_COMPILED
from ..engine.warm import COMPILE_LOG
from ..models import Step
from ..runs import jobs

_REPORT_SECONDS = 0.3
# Until it is handed in, some of a step is always left.
_MOST_PROGRESS = 0.99


class Unwanted(Exception):
    """The run was cancelled, or its step was given to another process."""


class Reporter(logging.Handler):
    """As a log handler, it shows on the run's page that the kernel is not compiled yet."""

    def __init__(self, step: Step) -> None:
        super().__init__()
        self._step = step
        self._reported = self._share = 0.0
        self._message = ""

    def __enter__(self) -> Self:
        COMPILE_LOG.addHandler(self)
        return self

    def __exit__(self, *error: object) -> None:
        COMPILE_LOG.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() != self._message:
            self._message = record.getMessage()
            jobs.report(self._step, 0, self._message)

    @property
    def _lasting_message(self) -> str:
        """Progress shows that a wait for the compiler is over."""
        return self._message if self._message == NOT_COMPILED else ""

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._reported > _REPORT_SECONDS

    def progress(self, share: float, findings: object = None) -> None:
        """`share` runs from 0 to 1. Raises `Unwanted` once the step should stop."""
        if self.is_due:
            share = max(_MOST_PROGRESS * min(share, 1), self._share)
            advance = (share - self._share) / (1 - self._share)
            if not jobs.report(self._step, advance, self._lasting_message, findings):
                raise Unwanted
            self._reported, self._share = time.monotonic(), share
