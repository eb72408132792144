"""The `netprotect` command. Only `main` is public."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from simulations.engine.errors import InputError, NetProtectError
from simulations.engine.interpreter import NOT_COMPILED, interpreting
from simulations.version import VERSION

from ._output import printable

# A command's module is imported only when it is chosen, as the engine takes a second to import.
# Each has `NAME_arguments(parser)` and `NAME(arguments)`.
_COMMANDS = {
    "serve": ("_serve", "start the dashboard, its workers and its broker"),
    "inspect": ("_networks", "summarise a network and list its weak spots"),
    "convert": ("_networks", "write a network in another format"),
    "diff": ("_networks", "list what appeared, vanished or changed between two networks"),
    "deduce": ("_deduce", "work out the demands that explain a network's counters"),
    "plan": ("_plans", "place the demands under one strategy, and write the plan"),
    "compare": ("_compare", "compare strategies over many trials"),
    "reproduce": ("_studies", "run a published study, and show the paper's figures beside ours"),
    "fail": ("_failures", "apply failures to a plan, one after another"),
    "sweep": ("_failures", "try every single, or double, failure on a plan"),
    "availability": ("_failures", "estimate each demand's availability under a plan"),
    "repairs": ("_repairs", "list the repair that each router holds for each next hop"),
    "tune": ("_tuning", "find the link metrics that take most off the fullest link"),
    "optimize": ("_planning", "find the backups that need the least spare capacity"),
    "buy": ("_planning", "list the upgrades and new links that full protection needs"),
    "check": ("_check", "exit 1 if a single failure loses traffic or overfills a link"),
    "export": ("_export", "write metrics or tunnels as router configuration, with a rollback"),
    "audit": ("_plans", "check that a plan has the protection that it claims"),
    "signin": ("_admin", "print a link that signs a user in, once"),
    "adduser": ("_admin", "make an account, and print its sign-in link"),
    "backup": ("_admin", "write the whole database to one file"),
    "restore": ("_admin", "fill an empty database from a backup"),
    "worker": ("_serve", "add this machine's cores to a server's"),
    "health": ("_serve", "exit 0 if the server, or this machine's worker, is up"),
    "compile": ("_serve", "compile the engine now instead of at first use"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 2 for bad input, or 1 for any other failure."""
    argv = sys.argv[1:] if argv is None else argv
    # Work is spread over processes; threads inside each would only compete for the same cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser(argv[0] if argv else "").parse_args(argv)
        _announce_compiling(arguments.command)
        with interpreting():
            status = arguments.run(arguments)
        sys.stdout.flush()
        return int(status or 0)
    except NetProtectError as error:
        print(f"netprotect: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        print("netprotect: out of memory; try fewer demands or fewer --workers", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netprotect", description="Compare ways of protecting a network's traffic."
    )
    parser.add_argument("--version", action="version", version=f"netprotect {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today could become ambiguous with the next flag.
            allow_abbrev=False,
        )
        if name == chosen:
            module = import_module(f"{__name__}.{module_name}")
            getattr(module, f"{name}_arguments")(command)
            command.set_defaults(run=getattr(module, name))
    return parser


class _Once(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            advice = " `netprotect compile` does that." if message == NOT_COMPILED else ""
            print(message + advice, file=sys.stderr)


def _announce_compiling(command: str) -> None:
    if _COMMANDS[command][0] != "_serve":
        log = logging.getLogger("netprotect.compile")
        log.setLevel(logging.INFO)
        log.handlers = [_Once()]
