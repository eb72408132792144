"""The socket that the server listens on, and the names under which it can be reached."""

import errno
import ipaddress
import socket

import psutil

from simulations.engine.errors import InputError


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65_535:
        raise InputError(f"--port: must be between 0 and 65535, not {port}")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=512)
    except OSError as error:
        in_use = error.errno == errno.EADDRINUSE
        cause = "the port is in use; choose another with --port" if in_use else error.strerror
        raise InputError(f"cannot listen on {host}:{port}: {cause}") from error


def host_names(host: str, listener: socket.socket) -> list[str]:
    """As they stand in an address, the best for a link first."""
    if not ipaddress.ip_address(listener.getsockname()[0]).is_unspecified:
        return [_bracketed(host)]
    families = (socket.AF_INET, socket.AF_INET6)
    interfaces = psutil.net_if_addrs().values()
    addresses = [a.address for found in interfaces for a in found if a.family in families]
    name = socket.gethostname()
    return ["localhost", name, f"{name}.local", *map(_bracketed, addresses)]


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
