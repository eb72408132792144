"""A child process that does not outlive its parent."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 3


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


class Child:
    def __init__(
        self,
        name: str,
        command: Sequence[str],
        *,
        inherits: Sequence[int] = (),
        stop_signal: signal.Signals = signal.SIGTERM,
    ) -> None:
        self.name, self.command = name, command
        self._inherits, self._stop_signal = inherits, stop_signal
        self._process: subprocess.Popen[bytes] | None = None
        self._own_group = False
        self.started = 0.0

    def start(self, *, own_group: bool = True) -> None:
        """In a group of its own, Ctrl-C does not reach it, and its children are stopped with it."""
        self._own_group, self.started = own_group, time.monotonic()
        self._process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            pass_fds=self._inherits,
            start_new_session=own_group,
            preexec_fn=_die_with_parent,
        )

    @property
    def has_exited(self) -> bool:
        return self._process is not None and self._process.poll() is not None

    def stop(self) -> None:
        if self._process is None:
            return
        self._signal(self._process, self._stop_signal)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        self._signal(self._process, signal.SIGKILL)
        self._process.wait()
        self._process = None

    def _signal(self, process: "subprocess.Popen[bytes]", number: signal.Signals) -> None:
        if not self._own_group:
            process.send_signal(number)
            return
        # macOS refuses to signal a group of which only zombies are left.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, number)
