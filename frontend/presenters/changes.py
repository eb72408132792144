"""Two versions of a network on one map, and what differs between them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpRequest

from simulations.engine.changes import Change
from simulations.engine.network import Network
from simulations.engine.wording import counted, listed

from .maps import map_data
from .tables import Badge, PagedTable, Pick, paged

_TONES = {"appeared": "good", "vanished": "bad", "changed": "warn"}


def has_metrics(changes: Iterable[Change]) -> bool:
    """Whether there is any configuration to write for them."""
    return any(name.endswith("metric") for change in changes for name in change.fields)


def changes_in_words(changes: Sequence[Change]) -> list[str]:
    """Such as "1 node and 2 links appeared"."""
    counts = Counter((change.kind, change.item) for change in changes if change.item != "network")
    things = {
        kind: [counted(count, item) for (each, item), count in counts.items() if each == kind]
        for kind in _TONES
    }
    whole = [change.describe() for change in changes if change.item == "network"]
    return [f"{listed(items)} {kind}" for kind, items in things.items() if items] + whole


class ChangesMap:
    """The later version, with what has vanished put back where it was."""

    def __init__(self, before: Network, after: Network, changes: Sequence[Change]) -> None:
        self._changes = changes
        self._ends = {
            (network is before, demand.id): f"{demand.source} → {demand.target}"
            for network in (before, after)
            if any(change.item == "demand" for change in changes)
            for demand in network.demands
        }
        self.data, old = map_data(after), map_data(before)
        self._places: dict[tuple[str, str, str], int] = {}
        nodes = after.node_index | {
            change.fields["id"][0]: after.node_index[change.id]
            for change in changes
            if change.item == "node" and "id" in change.fields
        }
        marks: dict[str, Any] = {kind: {"nodes": [], "links": []} for kind in _TONES}
        for change in changes:
            if change.item not in ("node", "link"):
                continue
            drawn = self.data[f"{change.item}s"]
            if change.kind != "vanished":
                place = (after.node_index if change.item == "node" else after.link_index)[change.id]
            elif change.item == "node":
                place = nodes[change.id] = len(drawn)
                drawn.append(old["nodes"][before.node_index[change.id]])
            else:
                place, was = len(drawn), before.link_index[change.id]
                ends = {end: nodes[getattr(before.links[was], end)] for end in ("source", "target")}
                drawn.append(old["links"][was] | ends)
            self._places[change.item, change.id, change.kind] = place
            marks[change.kind][f"{change.item}s"].append(place)
        self.data["changes"] = marks

    def table(self, request: HttpRequest) -> PagedTable:
        def cells(change: Change) -> list[object]:
            place = self._places.get((change.item, change.id, change.kind))
            name = self._name(change) if place is None else Pick(change.item, place, change.id)
            badge = Badge(_TONES[change.kind], change.kind)
            return [change.item.capitalize(), name, badge, change.describe()]

        def words(change: Change) -> str:
            return f"{change.item} {self._name(change)} {change.kind} {change.describe()}"

        return paged(
            request, self._changes, ("Item", "Name", "Change", "What differs"), cells, words
        )

    def _name(self, change: Change) -> str:
        if change.item != "demand":
            return change.id
        return f"{change.id}: {self._ends[change.kind == 'vanished', change.id]}"
