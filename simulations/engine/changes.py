"""What appeared, vanished or changed between two versions of a network."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

from .matching import match
from .network import Demand, Link, Network, Node

__all__ = ["Change", "find_changes"]


_ENDS = ("source", "target")


@dataclass(frozen=True)
class Change:
    """`id` is the later version's, unless the item vanished."""

    item: Literal["network", "node", "link", "demand"]
    id: str
    kind: Literal["appeared", "vanished", "changed"]
    fields: Mapping[str, tuple[Any, Any]]
    """For each field that differs, its value before and after."""

    def to_dict(self) -> dict[str, Any]:
        differing = {name: {"before": a, "after": b} for name, (a, b) in self.fields.items()}
        return {"item": self.item, "id": self.id, "change": self.kind, "fields": differing}

    def describe(self) -> str:
        """The fields that differ, as in `metric 10 → 20`."""
        return "; ".join(
            f"{name.replace('_', ' ')} {_shown(before)} → {_shown(after)}"
            for name, (before, after) in self.fields.items()
        )


def find_changes(before: Network, after: Network) -> list[Change]:
    """A renamed router, or a link whose ends were swapped, is the same one."""
    matching = match(before, after)
    new_name = {before.nodes[was].id: after.nodes[at].id for at, was in matching.nodes.items()}
    changes = []
    if whole := _differing(*({"name": n.name, "unit": n.unit} for n in (before, after))):
        changes.append(Change("network", after.name, "changed", whole))

    def compare(item: Any, old: Any, new: Any, pairs: dict[int, int]) -> Iterator[Change]:
        for at, now in enumerate(new):
            if at not in pairs:
                yield Change(item, now.id, "appeared", {})
            elif differing := _compare(old[pairs[at]], now, new_name):
                yield Change(item, now.id, "changed", differing)
        kept = set(pairs.values())
        yield from (
            Change(item, k.id, "vanished", {}) for at, k in enumerate(old) if at not in kept
        )

    changes += compare("node", before.nodes, after.nodes, matching.nodes)
    changes += compare("link", before.links, after.links, matching.links)
    changes += compare(
        "demand", before.demands, after.demands, _same_demands(before, after, new_name)
    )
    return changes


def _same_demands(before: Network, after: Network, new_name: dict[str, str]) -> dict[int, int]:
    """By their ends, as ids that were made up follow the order of the rows."""
    pairs: dict[int, int] = {}
    for by_id in (True, False):
        taken = set(pairs.values())
        waiting: dict[object, list[int]] = {}
        for was, old in reversed(list(enumerate(before.demands))):
            if was not in taken:
                key = new_name.get(old.source), new_name.get(old.target), by_id and old.id
                waiting.setdefault(key, []).append(was)
        for at, new in enumerate(after.demands):
            if at not in pairs and (
                free := waiting.get((new.source, new.target, by_id and new.id))
            ):
                pairs[at] = free.pop()
    return pairs


def _compare(
    old: Node | Link | Demand, new: Node | Link | Demand, new_name: dict[str, str]
) -> dict[str, tuple[Any, Any]]:
    if old == new:
        return {}
    before, after = _values(old), _values(new)
    if isinstance(old, Link) and isinstance(new, Link) and new_name[old.source] != new.source:
        before = {name: before.get(_opposite(name), value) for name, value in before.items()}
    differing = _differing(before, after)
    for name in ("capacity", "metric"):
        if name in differing and differing[name] == differing.get(_opposite(name)):
            del differing[_opposite(name)]
        elif name in differing and _opposite(name) not in differing:
            differing[f"forward_{name}"] = differing.pop(name)
    return differing


def _values(item: Node | Link | Demand) -> dict[str, Any]:
    values = {f.name: getattr(item, f.name) for f in fields(item) if f.name not in _ENDS}
    if isinstance(item, Link):
        values["reverse_capacity"], values["reverse_metric"] = item.capacities[1], item.metrics[1]
        values["srlgs"] = sorted(item.srlgs)
    if isinstance(item, Demand):
        del values["id"]
    return values


def _opposite(name: str) -> str:
    return name.removeprefix("reverse_") if name.startswith("reverse_") else f"reverse_{name}"


def _differing(before: dict[str, Any], after: dict[str, Any]) -> dict[str, tuple[Any, Any]]:
    return {name: (before[name], after[name]) for name in after if before[name] != after[name]}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.12g}"
    return (", ".join(value) if isinstance(value, list) else str(value or "")) or "none"
