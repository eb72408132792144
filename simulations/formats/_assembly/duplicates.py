"""Makes one link of a link that several files or sheets list."""

from collections import defaultdict
from collections.abc import Sequence

from simulations.engine.wording import counted

from .._draft import Draft, DraftLink
from .._fields import REVERSE_OF
from .._wording import some_of
from .ends import WORSE_OF, End, contradicts

_SEARCHED = 100
"""Of the links between the same two nodes."""


def merge_repeated_links(drafts: Sequence[Draft]) -> None:
    lists: dict[tuple[int, str], list[DraftLink]] = defaultdict(list)
    for position, draft in enumerate(drafts):
        for link in draft.links:
            lists[position, link.table].append(link)
    if len(lists) < 2:
        return
    earlier: dict[frozenset[str], list[DraftLink]] = defaultdict(list)
    stated = {key for draft in drafts for key in draft.stated_links}
    for (position, table), links in lists.items():
        draft, twins = drafts[position], _twins(links, earlier, stated)
        for link, twin in twins.items():
            _update(End(twin, twin.source != link.source), link)
        new = [link for link in links if link not in twins]
        prefix = f"{table.partition(':')[2]}: ".removeprefix(": ")
        if twins:
            draft.links = [link for link in draft.links if link not in twins]
            added = f" Added {counted(len(new), 'other')}: {_listed(new)}." if new else ""
            draft.warn(
                f"{prefix}updated {counted(len(twins), 'link')} that an earlier table or file has "
                f"too ({_listed(list(twins))}). To keep both, give them ids that differ.{added}"
            )
        if beside := [link for link in new if earlier[_ends(link)]]:
            draft.warn(
                f"{prefix}added {counted(len(beside), 'link')} parallel to those of an earlier "
                f"table or file ({_listed(beside)}). If they are the same, give them the same "
                "ids, or set the table's kind to interfaces."
            )
        for link in new:
            earlier[_ends(link)].append(link)


def _twins(
    links: Sequence[DraftLink], earlier: dict[frozenset[str], list[DraftLink]], stated: set[str]
) -> dict[DraftLink, DraftLink]:
    twins: dict[DraftLink, DraftLink] = {}
    taken: set[DraftLink] = set()
    for is_twin in (_has_same_id, _has_same_capacity, _may_be_the_same):
        for link in (link for link in links if link not in twins):
            others = (other for other in earlier[_ends(link)][:_SEARCHED] if other not in taken)
            if is_twin is not _has_same_id:
                others = (other for other in others if stated.isdisjoint((link.table, other.table)))
            if twin := next((other for other in others if is_twin(link, other)), None):
                twins[link] = twin
                taken.add(twin)
    return twins


def _has_same_id(link: DraftLink, other: DraftLink) -> bool:
    return link.id is not None and link.id in (other.id, other.reverse_id)


def _has_same_capacity(link: DraftLink, other: DraftLink) -> bool:
    return link.capacity == other.capacity and _may_be_the_same(link, other)


def _may_be_the_same(link: DraftLink, other: DraftLink) -> bool:
    if link.has_own_id and other.has_own_id:
        return False
    return not contradicts(End(other, other.source != link.source), link)


def _update(end: End, link: DraftLink) -> None:
    for name in REVERSE_OF:
        for side, own in ((end, End(link, False)), (end.far, End(link, True))):
            if (value := own.get(name)) is not None:
                side.set(name, value)
    for name in WORSE_OF:
        if (value := getattr(link, name)) is not None:
            setattr(end.link, name, value)
    end.link.id = end.link.id or link.id
    end.link.reverse_id = end.link.reverse_id or link.id
    end.link.srlgs += link.srlgs
    end.link.no_risk &= link.no_risk


def _ends(link: DraftLink) -> frozenset[str]:
    return frozenset((link.source, link.target))


def _listed(links: Sequence[DraftLink]) -> str:
    return some_of([link.id or f"{link.source}-{link.target}" for link in links], 5)
