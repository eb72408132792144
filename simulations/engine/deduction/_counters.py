"""A network's counters, and what became of each."""

from typing import NamedTuple

import numpy as np

from .._kernel.jit import Reals
from ..network import Network


class Counter(NamedTuple):
    """A link's `load` or `reverse_load`, or a node's `ingress` or `egress`."""

    item: str
    """`link` or `node`."""
    id: str
    field: str
    measured: float | None
    fitted: float
    """What the deduced demands put there."""
    doubt: str | None
    """Why it cannot be right."""

    def describe(self, network: Network) -> str:
        if self.item == "node":
            return f"{'entering' if self.field == 'ingress' else 'leaving'} at {self.id}"
        link = network.links[network.link_index[self.id]]
        ends = (link.source, link.target) if self.field == "load" else (link.target, link.source)
        return " → ".join(ends)


def places_of(network: Network) -> list[tuple[str, str, str]]:
    """The item, id and field of every counter that it could have, as `crossings` orders them."""
    return [
        *(("link", link.id, name) for link in network.links for name in ("load", "reverse_load")),
        *(("node", node.id, name) for name in ("ingress", "egress") for node in network.nodes),
    ]


def readings_of(network: Network) -> Reals:
    """In the same order, with NaN for those that it lacks."""
    loads = [load for link in network.links for load in (link.load, link.reverse_load)]
    ingress, egress = ([getattr(n, name) for n in network.nodes] for name in ("ingress", "egress"))
    return np.array(loads + ingress + egress, float)


def count_counters(network: Network) -> int:
    return int(np.count_nonzero(~np.isnan(readings_of(network))))
