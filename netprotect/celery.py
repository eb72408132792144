"""The Celery application."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "netprotect.settings")

app = Celery("netprotect", include=["simulations.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery's current application is per thread, and every request has a thread of its own.
app.set_default()
