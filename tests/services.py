"""A real PostgreSQL and Redis of the tests' own, and the handling of child processes."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg
import pytest
import redis


def lacking(what):
    (pytest.fail if os.environ.get("NETPROTECT_TEST_EVERYTHING") else pytest.skip)(f"needs {what}")


def program(name):
    found = shutil.which(name) or max(
        Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None
    )
    if not found:
        lacking(name)
    return str(found)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(look, seconds=120, ignoring=()):
    """The first true answer. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(*ignoring):
            if found := look():
                return found
        time.sleep(0.05)
    raise AssertionError(f"it did not happen within {seconds} s")


def family_of(pid):
    parent = psutil.Process(pid)
    return [parent, *parent.children(recursive=True)]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def kill_family(pid):
    with suppress(psutil.NoSuchProcess):
        for process in family_of(pid):
            with suppress(psutil.NoSuchProcess):
                process.kill()


class Postgres:
    def __init__(self, user="netprotect", password="for-tests"):
        self.port, self.user, self.password, self.count = free_port(), user, password, 0
        self.folder = Path(tempfile.mkdtemp(prefix="netprotect-postgres-"))
        (self.folder / "password").write_text(password)
        # PostgreSQL refuses to run as root.
        owner = {"user": "postgres", "cwd": self.folder} if os.geteuid() == 0 else {}
        if owner:
            shutil.chown(self.folder, "postgres")
        data = ["-D", str(self.folder / "data")]
        sign_in = ["-U", user, "-A", "scram-sha-256", f"--pwfile={self.folder / 'password'}"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(
            [program("initdb"), *data, *sign_in, "-N", "-E", "UTF8"], check=True, **quiet, **owner
        )
        options = ["-p", str(self.port), "-h", "127.0.0.1", "-k", "", "-F"]
        self.process = subprocess.Popen([program("postgres"), *data, *options], **quiet, **owner)
        eventually(
            lambda: not psycopg.connect(self.url("postgres")).close(), ignoring=[psycopg.Error]
        )

    def url(self, name):
        return f"postgresql://{self.user}:{self.password}@127.0.0.1:{self.port}/{name}"

    def new_database(self, name=None):
        self.count += 1
        name = name or f"test{self.count}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def stop(self):
        self.process.send_signal(2)
        self.process.wait()
        shutil.rmtree(self.folder)


class Redis:
    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port)]
        self.process = subprocess.Popen([*command, "--save", ""], stdout=subprocess.DEVNULL)
        with redis.Redis.from_url(self.url) as client:
            eventually(client.ping, ignoring=[redis.RedisError])

    def stop(self):
        self.process.kill()
        self.process.wait()
