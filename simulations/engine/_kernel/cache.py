"""Where compiled code is kept, and how several processes avoid compiling it at the same time."""

import hashlib
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import numba
import platformdirs
from filelock import FileLock
from numba.core.caching import UserProvidedCacheLocator
from numba.core.registry import cpu_target

COMPILE_LOG = logging.getLogger("netprotect.compile")
"""Gets a line for the user before each long wait."""

_ROOT = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("netprotect"))


def _sources_of(path: Path, found: dict[Path, str]) -> dict[Path, str]:
    """The text of a kernel module, and of the kernel modules that it imports, relatively."""
    if path not in found:
        found[path] = path.read_text(encoding="utf-8")
        for dots, name in re.findall(r"^from (\.+)([\w.]+) import", found[path], re.MULTILINE):
            _sources_of(path.parents[len(dots) - 1] / f"{name.replace('.', '/')}.py", found)
    return found


@cache
def _processor() -> str:
    """numba compiles anew for each kind, so code for another must not pass for compiled."""
    return str(cpu_target.target_context.codegen().magic_tuple())


def _named_after(name: str, sources: dict[Path, str]) -> Path:
    checks = "with bounds checks" if numba.config.BOUNDSCHECK else ""
    text = "".join([sys.version, numba.__version__, _processor(), checks, *sources.values()])
    return _ROOT / f"{name}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def folder_for(source: Path) -> Path:
    # numba notices a change only in a function's own file, not in the files of those it calls.
    # A folder for each version of them all keeps an upgrade from running stale code.
    return _named_after(source.stem, _sources_of(source, {}))


class AnyInstall(UserProvidedCacheLocator):  # type: ignore[misc]
    """numba's own locator adds the source's path, so each install would compile the same again."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return "code"


@contextmanager
def caching_in(folder: Path) -> Iterator[None]:
    """For the functions decorated meanwhile. Other users of numba keep their own settings."""
    config, locators = (
        numba.config,
        f"{__name__}.AnyInstall,InTreeCacheLocator,UserWideCacheLocator",
    )
    before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), locators
    try:
        yield
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


def completion_mark() -> Path:
    """A file that exists once all of this version of the kernel has been compiled."""
    sources: dict[Path, str] = {}
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        _sources_of(path, sources)
    return _named_after("complete", sources)


def has_code(folder: Path, function: str) -> bool:
    return any(folder.glob(f"*/*.{function}-*.nbi"))


@contextmanager
def compiling(folder: Path, function: str) -> Iterator[None]:
    """Wait for another process that is compiling the function, so as to load its result."""
    if not has_code(folder, function):
        COMPILE_LOG.info("Compiling the engine. This happens once, and takes a minute or two.")
    with ExitStack() as stack:
        # Where the cache cannot be written there is no result to wait for.
        with suppress(OSError):
            stack.enter_context(FileLock(folder / f"{function}.lock"))
        yield
