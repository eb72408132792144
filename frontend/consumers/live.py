"""A socket that keeps a page in step with the database.

A notice through the broker only says that something changed. What is sent is always read from the
database, so a new socket, a lost notice and a burst of notices all end in the same state.
"""

import asyncio
import json
import logging
import time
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
from simulations.system.helpers import OutOfMemory

NO_ACCESS = 4403
_POLL_SECONDS = 5
_RECHECK_SECONDS = 2
_log = logging.getLogger(__name__)
_T = TypeVar("_T")

Update = dict[str, Any]


class LiveConsumer(AsyncWebsocketConsumer):
    pause: float
    """The least time between two updates, in seconds."""

    def group(self, user: User) -> str:
        """Raises Http404 where the user has no access."""
        raise NotImplementedError

    def changes(self) -> Update:
        """What this socket has not been sent yet. With `more`, it is asked again soon."""
        raise NotImplementedError

    def obey(self, user: User, text: str) -> None:
        raise NotImplementedError

    @property
    def key(self) -> Any:
        return self.scope["url_route"]["kwargs"]["key"]

    async def connect(self) -> None:
        self._pump: asyncio.Task[None] | None = None
        self.noticed_at = self._checked_at = time.monotonic()
        try:
            await self._in_thread(self._check_access)
        except Http404:
            # Before the accept, a page would not learn the code, and would try again for ever.
            await self.accept()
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

    async def changed(self, event: object = None) -> None:
        self.noticed_at = time.monotonic()
        self._noticed.set()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self._pump is None:
            return
        try:
            await self._in_thread(lambda: self.obey(self._check_access(), text_data or ""))
            await self.changed()
        except Http404:
            await self.close(NO_ACCESS)
        except ValidationError:
            await self._tell({"error": "The server did not understand that request."})
        except NetProtectError as error:
            await self._tell({"error": str(error)})

    async def _tell(self, update: Update) -> None:
        # ASGI's word for a page that has just left. Its disconnect follows.
        with suppress(OSError):
            await self.send(json.dumps(update, separators=(",", ":")))

    async def _keep_up(self) -> None:
        is_first = True
        try:
            while True:
                pushed = self._noticed.is_set()
                self._noticed.clear()
                update = await self._in_thread(self._checked_changes)
                has_more = update.pop("more", False)
                if update:
                    await self._tell(update | {"pushed": pushed})
                # A run's first frame often comes just after its page has connected.
                await asyncio.sleep(self.pause if (update or has_more) and not is_first else 0)
                is_first = False
                if not has_more:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._noticed.wait(), _POLL_SECONDS)
        except Http404:
            await self.close(NO_ACCESS)
        except Exception as error:
            # The page connects again by itself.
            _log.error("Closing a socket: %r", error, exc_info=not isinstance(error, DatabaseError))
            await self.close(4500)

    def _checked_changes(self) -> Update:
        # Signing out, or losing a share, ends a socket that is open.
        if time.monotonic() - self._checked_at > _RECHECK_SECONDS:
            self._check_access()
        try:
            return self.changes()
        except OutOfMemory as error:
            # Closing the socket would have the page connect again, and ask for the same.
            return {"error": str(error)}

    def _check_access(self) -> User:
        user, session = cast(User, self.scope["user"]), self.scope["session"]
        if not (
            user.is_authenticated
            and Session.objects.filter(pk=session.session_key).exists()
            and User.objects.filter(pk=user.pk, is_active=True).exists()
        ):
            raise Http404
        self._group, self._checked_at = self.group(user), time.monotonic()
        return user

    async def _in_thread(self, work: Callable[[], _T]) -> _T:
        return await database_sync_to_async(work, thread_sensitive=False)()
