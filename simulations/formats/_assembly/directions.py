"""Joins the two directions of a link that a file lists apart."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from ipaddress import ip_network
from itertools import islice

from simulations.engine.wording import counted

from .._draft import Draft, DraftLink
from .._fields import REVERSE_OF
from .ends import SAME_BOTH_WAYS, WORSE_OF, End, contradicts

_Likeness = Callable[[DraftLink], Hashable | None]
_Differ = Callable[[DraftLink, DraftLink], bool]
_SEARCHED = 50
"""Of the opposite entries that are waiting for a partner."""


def _identity(link: DraftLink) -> Hashable | None:
    return link.pair_key or link.id


def _addresses(link: DraftLink) -> Hashable | None:
    both = link.address and link.reverse_address
    return frozenset((link.address, link.reverse_address)) if both else None


def _interfaces(link: DraftLink) -> Hashable | None:
    ends = (link.source, link.interface), (link.target, link.reverse_interface)
    return frozenset(ends) if link.interface and link.reverse_interface else None


def _subnet(prefix: int) -> _Likeness:
    def subnet(link: DraftLink) -> Hashable | None:
        try:
            return ip_network(f"{(link.address or '').partition('/')[0]}/{prefix}", strict=False)
        except ValueError:
            return None

    return lambda link: link.address and subnet(link)


def _any(_: DraftLink) -> Hashable:
    return "any"


# Between parallel links, the surest sign that two directions belong together is tried first.
_SURE: tuple[_Likeness, ...] = (_identity, _addresses, _interfaces, _subnet(31), _subnet(30))
_LIKENESSES: tuple[_Likeness, ...] = (
    *_SURE,
    lambda link: link.devices,
    lambda link: (frozenset(link.srlgs), link.capacity, link.metric) if link.srlgs else None,
    lambda link: frozenset(link.srlgs) or None,
    lambda link: (link.capacity, link.km, link.metric),
    lambda link: (link.capacity, link.km),
    lambda link: link.capacity,
    _any,
)


def pair_directions(draft: Draft, wanted: bool | None) -> None:
    if draft.verbatim or wanted is False:
        return
    reverse_of = _match(draft.links, _LIKENESSES)
    if reverse_of and not (wanted or draft.directed):
        differ = partial(_are_two_links, all_mirrored=2 * len(reverse_of) == len(draft.links))
        if any(map(differ, reverse_of, reverse_of.values())):
            reverse_of = _match(draft.links, _LIKENESSES, differ)
    mostly_mirrored = 4 * len(reverse_of) > len(draft.links)
    if wanted or draft.directed or (draft.directed is None and mostly_mirrored):
        _join(draft, reverse_of)
        if alone := [link for link in draft.links if link not in reverse_of]:
            draft.warn(
                f"took {counted(len(alone), 'link')} listed in one direction only (first in "
                f"{alone[0].place}) to carry traffic both ways."
            )
        return
    if draft.directed is None:
        _join(draft, _match(draft.links, [_identity]))
        reverse_of = _match(draft.links, _LIKENESSES)
    if reverse_of and (draft.directed is None or mostly_mirrored):
        link, reverse = next(iter(reverse_of.items()))
        draft.warn(
            f"kept {counted(len(reverse_of), 'pair')} of opposite entries (such as {link.place} "
            f"and {reverse.place}) as parallel links. If each pair is one link, switch the "
            "pairing of directions on."
        )


def _are_two_links(link: DraftLink, opposite: DraftLink, all_mirrored: bool) -> bool:
    """Whether two opposite entries of a file that does not say so cannot be one link."""
    if link.id and link.id == opposite.id:
        return False
    if link.devices != opposite.devices or contradicts(End(link, True), opposite):
        return True
    # Where every entry has an opposite, each fibre of a pair may have an id and a duct of its own.
    in_other_ducts = link.srlgs and opposite.srlgs and set(link.srlgs) != set(opposite.srlgs)
    return bool(link.id and opposite.id and in_other_ducts) and (
        link.is_circuit or not all_mirrored
    )


def _match(
    links: Sequence[DraftLink], likenesses: Sequence[_Likeness], differ: _Differ = lambda *_: False
) -> dict[DraftLink, DraftLink]:
    reverse_of: dict[DraftLink, DraftLink] = {}
    # An entry that describes both directions is a whole link already.
    ways = [link for link in links if link.reverse_capacity is None and link.reverse_metric is None]
    between: dict[tuple[str, str], list[DraftLink]] = defaultdict(list)
    for link in ways:
        between[link.source, link.target].append(link)
    free = []
    for link in ways:
        if not (others := between.get((link.target, link.source))):
            continue
        if len(others) > 1 or len(between[link.source, link.target]) > 1 or _any not in likenesses:
            free.append(link)
        elif others[0] not in reverse_of and not differ(link, others[0]):
            reverse_of[link] = others[0]
    for likeness in likenesses if free else ():
        waiting: dict[Hashable, deque[DraftLink]] = defaultdict(deque)
        for link in free:
            if (key := likeness(link)) is None:
                continue
            opposite = waiting[link.target, link.source, key]
            if first := next((k for k in islice(opposite, _SEARCHED) if not differ(k, link)), None):
                opposite.remove(first)
                reverse_of[first] = link
            else:
                waiting[link.source, link.target, key].append(link)
        matched = {*reverse_of, *reverse_of.values()}
        free = [link for link in free if link not in matched]
    return reverse_of


def _join(draft: Draft, reverse_of: dict[DraftLink, DraftLink]) -> None:
    if not reverse_of:
        return
    _warn_of_guesses(draft, reverse_of)
    for link, reverse in reverse_of.items():
        _absorb(link, reverse)
    absorbed = set(reverse_of.values())
    draft.links = [link for link in draft.links if link not in absorbed]
    draft.warn(
        f"paired {2 * len(absorbed):,} opposite directions into {counted(len(absorbed), 'link')}. "
        "If they are parallel links, switch the pairing of directions off."
    )


def _warn_of_guesses(draft: Draft, reverse_of: dict[DraftLink, DraftLink]) -> None:
    """Parallel links whose directions nothing ties together may get each other's figures."""
    unsure: dict[frozenset[str], list[DraftLink]] = defaultdict(list)
    for link, reverse in reverse_of.items():
        if (link.metric, link.capacity) != (reverse.metric, reverse.capacity) and not any(
            (key := likeness(link)) and key == likeness(reverse) for likeness in _SURE
        ):
            unsure[frozenset((link.source, link.target))].append(link)
    if places := [link.place for links in unsure.values() if len(links) > 1 for link in links]:
        draft.warn(
            f"the directions of {counted(len(places), 'parallel link')} differ and were paired in "
            f"the order given (first in {places[0]}). To be sure, give both the same id."
        )


def _absorb(link: DraftLink, reverse: DraftLink) -> None:
    for name, reverse_name in REVERSE_OF.items():
        # What an end says of itself counts for more than what the other end says of it.
        if (forward := getattr(link, name)) is None:
            forward = getattr(reverse, reverse_name)
        if (backward := getattr(reverse, name)) is None:
            backward = getattr(link, reverse_name)
        if name in SAME_BOTH_WAYS and forward in (None, backward):
            forward, backward = backward, None
        setattr(link, name, forward)
        setattr(link, reverse_name, backward)
    for name, worse in WORSE_OF.items():
        if (other := getattr(reverse, name)) is not None:
            own = getattr(link, name)
            setattr(link, name, other if own is None else worse(own, other))
    link.srlgs += reverse.srlgs
    link.no_risk &= reverse.no_risk
    link.reverse_id = reverse.id
