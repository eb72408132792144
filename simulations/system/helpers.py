"""Processes beside the web process, for work that would hold up other people's pages.

Python runs one thread at a time, so threads would not do. Code need not know where it runs: what is
about to do something heavy calls `step_aside`, and the call that it is part of starts again in a
helper. That keeps what it has loaded, and so gets the later calls about the same network too.
"""

import os
import socket
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection
from typing import Any, ParamSpec, TypeVar, cast

from django.db import connection as database
from django.http import Http404

from .. import machine
from ..engine.errors import NetProtectError

MOST_HELPERS = 3
_IDLE_SECONDS = 600
_P = ParamSpec("_P")
_T = TypeVar("_T")

_can_start_again: ContextVar[list[bool] | None] = ContextVar("can_start_again", default=None)


class Heavy(BaseException):
    """Not an `Exception`, so that no handler on the way takes it for a fault."""

    def __init__(self, network_id: int | None) -> None:
        self.network_id = network_id


class OutOfMemory(NetProtectError):
    """Also where a helper died, as that is what the system kills one for."""

    def __str__(self) -> str:
        return "The server ran out of memory for this. Try again later, or with fewer demands."


def step_aside(network_id: int | None = None) -> None:
    """Leave the web process, if this is it. Without a network, for the helper of odd jobs."""
    if _can_start_again.get():
        raise Heavy(network_id)


@contextmanager
def lightly() -> Iterator[None]:
    """Within this, `step_aside` raises `Heavy`, until something is stored: that is done once."""
    unwritten = [True]

    def note_writes(execute: Callable[..., Any], sql: str, *more: Any) -> Any:
        if "simulations_" in sql and not sql.startswith("SELECT"):
            unwritten.clear()
        return execute(sql, *more)

    token = _can_start_again.set(unwritten)
    try:
        with database.execute_wrapper(note_writes):
            yield
    finally:
        _can_start_again.reset(token)


def aside_if_heavy(function: Callable[_P, _T], *arguments: _P.args, **named: _P.kwargs) -> _T:
    """Call a module's function here or in a helper. Its arguments and result must pickle."""
    try:
        with lightly():
            return function(*arguments, **named)
    except Heavy as heavy:
        [result] = stream_aside(heavy.network_id, _just, function, arguments, named)
        return cast(_T, result)


def _just(function: Callable[..., _T], arguments: Any, named: Any) -> Iterator[_T]:
    yield function(*arguments, **named)


def stream_aside(
    network_id: int | None, generator: Callable[..., Iterator[_T]], *arguments: object
) -> Iterator[_T]:
    """What a generator yields in a helper. It gets no further ahead than the socket holds."""
    with _helper_for(network_id) as line:
        try:
            line.send((generator, arguments))
            while (message := line.recv()) is not None:
                item, error = message
                if error:
                    raise error
                yield item
        except (EOFError, ConnectionError):
            raise OutOfMemory from None


class _Helper:
    def __init__(self, network_id: int | None) -> None:
        self.network_id, self.calls, self.used = network_id, 0, time.monotonic()
        self.control, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "netprotect.server.helper"], stdin=theirs.fileno()
            )

    def open_line(self) -> Connection:
        """Each call has a socket and a thread of its own, so a click never waits for a PDF."""
        ours, theirs = socket.socketpair()
        # If the helper has just died, the line is found to be closed.
        with theirs, suppress(ConnectionError):
            socket.send_fds(self.control, [b"."], [theirs.fileno()])
        return Connection(ours.detach())

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.control.close()


_helpers: list[_Helper] = []
_choosing = threading.RLock()


@contextmanager
def _helper_for(network_id: int | None) -> Iterator[Connection]:
    with _choosing:
        dismiss_idle()
        helper = _choose(network_id)
        line = helper.open_line()
        helper.calls += 1
    try:
        with line:
            yield line
    finally:
        with _choosing:
            helper.calls, helper.used = helper.calls - 1, time.monotonic()


def _choose(network_id: int | None) -> _Helper:
    for helper in _helpers:
        # An odd job gains nothing from the one before it, so it rather has a helper to itself.
        if helper.network_id == network_id and (network_id or not helper.calls):
            return helper
    if len(_helpers) < MOST_HELPERS:
        _helpers.append(_Helper(network_id))
        return _helpers[-1]
    helper = min(_helpers, key=lambda each: (each.calls, each.network_id is not None, each.used))
    helper.network_id = network_id or helper.network_id
    return helper


def dismiss_idle() -> None:
    """That gives their memory back."""
    with _choosing:
        for helper in list(_helpers):
            is_idle = not helper.calls and time.monotonic() - helper.used > _IDLE_SECONDS
            if is_idle or helper.process.poll() is not None:
                _helpers.remove(helper)
                helper.stop()


def serve(control: socket.socket) -> None:
    """A helper's life. It ends with the web process, which holds the other end of `control`."""
    machine.be_killed_first()
    while descriptors := socket.recv_fds(control, 1, 1)[1]:
        threading.Thread(target=_answer, args=(Connection(descriptors[0]),), daemon=True).start()
    os._exit(0)


def _answer(line: Connection) -> None:
    with line, suppress(EOFError, ConnectionError):
        try:
            generator, arguments = line.recv()
            for item in generator(*arguments):
                line.send((item, None))
            line.send(None)
        except (NetProtectError, Http404) as error:
            line.send((None, error))
        except MemoryError:
            line.send((None, OutOfMemory()))
        except Exception:
            line.send((None, RuntimeError(f"in a helper:\n{traceback.format_exc()}")))
        finally:
            database.close()
