"""How the kernel is compiled, and where the compiled code is kept."""

import hashlib
import re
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


def _sources_of(module: str, found: dict[str, str]) -> dict[str, str]:
    """The text of a kernel module and of all those that it imports."""
    if module not in found:
        found[module] = Path(__file__).with_name(f"{module}.py").read_text(encoding="utf-8")
        for imported in re.findall(r"^from \.(\w+) import", found[module], re.MULTILINE):
            _sources_of(imported, found)
    return found


def _cache_folder(module: str) -> str:
    # numba notices a change only in a function's own file, not in the files of those it calls.
    # A folder for each version of them all keeps an upgrade from running stale code.
    digest = hashlib.sha256("".join(_sources_of(module, {}).values()).encode())
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("netprotect")
    return str(Path(root) / f"{module}-{digest.hexdigest()[:16]}")


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls."""
    others_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(function.__module__.rpartition(".")[2])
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
