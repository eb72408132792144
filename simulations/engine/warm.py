"""Compiles the whole kernel ahead of need, or loads it from its cache."""

from contextlib import suppress
from functools import cache

from ._kernel.cache import COMPILE_LOG, completion_mark
from .experiment import Experiment
from .failures import Recovery
from .network import Demand, Link, Network, Node
from .planning import warm_planner
from .runner import make_plan, warm_up

__all__ = ["COMPILE_LOG", "is_compiled", "load_if_compiled", "warm_everything", "warm_recovery"]


def is_compiled() -> bool:
    """Whether `warm_everything` would only have to load."""
    return completion_mark().exists()


def warm_recovery() -> None:
    links = (Link("1", "a", "b", 9), Link("2", "a", "b", 9))
    network = Network("warm-up", (Node("a"), Node("b")), links, (Demand("d", "a", "b", 1),))
    recovery = Recovery(make_plan(network, Experiment(strategies=("sh-sfp",))))
    recovery.state(["link:1"])
    recovery.losses([["link:1"]])


def warm_everything() -> None:
    """In the order in which a new user is likely to need it."""
    warm_recovery()
    warm_up()
    warm_planner()
    with suppress(OSError):
        completion_mark().touch()


_load_once = cache(warm_everything)


def load_if_compiled() -> bool:
    """Says whether the kernel is now loaded. It never compiles."""
    if has_code := is_compiled():
        _load_once()
    return has_code
