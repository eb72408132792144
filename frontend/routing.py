"""The websocket routes, and the check that a socket was opened by one of our own pages."""

from typing import Any

from channels.auth import AuthMiddlewareStack
from channels.routing import URLRouter
from channels.security.websocket import WebsocketDenier
from django.conf import settings
from django.http.request import split_domain_port, validate_host
from django.urls import path, re_path

from .body_limit import Message, Receive, Send
from .consumers.lab import LabConsumer
from .consumers.run import RunConsumer

_deny: Any = WebsocketDenier.as_asgi()
_run: Any = RunConsumer.as_asgi()
_lab: Any = LabConsumer.as_asgi()
websocket_routes: list[Any] = [
    path("ws/runs/<int:key>/", _run),
    path("ws/scenarios/<uuid:key>/", _lab),
]
_otherwise: Any = re_path("", _deny)
_signed_in: Any = AuthMiddlewareStack(URLRouter([*websocket_routes, _otherwise]))


async def websockets(scope: Message, receive: Receive, send: Send) -> None:
    headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
    host, origin = headers.get(b"host", ""), headers.get(b"origin", "")
    # Channels' own check ignores the port, and so would trust any other server on localhost.
    is_ours = origin in (f"http://{host}", f"https://{host}", settings.PUBLIC_URL)
    allowed = is_ours and validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS)
    await (_signed_in if allowed else _deny)(scope, receive, send)
