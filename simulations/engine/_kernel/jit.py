"""How the kernel is compiled, and where the compiled code is kept."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Amounts = NDArray[np.int64]
Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    # numba notices a change only in a function's own file, not in the files of those it calls.
    # A folder for each version of the whole kernel keeps an upgrade from running stale code.
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("netprotect")
    return str(Path(root) / f"kernel-{digest.hexdigest()[:16]}")


_CACHE_FOLDER = _cache_folder()


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls."""
    others_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _CACHE_FOLDER
    try:
        return cast(_Function, numba.njit(function, cache=True, nogil=True))
    finally:
        numba.config.CACHE_DIR = others_folder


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
