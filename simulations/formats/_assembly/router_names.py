"""The other names by which a router is known: its router id, and its host name with a domain."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate

from simulations.engine.network import Node

# Prometheus adds a port to a host, and Junos the routing engine.
_SUFFIX = re.compile(r":\d+$|[-_.]re[01](?=\.|$)", re.IGNORECASE)
_MOST_LABELS = 10


class RouterNames:
    def __init__(self, nodes: Iterable[Node], key: Callable[[str], str]) -> None:
        self._key = key
        self._whole: dict[str, set[str]] = defaultdict(set)
        self._short: dict[str, set[str]] = defaultdict(set)
        self._found: dict[str, str | None] = {"": None}
        for node in nodes:
            for name in filter(None, (node.id, _SUFFIX.sub("", node.id), node.router_id)):
                self._whole[key(name)].add(node.id)
            for name in _without_domains(_SUFFIX.sub("", node.id)):
                self._short[key(name)].add(node.id)

    def find(self, name: str) -> str | None:
        """`r1` and `r1.example.net` are one router; `r1.lon` and `r1.par` are not."""
        if name not in self._found:
            host = _SUFFIX.sub("", name)
            choices = (
                *(self._whole.get(self._key(each)) for each in (name, host)),
                self._short.get(self._key(host)),
                *(self._whole.get(self._key(each)) for each in _without_domains(host)),
            )
            nodes = next(filter(None, choices), set())
            self._found[name] = next(iter(nodes)) if len(nodes) == 1 else None
        return self._found[name]


def _without_domains(name: str) -> list[str]:
    """The longest first. An address has no domain."""
    labels = name.split(".", _MOST_LABELS)
    if not re.search(r"[^\W\d]", labels[-1]):
        return []
    return [*accumulate(labels[:-1], "{}.{}".format)][::-1]
