"""Updates links from the tables that complete a topology. No link is ever added here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isclose
from typing import Any

from simulations.engine.wording import counted

from ..._draft import Draft, DraftLink, Rate
from ..._fields import REVERSE_OF
from ..._units import PERCENT, scaled
from ..._wording import quoted, some_of
from ..ends import SAME_BOTH_WAYS, WORSE_OF, End
from ..nodes import NodeBook
from .matching import Join, Matcher
from .outside import count_outside

_NAMED_ROWS = 20
_AGREEMENT = 0.1
_IN_WORDS = {"load": "counters", "km": "length", "delay_ms": "delay", "srlgs": "SRLGs"}
_IN_WORDS |= {"reservable": "reservable share", "no_risk": "no-risk mark"}
# What an end says of its own direction counts for most, and what is merely implied for least.
_OWN, _OF_FAR_END, _IMPLIED = range(3)


def apply_side_tables(drafts: Sequence[Draft], nodes: NodeBook) -> None:
    joins = [Join(draft, table) for draft in drafts for table in draft.side_tables]
    links = [link for draft in drafts for link in draft.links]
    if not joins:
        return
    if not links:
        joins[0].warn("its rows add to links, and so were not used.")
        return
    matcher = Matcher(links, nodes)
    matcher.match(joins)
    for join in joins:
        for row in join.table.rows:
            _take_percentages_of_own_speed(row)
        _update(join, len(links))
    for join in joins:
        outside = count_outside(join, matcher, nodes) if join.table.is_per_end else set()
        _report_rest(join, [row for row in join.waiting if row not in outside], links)


def _take_percentages_of_own_speed(row: DraftLink) -> None:
    for end in (End(row, False), End(row, True)):
        load, speed = end.get("load"), end.get("capacity")
        if load and speed and load.unit == PERCENT:
            end.set("load", Rate(scaled(load.value, speed.value / 100)))


def _update(join: Join, link_count: int) -> None:
    updated: dict[str, set[DraftLink]] = defaultdict(set)
    claims = _claims(join)
    for (end, name), by_rank in claims.items():
        end.set(name, by_rank[min(by_rank)][0])
        updated[name].add(end.link)
    for row, end in join.ends.items():
        link = end.link
        for name, worse in WORSE_OF.items():
            if (value := getattr(row, name)) is not None:
                setattr(
                    link,
                    name,
                    worse(value, getattr(link, name)) if link in updated[name] else value,
                )
                updated[name].add(link)
        link.srlgs += row.srlgs
        link.no_risk |= row.no_risk
        for name in ("srlgs", "no_risk"):
            if getattr(row, name):
                updated[name].add(link)
    if matched := {end.link for end in join.ends.values()}:
        parts = [f"the {_IN_WORDS.get(n, n)} of {len(ks):,}" for n, ks in updated.items() if ks]
        join.warn(
            f"its rows were joined to {len(matched):,} of {counted(link_count, 'link')}"
            + (f", and set {', '.join(parts)}." if parts else ".")
        )
    _warn_of_disagreement(join, claims)


_Claims = dict[tuple[End, str], dict[int, tuple[Any, DraftLink]]]


def _claims(join: Join) -> _Claims:
    claims: _Claims = defaultdict(dict)
    for row, end in join.ends.items():
        for side, name, rank, value in _said_by(row, end, join.table.is_per_end):
            earlier, other = claims[side, name].setdefault(rank, (value, row))
            if earlier != value:
                raise join.draft.error(
                    row.place,
                    f"{other.place} gives the same link, {quoted(_called(row))}, another {name}. "
                    "List each interface once, with one figure such as the busy hour's.",
                )
    return claims


def _said_by(row: DraftLink, end: End, is_per_end: bool) -> Iterator[tuple[End, str, int, Any]]:
    for name in (*SAME_BOTH_WAYS, "load"):
        own, far = getattr(row, name), getattr(row, REVERSE_OF[name])
        if own is not None:
            yield end, name, _OWN, own
        if far is not None:
            yield end.far, name, _OF_FAR_END, far
        elif own is not None and (name == "capacity" or (name == "metric" and not is_per_end)):
            yield end.far, name, _IMPLIED, own


def _warn_of_disagreement(join: Join, claims: _Claims) -> None:
    places = []
    for (_, name), by_rank in claims.items():
        if name == "load" and len(by_rank) == 2:
            (sent, row), (received, _) = by_rank[_OWN], by_rank[_OF_FAR_END]
            if sent.unit == received.unit and not isclose(
                sent.value, received.value, rel_tol=_AGREEMENT
            ):
                places.append(row.place)
    if places:
        join.warn(
            f"in {counted(len(places), 'direction')} the two ends' counters differ by more than "
            f"{_AGREEMENT:.0%}, and the sender's was taken: {some_of(places, 5)}."
        )


def _report_rest(join: Join, rows: Sequence[DraftLink], links: Sequence[DraftLink]) -> None:
    if join.by_order:
        join.warn(
            f"{counted(len(join.by_order), 'row')} went to parallel links in the order given "
            f"({_listed(join.by_order, 3)}). To be sure of each, add its address."
        )
    if unclear := [row for row in rows if row in join.unclear]:
        for row in unclear:
            for end in join.unclear[row]:
                end.link.srlgs += row.srlgs
        but = ", but for their SRLGs, which all those links joined" * any(r.srlgs for r in unclear)
        join.warn(
            f"left out {counted(len(unclear), 'row')} that cannot be told apart among the links "
            f"between two routers{but}: {_listed(unclear)}. Add each row's address."
        )
    if rest := [row for row in rows if row not in join.unclear]:
        advice = ""
        if any(row.interface and not (row.target or row.address) for row in rest) and not all(
            link.interface or link.reverse_interface for link in links
        ):
            advice = (
                " Links without interface names are found by a column of addresses or neighbours, "
                "in this table or in another."
            )
        join.warn(f"no link matches {counted(len(rest), 'row')}: {_listed(rest)}.{advice}")


def _called(row: DraftLink) -> str:
    parts = (row.id, row.source, row.interface or row.address, row.target and f"to {row.target}")
    return " ".join(filter(None, parts))


def _listed(rows: Sequence[DraftLink], most: int = _NAMED_ROWS) -> str:
    shown = ", ".join(f"{quoted(_called(row))} ({row.place})" for row in rows[:most])
    return shown if len(rows) <= most else f"{shown} and {len(rows) - most:,} more"
