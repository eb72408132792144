"""A forked process that does steps of one run, and can be killed in the middle of any."""

import logging
import os
import signal
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NoReturn

import psutil
from django.db import connection

from .. import machine
from ..engine.errors import NetProtectError
from ..engine.interpreter import interpreting
from ..models import Step
from ..runs import jobs
from . import perform
from .reporter import Reporter, Unwanted

_BACKGROUND_NICENESS = 10
_log = logging.getLogger(__name__)


class StepProcess:
    def __init__(self, run_id: int) -> None:
        self.run_id = run_id
        self.step: Step | None = None
        self.started = 0.0
        """When it was given its step."""
        self.pipe, theirs = Pipe()
        # Neither kind of database connection survives a fork.
        connection.close()
        parent, self.pid = os.getpid(), os.fork()
        if self.pid == 0:
            _serve(theirs, parent)
        theirs.close()
        self._process = psutil.Process(self.pid)

    def start(self, step: Step) -> None:
        self.step, self.started = step, time.monotonic()
        with suppress(OSError):
            self.pipe.send(step)

    def has_died(self) -> bool:
        """Once `pipe` is ready: whether that is because it died, and not because it is done."""
        try:
            self.pipe.recv()
        except (EOFError, OSError):
            return True
        return False

    def processor_seconds(self) -> float:
        with suppress(psutil.Error):
            return sum(self._process.cpu_times()[:2])
        return 0

    def give_way(self) -> None:
        """Leave the processor to small runs, whenever they want it."""
        with suppress(psutil.Error):
            self._process.nice(max(self._process.nice(), _BACKGROUND_NICENESS))

    def kill(self) -> None:
        with suppress(psutil.Error):
            for child in self._process.children(recursive=True):
                child.kill()
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        self.pipe.close()


def _serve(pipe: Connection, parent: int) -> NoReturn:
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
        machine.be_killed_first()
        with interpreting():
            while True:
                _do(pipe.recv())
                pipe.send(None)
    except (EOFError, BrokenPipeError):
        pass
    except Exception as error:
        _log.warning("Could not hand in a step: %s", error)
    finally:
        os._exit(1)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def _do(step: Step) -> None:
    try:
        with Reporter(step) as reporter:
            jobs.finish(step, perform(step, reporter))
    except Unwanted:
        pass
    except NetProtectError as error:
        jobs.fail(step, str(error))
    except MemoryError as error:
        # Storing the message takes memory too, which the step's own variables still hold.
        traceback.clear_frames(error.__traceback__)
        jobs.fail(step, f"The worker ran out of memory on {step.strategy}. Try fewer demands.")
    except Exception as error:
        _log.exception("Run %s crashed in %s", step.run_id, step)
        connection.close()
        jobs.retry(step, f"it crashed with {type(error).__name__}; the worker's log has the rest")
