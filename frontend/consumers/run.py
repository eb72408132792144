"""A run's progress, its results, and the frames of the strategies on show."""

import threading
import time
from contextlib import suppress
from functools import lru_cache
from typing import Annotated
from urllib.parse import unquote_to_bytes

from django.contrib.auth.models import User
from django.shortcuts import get_object_or_404
from pydantic import BaseModel, Field, ValidationError

from simulations.models import Run
from simulations.storage.packing import unpack
from simulations.system import notify

from .. import access
from ..presenters import runs
from .live import LiveConsumer, Update

_PAUSE = 0.2
_FRAME_BYTES_AT_ONCE = 60_000


class _Watch(BaseModel):
    watch: Annotated[
        dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Annotated[int, Field(ge=0, le=10**6)]],
        Field(max_length=2),
    ]
    """By strategy: how many frames the page has."""


class _Snapshot:
    """A run as it was a moment ago. Its viewers share it, so fifty cost little more than one."""

    def __init__(self, key: int) -> None:
        self._key, self._lock, self._taken = key, threading.Lock(), -_PAUSE

    def read(self) -> tuple[float, Run, Update]:
        with self._lock:
            if (now := time.monotonic()) - self._taken >= _PAUSE / 2:
                run = get_object_or_404(
                    Run.objects.select_related("version", "experiment"), pk=self._key
                )
                self._taken, self._run, self._status = now, run, runs.status(run)
                runs.results(run)
            return self._taken, self._run, self._status


_snapshot_of = lru_cache(maxsize=256)(_Snapshot)


class RunConsumer(LiveConsumer):
    pause = _PAUSE

    async def connect(self) -> None:
        self._status: Update = {}
        self._revision: int | None = None
        self._frames_held: dict[str, int] = {}
        with suppress(ValidationError):
            greeting = unquote_to_bytes(self.scope["query_string"])
            self._frames_held = _Watch.model_validate_json(greeting).watch
        await super().connect()

    def group(self, user: User) -> str:
        return notify.run_group(access.run_for(user, self.key).pk)

    def obey(self, user: User, text: str) -> None:
        self._frames_held = _Watch.model_validate_json(text).watch

    def changes(self) -> Update:
        taken, run, status = _snapshot_of(self.key).read()
        update: Update = {}
        held, stored = self._frames_held, status["frames"]
        behind = [name for name in held if held[name] < stored.get(name, 0)]
        if frames := [frame for name in behind for frame in _next_frames(run, name, held)]:
            update["frames"] = frames
        if status != self._status:
            update["status"] = self._status = status
        if run.revision != self._revision:
            update["results"], self._revision = runs.results(run), run.revision
        return update | {"more": bool(frames) or taken < self.noticed_at}


def _next_frames(run: Run, strategy: str, held: dict[str, int]) -> list[Update]:
    frames, size = [], 0
    for frame in run.frames.filter(strategy=strategy, index__gte=held[strategy]).order_by("index")[
        :100
    ]:
        frames.append({"strategy": strategy, "index": frame.index} | unpack(frame.packed))
        held[strategy] = frame.index + 1
        size += len(frame.packed)
        if size > _FRAME_BYTES_AT_ONCE:
            break
    return frames
