from contextlib import ExitStack

import pytest

from .servers import Server
from .services import Postgres, Redis


@pytest.fixture(scope="session")
def postgres():
    running = Postgres()
    yield running
    running.stop()


@pytest.fixture
def redis_server():
    running = Redis()
    yield running
    running.stop()


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    """Gives the shared server of a kind, and its owner, starting it when it is first asked for."""
    started = {}
    with ExitStack() as stack:

        def server_of(kind):
            if kind not in started:
                environment = {}
                if kind == "team":
                    broker = Redis()
                    stack.callback(broker.stop)
                    database = Postgres()
                    stack.callback(database.stop)
                    environment = {"DATABASE_URL": database.new_database(), "REDIS_URL": broker.url}
                folder = tmp_path_factory.mktemp(kind)
                server = stack.enter_context(Server(folder, "--cores", "2", **environment))
                started[kind] = server, server.owner()
            return started[kind]

        yield server_of


@pytest.fixture(params=["embedded", "team"])
def owner(request, servers):
    """The owner of a server on SQLite and the embedded broker, or on PostgreSQL and Redis."""
    server, visitor = servers(request.param)
    before = len(server.log())
    yield visitor
    assert "Traceback" not in server.log()[before:]
