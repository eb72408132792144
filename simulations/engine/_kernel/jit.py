"""How the kernel is compiled."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from simulations.engine.interpreter import NeedsCompiling, interpret, may_interpret

from .cache import caching_in, compiling, folder_for, has_code

Ints = NDArray[np.int32]
Amounts = NDArray[np.int64]
Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls."""
    if numba.config.DISABLE_JIT:
        return function
    folder = folder_for(Path(function.__code__.co_filename))
    with caching_in(folder):
        dispatcher = numba.njit(function, cache=True, nogil=True)
    load_or_compile, code_for = dispatcher.compile, dispatcher._compile_for_args
    is_compiled = partial(has_code, folder, function.__name__)

    def one_process_at_a_time(signature: Any) -> Any:
        with compiling(folder, function.__name__):
            return load_or_compile(signature)

    def first_call(*arguments: Any) -> Any:
        if may_interpret() and not is_compiled():
            with suppress(NeedsCompiling):
                return interpret(function, arguments, is_compiled)
        return code_for(*arguments)(*arguments)

    dispatcher.compile = one_process_at_a_time
    # numba asks this for something to call whenever it has no code loaded for the arguments.
    dispatcher._compile_for_args = lambda *_: first_call
    return cast(_Function, dispatcher)


# Without reference counting, passing a tuple of arrays is cheap. The price is that these functions
# cannot allocate: their scratch space is passed in.
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def inner(function: _Function) -> _Function:
    """Compile a function that only compiled code calls."""
    return cast(_Function, numba.njit(function, **_INNER))


def hot(function: _Function) -> _Function:
    """Compile a small function that an innermost loop calls."""
    return cast(_Function, numba.njit(function, forceinline=True, **_INNER))


def view(function: _Function) -> _Function:
    """Compile a function that returns a slice, which `inner` functions cannot."""
    return cast(_Function, numba.njit(function, inline="always"))


def ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int32)


def amounts(*shape: int) -> Amounts:
    return np.zeros(shape, np.int64)
