"""Decides which steps a worker does, and watches over the processes that do them.

It computes nothing itself, so whatever a step is doing, its heartbeat goes on, a cancel ends it,
and another run can start beside it. It knows nothing of the kinds of run.
"""

import logging
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from multiprocessing.connection import wait

from django.db import DatabaseError, InterfaceError, connection

from .. import machine
from ..runs import jobs
from .process import StepProcess

EXTRA_PLACES = 6
"""How many more runs than cores a worker does side by side. One more place is for small runs."""
_SMALL_SECONDS = 5
"""A run is small until it has had this long."""
_SPARE_PLACE_SECONDS = 1
_STEP_SECONDS = 2
_LONGEST_STEP_HOURS = 6
_LOOK_SECONDS = 0.2
_BEAT_SECONDS = 2
_LEAST_FREE_MEMORY = 0.25
_log = logging.getLogger(__name__)


@dataclass
class _Account:
    """What a run has been measured to take on this worker."""

    seconds: float = 0
    seconds_a_trial: dict[str, float] = field(default_factory=dict)

    @property
    def is_small(self) -> bool:
        return self.seconds < _SMALL_SECONDS

    def trials_a_step(self, strategy: str) -> int:
        pace = self.seconds_a_trial.get(strategy)
        return max(int(_STEP_SECONDS / pace), 1) if pace else 1


@dataclass
class _Watch:
    """What was last seen of a step."""

    beaten: float
    processor_seconds: float
    progress: float = 0
    was_unwanted: bool = False


class Dispatcher:
    def __init__(self, cores: int) -> None:
        self._cores, self._places = cores, cores + EXTRA_PLACES
        self._busy: dict[StepProcess, _Watch] = {}
        self._idle: list[StepProcess] = []
        self._accounts: dict[int, _Account] = defaultdict(_Account)
        self._charged = time.monotonic()

    def run(self, stopping: threading.Event) -> None:
        """Until there is nothing left to do, or the worker is told to stop."""
        try:
            while not stopping.is_set():
                try:
                    self._collect()
                    self._watch()
                    self._hand_out()
                except (DatabaseError, InterfaceError) as error:
                    _log.warning("Could not reach the database: %s", error)
                    connection.close()
                    time.sleep(1)
                if not self._busy:
                    return
                wait([process.pipe for process in self._busy], _LOOK_SECONDS)
        finally:
            self._dismiss_idle()
            for process in list(self._busy):
                self._put_back(process)

    def _collect(self) -> None:
        now = time.monotonic()
        for process in list(self._busy):
            step, account = process.step, self._accounts[process.run_id]
            assert step is not None
            account.seconds += now - max(self._charged, process.started)
            if not process.pipe.poll():
                continue
            if process.has_died():
                self._kill(process)
                jobs.retry(step, jobs.DIED)
            else:
                account.seconds_a_trial[step.strategy] = (now - process.started) / step.trials
                del self._busy[process]
                self._idle.append(process)
        self._charged = now

    def _watch(self) -> None:
        now = time.monotonic()
        wanted = jobs.progress_of([process.step for process in self._busy if process.step])
        for process, seen in list(self._busy.items()):
            step = process.step
            assert step is not None
            if step.pk not in wanted:
                # At first sight, it may just have been handed in.
                if seen.was_unwanted:
                    self._kill(process)
                seen.was_unwanted = True
            elif now - process.started > 3600 * _LONGEST_STEP_HOURS:
                self._kill(process)
                jobs.fail(step, f"A step of {step.strategy} took over {_LONGEST_STEP_HOURS} hours.")
            elif now - seen.beaten >= _BEAT_SECONDS:
                used = process.processor_seconds()
                is_silent = wanted[step.pk] == seen.progress and used > seen.processor_seconds
                progress = jobs.beat(step, creep=is_silent)
                self._busy[process] = _Watch(now, used, progress)
            if process in self._busy and not self._accounts[process.run_id].is_small:
                process.give_way()

    def _hand_out(self) -> None:
        while waiting := jobs.waiting_runs():
            run_id = min(waiting, key=lambda key: self._rank(key, waiting[key]))
            if not self._make_room(run_id, is_under_way=waiting[run_id] > 0):
                break
            process = next((idle for idle in self._idle if idle.run_id == run_id), None)
            if process is None:
                self._idle.append(process := StepProcess(run_id))
            if step := jobs.claim(run_id, process.pid, self._accounts[run_id].trials_a_step):
                self._idle.remove(process)
                self._busy[process] = _Watch(time.monotonic(), process.processor_seconds())
                process.start(step)
        self._dismiss_idle()

    def _rank(self, run_id: int, steps_running: int) -> tuple[float, ...]:
        """The run with fewest processes, then least time, then a process ready, then the newest."""
        turns = self._accounts[run_id].seconds // _SMALL_SECONDS
        return steps_running, turns, all(idle.run_id != run_id for idle in self._idle), -run_id

    def _make_room(self, run_id: int, *, is_under_way: bool) -> bool:
        if len(self._busy) < self._cores:
            return True
        if is_under_way:
            return False
        if not self._accounts[run_id].is_small:
            memory = machine.memory()
            has_memory = memory.available > _LEAST_FREE_MEMORY * memory.total
            return has_memory and len(self._busy) < self._places
        if len(self._busy) <= self._places:
            return True
        # The latest step has the place of the small runs. It loses that if it stays too long.
        latest = max(self._busy, key=lambda process: process.started)
        if time.monotonic() - latest.started < _SPARE_PLACE_SECONDS:
            return False
        # Long runs that were queued before it look small too, and would take turns to put it out.
        if run_id < latest.run_id and self._accounts[latest.run_id].is_small:
            return False
        self._put_back(latest)
        return True

    def _put_back(self, process: StepProcess) -> None:
        assert process.step is not None
        self._kill(process)
        jobs.retry(process.step, "", counts=False)

    def _kill(self, process: StepProcess) -> None:
        del self._busy[process]
        process.kill()

    def _dismiss_idle(self) -> None:
        while self._idle:
            self._idle.pop().kill()
