"""A cache that is bounded by bytes."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from .. import machine

_USUAL_BYTES = 256 << 20
_SHARE_OF_MEMORY = 4
_T = TypeVar("_T")


class _Entry:
    value: Any

    def __init__(self, size: int) -> None:
        self.size, self.loading = size, threading.Lock()


class Memo:
    """Keeps what was used last. Threads that want the same thing at once load it once."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, size: int, load: Callable[[], _T]) -> _T:
        with self._lock:
            entry = self._entries.pop(key, None)
            if entry is None:
                entry = _Entry(size)
                self._make_room(size)
            self._entries[key] = entry
        with entry.loading:
            if not hasattr(entry, "value"):
                entry.value = load()
        return cast(_T, entry.value)

    def _make_room(self, size: int) -> None:
        sizes = [size, *(entry.size for entry in self._entries.values())]
        # The lab shows two plans side by side, however large they are.
        budget = min(_USUAL_BYTES + 2 * max(sizes), machine.memory().total // _SHARE_OF_MEMORY)
        held = sum(sizes)
        while held > budget and self._entries:
            held -= self._entries.pop(next(iter(self._entries))).size
