"""`serve`, `worker`, `health` and `compile`."""

import argparse
import os
import shlex
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

from simulations.engine.errors import InputError
from simulations.machine import available_cores

from .. import _environment
from ..server import supervisor
from ..server.database import migrate, set_up_django
from ..server.listener import host_names, listen
from ._admin import add_data_dir, remember_address


def _add_cores(parser: argparse.ArgumentParser, help_: str) -> None:
    parser.add_argument("--cores", type=int, default=available_cores(), metavar="N", help=help_)


def serve_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="(default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="0 takes a free one (default: 8000)")
    add_data_dir(parser)
    _add_cores(parser, "for the worker; 0 starts none (default: all)")


def serve(arguments: argparse.Namespace) -> None:
    if arguments.cores < 0:
        raise InputError(f"--cores: must not be negative, but is {arguments.cores}")
    if not arguments.cores and not os.environ.get("REDIS_URL"):
        raise InputError("--cores 0: workers elsewhere need REDIS_URL to reach this server")
    supervisor.stop_on_signals()
    if arguments.data_dir:
        os.environ["NETPROTECT_DATA_DIR"] = str(arguments.data_dir.expanduser().resolve())
    with suppress(supervisor.Stopped), ExitStack() as stack:
        data_dir = _environment.data_dir()
        stack.enter_context(supervisor.sole_use_of(data_dir))
        listener = stack.enter_context(listen(arguments.host, arguments.port))
        (address, port), names = listener.getsockname()[:2], host_names(arguments.host, listener)
        os.environ["NETPROTECT_HOSTS"] = " ".join([os.environ.get("NETPROTECT_HOSTS", ""), *names])
        children = stack.enter_context(supervisor.broker())
        print("Starting NetProtect…", file=sys.stderr, flush=True)
        set_up_django(None)
        migrate()
        base = remember_address(f"http://{names[0]}:{port}")
        stack.callback(_release_work)
        # A server with no worker of its own is of use before the first one joins.
        up = (200,) if arguments.cores else (200, 503)
        supervisor.supervise(
            [*children, *supervisor.web_and_worker(listener, arguments.cores)],
            is_up=lambda: supervisor.health_status(address, port) in up,
            on_up=lambda: _welcome(base, data_dir),
        )


def _welcome(base: str, data_dir: Path) -> None:
    from django.db import connection

    from frontend import sign_in

    link = base + sign_in.new_link(sign_in.owner())
    connection.close()
    # As it can be typed in another terminal, where no virtual environment may be active.
    installed = Path(sys.executable).with_name("netprotect")
    program = str(installed) if installed.exists() else "netprotect"
    print(
        f"\nNetProtect is running. Sign in with this link, which works once:\n\n    {link}\n\n"
        f"For another link: {shlex.join([program, 'signin', '--data-dir', str(data_dir)])}\n"
        "Ctrl-C stops the server.",
        flush=True,
    )


def _release_work() -> None:
    """Stopping on purpose is not held against the steps that were under way."""
    from django.db import DatabaseError, connection

    from simulations.runs import jobs

    with suppress(DatabaseError):
        jobs.requeue_dead(counts=False)
    connection.close()


def worker_arguments(parser: argparse.ArgumentParser) -> None:
    _add_cores(parser, "(default: all)")
    add_data_dir(parser)


def worker(arguments: argparse.Namespace) -> int:
    if arguments.cores < 1:
        raise InputError(f"--cores: must be at least 1, not {arguments.cores}")
    if not os.environ.get("REDIS_URL"):
        raise InputError("REDIS_URL: set it, and DATABASE_URL, to those of the server to work for")
    set_up_django(arguments.data_dir)
    from ..server.worker import work

    return work(arguments.cores)


def health_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part", choices=("server", "worker"))
    parser.add_argument("--port", type=int, default=8000, help="the server's (default: 8000)")


def health(arguments: argparse.Namespace) -> int:
    if arguments.part == "server":
        is_up = supervisor.health_status("127.0.0.1", arguments.port) == 200
    else:
        set_up_django(None)
        from simulations.system.health import check

        is_up = all(check(worker_on_this_host=True).values())
    print("up" if is_up else "down")
    return 0 if is_up else 1


def compile_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quiet", action="store_true")


def compile(arguments: argparse.Namespace) -> None:
    from simulations.engine.warm import warm_everything

    if not arguments.quiet:
        print("Compiling the engine, which can take a few minutes…", flush=True)
    warm_everything()
