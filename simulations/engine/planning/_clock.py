"""Keeps the planner's work within its time, and its caller informed."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from time import monotonic
from typing import TypeVar

_REPORT_EVERY = 0.4
_Result = TypeVar("_Result")


class Clock:
    def __init__(
        self, limit: float, report: Callable[[], object], timer: Callable[[], float] | None = None
    ) -> None:
        """The limit is in the seconds of `timer`, by default those that pass."""
        self.limit, self._report, self._timer = limit, report, timer or monotonic
        self._start, self._reported = self._timer(), monotonic()

    @property
    def seconds(self) -> float:
        return self._timer() - self._start

    @property
    def left(self) -> float:
        return self.limit - self.seconds

    def tick(self) -> None:
        """Report if it is time to. That may raise, which cancels the work."""
        if monotonic() - self._reported >= _REPORT_EVERY:
            self._report()
            self._reported = monotonic()

    def run(self, steps: Iterable[None], share: float = 1) -> None:
        """Take steps until there are no more, or a share of the time left is gone."""
        until = self.seconds + share * self.left
        if self.left <= 0:
            return
        for _ in steps:
            self.tick()
            if self.seconds >= until:
                return

    def wait_for(
        self, work: Callable[[], _Result], cancel: Callable[[], object] | None = None
    ) -> _Result:
        """Do work that cannot stop to report in a thread of its own, and report from this one."""
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(work)
            try:
                while wait([running], timeout=0.05).not_done:
                    self.tick()
            finally:
                if cancel:
                    cancel()
            return running.result()
