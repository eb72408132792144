"""The ASGI application: pages, websockets, and the watchdog over runs."""

import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "netprotect.settings")
_pages = get_asgi_application()

from frontend.body_limit import limit_body  # noqa: E402
from frontend.routing import websockets  # noqa: E402

from . import celery  # noqa: E402, F401
from .server.lifespan import lifespan  # noqa: E402

application = ProtocolTypeRouter(
    {"http": limit_body(_pages), "websocket": websockets, "lifespan": lifespan}
)
