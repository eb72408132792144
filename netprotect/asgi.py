"""The ASGI application: pages, websockets, and the watchdog over runs."""

import os
from pathlib import Path

from channels.routing import ProtocolTypeRouter
from django.apps import apps
from django.conf import settings
from django.core.asgi import get_asgi_application
from servestatic import ServeStaticASGI

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "netprotect.settings")
_pages = get_asgi_application()

from frontend.body_limit import limit_body  # noqa: E402
from frontend.routing import websockets  # noqa: E402

from . import celery  # noqa: E402, F401
from .server.lifespan import lifespan  # noqa: E402

# In front of Django, which would start a thread for each of a page's many small files.
_http = ServeStaticASGI(
    limit_body(_pages), max_age=ServeStaticASGI.FOREVER, allow_all_origins=False
)
_http.add_files(Path(apps.get_app_config("frontend").path, "static"), settings.STATIC_URL)

application = ProtocolTypeRouter({"http": _http, "websocket": websockets, "lifespan": lifespan})
