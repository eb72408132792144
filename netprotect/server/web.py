"""The web process. It serves a socket that it inherits, which so outlives a restart."""

import gc
import socket
import sys

import uvicorn

from simulations.engine.interpreter import interpreting


def serve(descriptor: int) -> None:
    # Loading a large plan makes millions of objects, and by default the collector would go over
    # them again and again meanwhile.
    gc.set_threshold(50_000, 20, 20)
    config = uvicorn.Config(
        "netprotect.asgi:application",
        # An access log would record sign-in links.
        access_log=False,
        log_config=None,
        lifespan="on",
        server_header=False,
        ws_max_size=1024 * 1024,
        timeout_graceful_shutdown=1,
    )
    with interpreting():
        uvicorn.Server(config).run([socket.socket(fileno=descriptor)])


if __name__ == "__main__":
    serve(int(sys.argv[1]))
