"""Reads the environment strictly: a value that is wrong stops the start, and says why."""

import os
import secrets
from pathlib import Path
from typing import Any, cast
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

import dj_database_url
import platformdirs
from filelock import FileLock

from simulations.engine.errors import InputError

_SHORTEST_SECRET = 50


def data_dir() -> Path:
    folder = Path(os.environ.get("NETPROTECT_DATA_DIR") or platformdirs.user_data_dir("netprotect"))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"data folder {folder}: {error.strerror}") from error
    if not os.access(folder, os.W_OK):
        raise InputError(f"data folder {folder}: this user may not write there")
    return folder.resolve()


def secret_key(folder: Path) -> str:
    if given := os.environ.get("NETPROTECT_SECRET_KEY"):
        if len(given) < _SHORTEST_SECRET:
            raise InputError(f"NETPROTECT_SECRET_KEY: needs at least {_SHORTEST_SECRET} characters")
        return given
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(48))
        return path.read_text().strip()


def count(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name}: must be a whole number of at least 1, not {text!r}")
    return int(text)


def public_url() -> SplitResult | None:
    text = os.environ.get("NETPROTECT_URL")
    if not text:
        return None
    url = urlsplit(text)
    if url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/"):
        raise InputError(f"NETPROTECT_URL: write it as https://HOST, with no path, not {text!r}")
    return url


def database(folder: Path) -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        problem = "DATABASE_URL: write it as postgresql://USER:PASSWORD@HOST/NAME"
        if not url.startswith(("postgres://", "postgresql://")):
            raise InputError(problem)
        try:
            parsed = dict(dj_database_url.parse(url))
        except ValueError:
            raise InputError(f"{problem}, with special characters percent-encoded") from None
        # A worker whose machine vanishes in a transaction would keep its run locked for hours.
        patience = {"options": "-c idle_in_transaction_session_timeout=20s", "connect_timeout": 10}
        return parsed | {"OPTIONS": patience | cast(dict[str, Any], parsed.get("OPTIONS", {}))}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "netprotect.sqlite3",
        "OPTIONS": {
            # A deferred transaction that turns into a write fails at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
        },
    }


def redis_url(folder: Path) -> str:
    """`netprotect serve` sets it for its embedded broker. Other commands need no broker."""
    url = os.environ.get("REDIS_URL") or f"unix://{folder}/no-broker"
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise InputError("REDIS_URL: must start with redis://, rediss:// or unix://")
    if url.startswith("rediss://"):
        # Celery checks no certificate unless the address says so.
        checks = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
        address, _, query = url.partition("?")
        return f"{address}?{urlencode(checks | dict(parse_qsl(query)))}"
    return url
