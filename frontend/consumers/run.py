"""A run's progress, its results, and the frames of the strategies on show."""

from typing import Annotated

from django.contrib.auth.models import User
from pydantic import BaseModel, Field

from simulations import notify
from simulations.models import Run
from simulations.packing import unpack

from .. import access
from ..presenters import runs
from .live import LiveConsumer, Update

_FRAME_BYTES_AT_ONCE = 60_000


class _Watch(BaseModel):
    watch: Annotated[
        dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Annotated[int, Field(ge=0, le=10**6)]],
        Field(max_length=2),
    ]
    """By strategy: how many frames the page has."""


class RunConsumer(LiveConsumer):
    pause = 0.2

    def group(self, user: User) -> str:
        self._status: Update = {}
        self._revision: int | None = None
        self._frames_held: dict[str, int] = {}
        return notify.run_group(access.run_for(user, self.key).pk)

    def obey(self, user: User, text: str) -> None:
        self._frames_held = _Watch.model_validate_json(text).watch

    def changes(self, user: User) -> Update:
        run = access.run_for(user, self.key)
        update = self._new_frames(run)
        if (status := runs.status(run)) != self._status:
            update["status"] = self._status = status
        if run.revision != self._revision:
            update["results"], self._revision = runs.results(run), run.revision
        return update

    def _new_frames(self, run: Run) -> Update:
        frames, size, held = [], 0, self._frames_held
        for strategy in list(held):
            stored = run.frames.filter(strategy=strategy, index__gte=held[strategy])
            for frame in stored.order_by("index")[:100]:
                frames.append({"strategy": strategy, "index": frame.index} | unpack(frame.packed))
                held[strategy] = frame.index + 1
                size += len(frame.packed)
                if size > _FRAME_BYTES_AT_ONCE:
                    size = 0
                    break
        return {"frames": frames, "more": True} if frames else {}
