"""Gives every link an id and a capacity."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from simulations.engine.network import Link
from simulations.engine.wording import counted

from .._draft import Draft, DraftLink, given_fields
from .._fields import LINK_FIELDS
from .._names import UniqueIds
from .._units import PERCENT, scaled, whole
from .._wording import located, some_of

_LAST_RESORT_CAPACITY = 100


def drop_self_loops(draft: Draft) -> None:
    if loops := [link.source for link in draft.links if link.source == link.target]:
        draft.links = [link for link in draft.links if link.source != link.target]
        draft.warn(f"dropped {counted(len(loops), 'self-loop')}, at {some_of(loops)}.")


def build_links(
    drafts: Sequence[Draft], default_capacity: float | None, unit: str
) -> tuple[Link, ...]:
    entries = [link for draft in drafts for link in draft.links]
    ids = UniqueIds(link.id for link in entries)
    capacity, reason = _capacity_for_gaps(entries, default_capacity, drafts[0].suggested_capacity)
    has_metrics = any(link.metric not in (None, 1) for link in entries)
    links: list[Link] = []
    for draft in drafts:
        built: dict[DraftLink, Link] = {}
        for entry in draft.links:
            with located(f"{draft.file}: {entry.place}"):
                link_id = ids.take(entry.id, f"{entry.source}-{entry.target}")
                built[entry] = _build(entry, link_id, capacity)
        if gaps := [link.id for entry, link in built.items() if entry.capacity is None]:
            draft.warn(
                f"no capacity for {len(gaps):,} of {counted(len(built), 'link')} "
                f"({some_of(gaps)}): assumed {capacity:,.12g} {unit}{reason}"
            )
        if has_metrics and (gaps := [k.id for entry, k in built.items() if entry.metric is None]):
            draft.warn(
                f"no metric for {counted(len(gaps), 'link')} ({some_of(gaps)}): assumed 1, "
                "which may draw traffic to them."
            )
        if not draft.verbatim:
            _warn_of_oddities(draft, list(built.values()))
        links += built.values()
    if ids.repeated:
        drafts[0].warn(f"repeated link ids were numbered to differ: {some_of(ids.repeated)}.")
    return tuple(links)


def _capacity_for_gaps(
    links: Sequence[DraftLink], default: float | None, suggested: float | None
) -> tuple[float, str]:
    """The capacity for links that have none, and the end of the warning that explains it."""
    advice = ". To use another, set the default capacity."
    if default is not None:
        return whole(default), ", the default capacity."
    if known := [
        link.capacity.value for link in links if link.capacity and link.capacity.value > 0
    ]:
        return whole(median(known)), ", the median of the others" + advice
    if suggested is not None:
        return suggested, ", which leaves room to protect the demands" + advice
    return _LAST_RESORT_CAPACITY, advice


def _build(entry: DraftLink, link_id: str, default_capacity: float) -> Link:
    link = Link(**{"capacity": default_capacity, **given_fields(entry, LINK_FIELDS), "id": link_id})
    if not (entry.load or entry.reverse_load):
        return link
    for name, capacity in zip(("load", "reverse_load"), link.capacities, strict=True):
        if (load := getattr(entry, name)) and load.unit == PERCENT:
            share: dict[str, Any] = {name: scaled(load.value, capacity / 100)}
            link = replace(link, **share)
    return link


def warn_of_counters(draft: Draft, links: Sequence[Link]) -> None:
    def is_overfull(link: Link) -> bool:
        loads = zip((link.load, link.reverse_load), link.capacities, strict=True)
        return any(load and load > capacity for load, capacity in loads)

    if full := [
        link.id for link in links if (link.load or link.reverse_load) and is_overfull(link)
    ]:
        draft.warn(
            f"the counters of {counted(len(full), 'link')} are above the capacity: "
            f"{some_of(full)}. Check the unit of both."
        )


def _warn_of_oddities(draft: Draft, links: Sequence[Link]) -> None:
    if empty := [link.id for link in links if 0 in link.capacities]:
        draft.warn(
            f"nothing fits on {counted(len(empty), 'link')} of capacity 0: {some_of(empty)}."
        )
    if closed := [link.id for link in links if link.reservable == 0]:
        draft.warn(
            f"nothing may be reserved on {counted(len(closed), 'link')}, so only the routed "
            f"strategies can use them: {some_of(closed)}."
        )
    if overbooked := [link.id for link in links if (link.reservable or 0) > 1]:
        draft.warn(
            f"more than the capacity is reservable on {counted(len(overbooked), 'link')}, but no "
            f"plan counts on that: {some_of(overbooked)}."
        )
    first = {frozenset((link.source, link.target)): link for link in reversed(links)}
    if extra := [k.id for k in links if first[frozenset((k.source, k.target))] is not k]:
        draft.warn(
            f"kept {counted(len(extra), 'parallel link')}, each with its own capacity and risks: "
            f"{some_of(extra)}."
        )
