"""Whether the database, the broker and a worker are up."""

import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, connection
from redis import Redis, RedisError

_KEY = "netprotect:worker"
_ALIVE_SECONDS = 10


@cache
def this_host() -> str:
    """Processes that give the same answer can see each other's process ids."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()}-{namespace.stat().st_ino if namespace.exists() else 0}"


def open_broker() -> Redis:
    return Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2)


def mark_worker_alive() -> None:
    with suppress(RedisError), open_broker() as broker:
        for key in (_KEY, f"{_KEY}:{this_host()}"):
            broker.set(key, 1, ex=_ALIVE_SECONDS)


def check(*, worker_on_this_host: bool = False) -> dict[str, bool]:
    parts = {"database": False, "broker": False, "worker": False}
    with suppress(DatabaseError), connection.cursor() as cursor:
        cursor.execute("SELECT 1")
        parts["database"] = True
    with suppress(RedisError), open_broker() as broker:
        key = f"{_KEY}:{this_host()}" if worker_on_this_host else _KEY
        parts["worker"], parts["broker"] = bool(broker.exists(key)), True
    return parts
