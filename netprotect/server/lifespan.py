"""What the web process does beside answering requests."""

import logging
import threading
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from django.db import connection
from django.urls import reverse

from simulations.engine.warm import is_compiled, warm_recovery
from simulations.runs import jobs
from simulations.system import helpers

_WATCH_SECONDS = 2
_log = logging.getLogger(__name__)

Message = Mapping[str, Any]


async def lifespan(
    scope: Message,
    receive: Callable[[], Awaitable[Message]],
    send: Callable[[Message], Awaitable[None]],
) -> None:
    await receive()
    stopping = threading.Event()
    threading.Thread(target=_watch, args=(stopping,), daemon=True).start()
    await send({"type": "lifespan.startup.complete"})
    await receive()
    stopping.set()
    await send({"type": "lifespan.shutdown.complete"})


def _watch(stopping: threading.Event) -> None:
    # Import the views, and load the kernel, so that the first click does not wait for them.
    reverse("home")
    is_warm = False
    while not stopping.wait(_WATCH_SECONDS):
        try:
            helpers.dismiss_idle()
            jobs.watch()
            if not is_warm and is_compiled():
                is_warm = True
                warm_recovery()
        except Exception as error:
            _log.warning("Could not check on the runs: %s", error)
            connection.close()
