"""A socket that keeps a page in step with the database.

A notice through the broker only says that something changed. What is sent is always read from the
database, so a new socket, a lost notice and a burst of notices all end in the same state.
"""

import asyncio
import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import DatabaseError
from django.http import Http404
from pydantic import ValidationError

from simulations.engine.errors import NetProtectError

NO_ACCESS = 4403
_POLL_SECONDS = 5
_log = logging.getLogger(__name__)
_T = TypeVar("_T")

Update = dict[str, Any]


class LiveConsumer(AsyncWebsocketConsumer):
    pause: float
    """The least time between two updates, in seconds."""

    def group(self, user: User) -> str:
        """Raises Http404 where the user has no access, as the next two do."""
        raise NotImplementedError

    def changes(self, user: User) -> Update:
        """What this socket has not been sent yet."""
        raise NotImplementedError

    def obey(self, user: User, text: str) -> None:
        raise NotImplementedError

    @property
    def key(self) -> Any:
        return self.scope["url_route"]["kwargs"]["key"]

    async def connect(self) -> None:
        self._pump: asyncio.Task[None] | None = None
        try:
            self._group = await self._as_user(self.group)
        except Http404:
            await self.close(NO_ACCESS)
            return
        self._noticed = asyncio.Event()
        await self.channel_layer.group_add(self._group, self.channel_name)
        await self.accept()
        self._pump = asyncio.create_task(self._keep_up())

    async def disconnect(self, code: int) -> None:
        if self._pump:
            self._pump.cancel()
            await self.channel_layer.group_discard(self._group, self.channel_name)

    async def changed(self, event: object) -> None:
        self._noticed.set()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        try:
            await self._as_user(lambda user: self.obey(user, text_data or ""))
            self._noticed.set()
        except Http404:
            await self.close(NO_ACCESS)
        except ValidationError:
            await self.send(json.dumps({"error": "The server did not understand that request."}))
        except NetProtectError as error:
            await self.send(json.dumps({"error": str(error)}))

    async def _keep_up(self) -> None:
        try:
            while True:
                pushed = self._noticed.is_set()
                self._noticed.clear()
                if update := await self._as_user(self.changes):
                    await self.send(json.dumps(update | {"pushed": pushed}, separators=(",", ":")))
                    await asyncio.sleep(self.pause)
                if not update.get("more"):
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._noticed.wait(), _POLL_SECONDS)
        except Http404:
            await self.close(NO_ACCESS)
        except Exception as error:
            # The page connects again by itself.
            _log.error("Closing a socket: %r", error, exc_info=not isinstance(error, DatabaseError))
            await self.close(4500)

    async def _as_user(self, work: Callable[[User], _T]) -> _T:
        """Every time, so that signing out or losing a share ends a socket that is open."""

        def checked() -> _T:
            user, session = cast(User, self.scope["user"]), self.scope["session"]
            if not (
                user.is_authenticated
                and Session.objects.filter(pk=session.session_key).exists()
                and User.objects.filter(pk=user.pk, is_active=True).exists()
            ):
                raise Http404
            return work(user)

        return await database_sync_to_async(checked, thread_sensitive=False)()
