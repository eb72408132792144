"""Compiles the whole kernel ahead of need, or loads it from its cache."""

from contextlib import suppress
from functools import cache

from ._kernel.cache import COMPILE_LOG, completion_mark
from .experiment import Experiment
from .failures import failure_model
from .interpreter import compiled_only
from .network import Demand, Link, Network, Node
from .planning import warm_planner
from .repairs import Repairs
from .runner import make_plan, warm_up
from .tuning import warm_tuning

__all__ = ["COMPILE_LOG", "is_compiled", "warm_everything", "warm_recovery"]

_LINKS = (Link("1", "a", "b", 9), Link("2", "a", "b", 9))
_NETWORK = Network("warm-up", (Node("a"), Node("b")), _LINKS, (Demand("d", "a", "b", 1),))


def is_compiled() -> bool:
    """Whether `warm_everything` would only have to load."""
    return completion_mark().exists()


def warm_recovery() -> None:
    recovery = failure_model(make_plan(_NETWORK, Experiment(strategies=("sh-sfp",))))
    recovery.state(["link:1"])
    recovery.losses([["link:1"]])


def _warm_routing() -> None:
    failure_model(make_plan(_NETWORK, Experiment(strategies=("ti-lfa",)))).state(["link:1"])


@compiled_only()
def warm_everything() -> None:
    """In the order in which a new user is likely to need it."""
    _warm_routing()
    warm_recovery()
    warm_up()
    Repairs(_NETWORK, "ti-lfa").summary()
    warm_tuning()
    warm_planner()
    with suppress(OSError):
        completion_mark().touch()


_load_once = cache(warm_everything)


def load_if_compiled() -> bool:
    """Says whether the kernel is now loaded. It never compiles."""
    if has_code := is_compiled():
        _load_once()
    return has_code
