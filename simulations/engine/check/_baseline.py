"""The network before a change, as seen from the network after it."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..failures.model import Flags, Indices, Reals
from ..figures import format_number
from ..matching import match
from ._situation import Aftermath, Situation, exceeds


class Earlier(NamedTuple):
    """How a failure left the network before the change. Each array has a row for each phase."""

    utilization: Reals
    """By direction of the changed network, and 0 on a new link."""
    lost: Reals
    """By flow."""
    spared: Callable[[float], Flags]
    """Given a utilization: the flows that crossed nothing fuller, and were not lost whole."""


class Baseline:
    """Ids that were made up follow the order of the rows, so demands are compared as flows.

    A flow is all the demands of one class from one node to another.
    """

    def __init__(self, before: Situation, now: Situation) -> None:
        self._before, self._now, old, new = before, now, before.network, now.network
        matching = match(old, new)
        new_name = {old.nodes[was].id: new.nodes[at].id for at, was in matching.nodes.items()}
        self._old_risk = {f"node:{name}": f"node:{was}" for was, name in new_name.items()}
        self._old_risk |= {f"srlg:{name}": f"srlg:{name}" for name in old.srlgs}
        self._old_direction = np.full(2 * len(new.links), -1)
        for at, was in matching.links.items():
            link, old_link = new.links[at], old.links[was]
            is_turned = new_name[old_link.source] != link.source
            self._old_direction[2 * at : 2 * at + 2] = 2 * was + is_turned, 2 * was + 1 - is_turned
            if not old_link.no_risk:
                self._old_risk[f"link:{link.id}"] = f"link:{old_link.id}"
        self._flows: dict[tuple[str | None, ...], int] = {}
        self.flow_of = self._flows_of(now, {node.id: node.id for node in new.nodes})
        self._old_flow_of = self._flows_of(before, new_name)
        self._old_sizes = self._sizes(self._old_flow_of, before)

    def under(self, failure: str | None) -> Earlier:
        """What could not fail before is held against the network with nothing failed."""
        found = self._before.after(self._old_risk.get(failure or ""))
        shares = np.pad(found.utilization, ((0, 0), (0, 1)))[:, self._old_direction]
        lost = self._summed(self._old_flow_of, found.lost)

        def spared(limit: float) -> Flags:
            crossing = found.crossing(exceeds(found.utilization, limit))
            is_congested = self._summed(self._old_flow_of[: crossing.shape[1]], crossing) > 0
            return np.asarray(~is_congested & ((lost == 0) | exceeds(self._old_sizes, lost)))

        return Earlier(shares, lost, spared)

    def by_flow(self, found: Aftermath) -> Reals:
        """What the changed network loses, as in `Earlier`."""
        return self._summed(self.flow_of, found.lost)

    def notes(self) -> Iterator[str]:
        """Taking demands out is the easy way to pass, so it is never done in silence."""
        was, now = self._old_sizes, self._sizes(self.flow_of, self._now)
        if gone := float((was - now)[exceeds(was, now)].sum()):
            amount = f"{format_number(gone)} {self._now.network.unit}"
            yield f"Not counted as lost: {amount} of the baseline's demands that are now left out."

    def _flows_of(self, situation: Situation, names: Mapping[str, str]) -> Indices:
        keys = (
            (names.get(demand.source), names.get(demand.target), situation.model.class_of(demand))
            for demand in situation.demands
        )
        return np.array([self._flows.setdefault(key, len(self._flows)) for key in keys], np.int64)

    def _sizes(self, flow_of: Indices, situation: Situation) -> Reals:
        sizes = [demand.bandwidth for demand in situation.demands]
        return np.asarray(np.bincount(flow_of, sizes, len(self._flows)), float)

    def _summed(self, flow_of: Indices, rows: Reals | Flags) -> Reals:
        return np.array([np.bincount(flow_of, row, len(self._flows)) for row in rows])
