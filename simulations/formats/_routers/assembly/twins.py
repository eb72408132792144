"""One adjacency for each link, from a router's several listings of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields

from ..records import Adjacency, Style

_OWN_END = ("address", "address6", "local_id")
_FAR_END = ("remote_address", "remote_address6", "remote_id")
_DETAILS = [f.name for f in fields(Adjacency) if f.name not in ("neighbour", "style", "srlgs")]


def fold(listed: Sequence[Adjacency], *, may_repeat: bool, te_is_all: bool) -> list[Adjacency]:
    """From all that one router says about one neighbour."""
    if len(listed) == 1 and listed[0].style is Style.MAIN:
        return list(listed)
    styles: dict[Style, list[Adjacency]] = defaultdict(list)
    for adjacency in listed:
        earlier = styles[adjacency.style]
        twin = next((k for k in earlier if _is_same(k, adjacency)), None) if may_repeat else None
        if twin:
            absorb(twin, adjacency)
        else:
            earlier.append(adjacency)
    links = styles[Style.MAIN] or styles[Style.NARROW] or styles[Style.SUMMARY]
    links += _absorb_each(links, styles[Style.IPV6], by_order=True)
    left = _absorb_each(links, styles[Style.TE], by_order=False)
    links += left if te_is_all else []
    for group in styles[Style.SRLG]:
        # A risk that cannot be pinned on one of several links is safest on them all.
        for link in [link for link in links if _is_same(link, group)] or links:
            link.srlgs += group.srlgs
    return links


def _absorb_each(
    links: list[Adjacency], twins: list[Adjacency], *, by_order: bool
) -> list[Adjacency]:
    """Returns the twins that belong to no link."""
    free, left = list(links), []
    for twin in twins:
        if link := next((link for link in free if _is_same(link, twin)), None):
            absorb(link, twin)
            free.remove(link)
        else:
            left.append(twin)
    if len(free) == len(left) == 1 and (by_order or not _differ(free[0], left[0])):
        absorb(free[0], left[0])
        return []
    # Which is whose is not known, so their details are not mixed. Their risks are.
    for link in free:
        link.srlgs += [name for twin in left for name in twin.srlgs]
    return left[len(free) :] if by_order else left


def _differ(one: Adjacency, other: Adjacency) -> bool:
    pairs = ((getattr(one, name), getattr(other, name)) for name in (*_OWN_END, *_FAR_END))
    return any(first and second and first != second for first, second in pairs)


def _is_same(one: Adjacency, other: Adjacency) -> bool:
    pairs = ((getattr(one, name), getattr(other, name)) for name in (*_OWN_END, *_FAR_END))
    return any(first and first == second for first, second in pairs) and not _differ(one, other)


def absorb(link: Adjacency, twin: Adjacency) -> None:
    for name in _DETAILS:
        if getattr(link, name) is None or (name == "bandwidth" and not link.bandwidth):
            setattr(link, name, getattr(twin, name))
    link.srlgs += twin.srlgs
