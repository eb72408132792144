"""Runs the kernel as plain Python, so that small work need not wait for the compiler.

Nothing tells beforehand whether work is small. So a call is tried, and taken back if it outlasts
the allowance: the kernel keeps all its state in the arrays that it is passed.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__: list[str] = []

NOT_COMPILED = "The engine is slower until it has been compiled."
_MOST_BYTES = 64 << 20
_LOOK_SECONDS = 0.25
_log = logging.getLogger("netprotect.compile")

Function = Callable[..., Any]


@dataclass
class _Allowance:
    seconds: float = 0


_allowance = _Allowance()
_is_barred = ContextVar("is_barred", default=False)


@contextmanager
def interpreting(seconds: float = 20) -> Iterator[None]:
    """Meanwhile, this process interprets what is not compiled yet, for that long in all."""
    before, _allowance.seconds = _allowance.seconds, seconds
    try:
        yield
    finally:
        _allowance.seconds = before


@contextmanager
def compiled_only() -> Iterator[None]:
    """Meanwhile, this thread compiles what it calls. Once compiled, a function stays so."""
    token = _is_barred.set(True)
    try:
        yield
    finally:
        _is_barred.reset(token)


def may_interpret() -> bool:
    return _allowance.seconds > 0 and not _is_barred.get()


class NeedsCompiling(Exception):
    """The call was taken back, or never begun."""


class _Clock(threading.local):
    is_compiled: Callable[[], bool]
    charged: float
    next_look: float

    def charge(self) -> None:
        # Time on the processor, as a busy machine slows the compiler just as much.
        used = time.thread_time()
        _allowance.seconds -= used - self.charged
        self.charged, self.next_look = used, time.monotonic() + _LOOK_SECONDS

    def look(self) -> None:
        self.charge()
        if _allowance.seconds <= 0 or self.is_compiled():
            raise NeedsCompiling


_clock = _Clock()


def interpret(function: Function, arguments: tuple[Any, ...], is_compiled: Function) -> Any:
    """`is_compiled` says whether another process has compiled the function meanwhile."""
    arrays = {id(array): array for array in _arrays_in(arguments)}.values()
    if sum(array.nbytes for array in arrays) > _MOST_BYTES:
        raise NeedsCompiling
    _log.info(NOT_COMPILED)
    _clock.is_compiled, _clock.charged = is_compiled, time.thread_time()
    saved = [(array, array.copy()) for array in arrays]
    _clock.charge()
    try:
        # numba widens 32-bit integers before it computes with them, and NumPy does not.
        with np.errstate(over="raise", divide="raise", invalid="ignore", under="ignore"):
            result = _plain(function)(*arguments)
    except (NeedsCompiling, ArithmeticError) as cause:
        for array, copy in saved:
            array[...] = copy
        raise NeedsCompiling from cause
    finally:
        _clock.charge()
    return result.item() if isinstance(result, np.generic) else result


def _arrays_in(value: object) -> Iterator[NDArray[Any]]:
    if isinstance(value, tuple):
        for part in value:
            yield from _arrays_in(part)
    elif isinstance(value, np.ndarray) and value.flags.writeable:
        yield value


_namespaces: dict[str, dict[str, Any]] = {}
_building = threading.RLock()


def _plain(function: Function) -> Function:
    """The same code, in a copy of its module where all that it calls is plain too."""
    with _building:
        if function.__module__ not in _namespaces:
            names = _namespaces[function.__module__] = dict(function.__globals__)
            names |= {name: _callee(f) for name, f in names.items() if hasattr(f, "py_func")}
    names = _namespaces[function.__module__]
    return FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)


def _callee(compiled: Any) -> Function:
    plain, options = _plain(compiled.py_func), compiled.targetoptions
    # These are called too often for a look at the clock.
    if options.get("forceinline") or options.get("inline") == "always":
        return plain

    def timed(*arguments: Any, **named: Any) -> Any:
        if time.monotonic() > _clock.next_look:
            _clock.look()
        return plain(*arguments, **named)

    return timed
