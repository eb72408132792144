"""Nudges through the broker. They carry no state, so one that is lost only delays things."""

import logging
from typing import cast

from asgiref.sync import async_to_sync
from celery import current_app
from channels.layers import get_channel_layer
from kombu.exceptions import OperationalError
from redis import RedisError

from .health import open_broker

WORK_TASK = "simulations.work"
_MOST_WAKE_UPS = 16
_log = logging.getLogger(__name__)


def run_group(run_id: int) -> str:
    return f"run.{run_id}"


def scenario_group(scenario_id: object) -> str:
    return f"scenario.{scenario_id}"


def changed(group: str) -> None:
    """Tell the open pages to look at the database again."""
    layer = get_channel_layer()
    assert layer is not None
    try:
        async_to_sync(layer.group_send)(group, {"type": "changed"})
    except (RedisError, OSError) as error:
        _log.debug("Could not reach the broker: %s", error)


def wake_workers(count: int = 1) -> None:
    """Have up to `count` workers look for steps. Wake-ups that none has taken yet count too."""
    try:
        with open_broker() as broker:
            untaken = cast(int, broker.llen(current_app.conf.task_default_queue))
        for _ in range(min(count, _MOST_WAKE_UPS) - untaken):
            current_app.send_task(WORK_TASK, ignore_result=True)
    except (OperationalError, RedisError, OSError) as error:
        _log.debug("Could not reach the broker: %s", error)
