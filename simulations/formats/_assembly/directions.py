"""Joins the two directions of a link that a file lists apart."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence

from simulations.engine.wording import counted

from .._draft import Draft, DraftLink

_Likeness = Callable[[DraftLink], Hashable | None]


def _identity(link: DraftLink) -> Hashable | None:
    return link.pair_key or link.id


# Between parallel links, the surest sign that two directions belong together is tried first.
_LIKENESSES: tuple[_Likeness, ...] = (
    _identity,
    lambda link: frozenset(link.srlgs) or None,
    lambda link: (link.capacity, link.km),
    lambda link: link.capacity,
    lambda link: "any",
)


def pair_directions(draft: Draft, wanted: bool | None) -> None:
    if draft.verbatim or wanted is False:
        return
    reverse_of = _match(draft.links, _LIKENESSES)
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


def _match(
    links: Sequence[DraftLink], likenesses: Sequence[_Likeness]
) -> dict[DraftLink, DraftLink]:
    reverse_of: dict[DraftLink, DraftLink] = {}
    # An entry that describes both directions is a whole link already.
    free = [link for link in links if link.reverse_capacity is None and link.reverse_metric is None]
    for likeness in likenesses:
        waiting: dict[Hashable, deque[DraftLink]] = defaultdict(deque)
        for link in free:
            if (key := likeness(link)) is None:
                continue
            if opposite := waiting[link.target, link.source, key]:
                reverse_of[opposite.popleft()] = link
            else:
                waiting[link.source, link.target, key].append(link)
        matched = {*reverse_of, *reverse_of.values()}
        free = [link for link in free if link not in matched]
    return reverse_of


def _join(draft: Draft, reverse_of: dict[DraftLink, DraftLink]) -> None:
    if not reverse_of:
        return
    for link, reverse in reverse_of.items():
        if link.capacity is None:
            link.capacity = reverse.capacity
        elif reverse.capacity != link.capacity:
            link.reverse_capacity = reverse.capacity
        if link.metric is None:
            link.metric = reverse.metric
        elif reverse.metric != link.metric:
            link.reverse_metric = reverse.metric
        link.km = max((km for km in (link.km, reverse.km) if km is not None), default=None)
        link.srlgs += reverse.srlgs
        link.no_risk &= reverse.no_risk
        link.reverse_id = reverse.id
    absorbed = set(reverse_of.values())
    draft.links = [link for link in draft.links if link not in absorbed]
    draft.warn(
        f"paired {2 * len(absorbed):,} opposite directions into {counted(len(absorbed), 'link')}. "
        "If they are parallel links, switch the pairing of directions off."
    )
