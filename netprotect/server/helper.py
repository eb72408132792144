"""A helper of the web process; see `simulations.system.helpers`. Its standard input is a socket."""

import gc
import os
import socket
import sys

import django

from simulations.engine.interpreter import interpreting


def main() -> None:
    # A page of the web process comes first.
    os.nice(2)
    # Loading a large plan makes millions of objects, and by default the collector would go over
    # them again and again meanwhile.
    gc.set_threshold(50_000, 20, 20)
    django.setup()
    from simulations.system import helpers

    from .. import celery  # noqa: F401

    with interpreting():
        helpers.serve(socket.socket(fileno=sys.stdin.fileno()))


if __name__ == "__main__":
    main()
