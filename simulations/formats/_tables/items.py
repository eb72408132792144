"""Turns the rows of a table into links, nodes, SRLG members or demands."""

from collections.abc import Callable
from dataclasses import astuple, replace

from simulations.engine.errors import InputError
from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.wording import counted

from .._draft import Draft, DraftDemand, DraftLink, DraftNode, Point, SrlgRow
from .._names import is_blank
from .._numbers import SettleMark, read_coordinate, read_number
from .._wording import quoted
from .marks import YES_OR_NO
from .records import Records


def _add_links(records: Records, draft: Draft) -> None:
    listed: dict[tuple[str | None, str, str], DraftLink] = {}
    for row in records:
        link = DraftLink(
            row.place,
            row.required_name("source"),
            row.required_name("target"),
            row.name("id"),
            capacity=row.rate("capacity"),
            metric=row.value("metric", read_number),
            km=row.km(),
            srlgs=row.srlgs(),
            no_risk=bool(row.value("no_risk", _read_yes_or_no)),
            reverse_capacity=row.rate("reverse_capacity"),
            reverse_metric=row.value("reverse_metric", read_number),
        )
        earlier = listed.setdefault((link.id, link.source, link.target), link)
        if earlier is link or not (link.id and row.is_typed):
            draft.add_link(link)
        elif _only_adds_srlgs(link, earlier):
            earlier.srlgs += link.srlgs
            row.warn("rows that differ only in their SRLG were read as one link.")
        else:
            # As parallel links, a row that was pasted twice would double the capacity.
            raise InputError(
                f"{row.place}: the link {quoted(link.id)} is already in {earlier.place}. "
                "List it once, or give each parallel link an id of its own."
            )


def _only_adds_srlgs(link: DraftLink, earlier: DraftLink) -> bool:
    one, other = (astuple(replace(each, place="", srlgs=[])) for each in (link, earlier))
    return one == other and not set(link.srlgs) <= set(earlier.srlgs)


def _add_nodes(records: Records, draft: Draft) -> None:
    for row in records:
        name = row.required_name("id" if "id" in row.columns else "name")
        lon_lat, x_y = _point(row, "lon", "lat"), _point(row, "x", "y")
        draft.add_node(DraftNode(row.place, name, lon_lat, x_y, row.name("name")))


def _point(row: Records, across: str, up: str) -> Point | None:
    first = row.value(across, lambda text, _: read_coordinate(text, "W", "E"))
    second = row.value(up, lambda text, _: read_coordinate(text, "S", "N"))
    if first is None and second is None:
        return None
    if first is None or second is None:
        raise InputError(f"{row.place}: give both {across} and {up}, or neither")
    return first, second


def _add_srlgs(records: Records, draft: Draft) -> None:
    incomplete = []
    for row in records:
        members: list[str | tuple[str, str]] = [c for c in row.cells("links") if not is_blank(c)]
        if not members and (row.cell("source") or row.cell("target")) and "source" in row.columns:
            members = [(row.required_name("source"), row.name("target") or "")]
        names = row.srlgs()
        if not (names and members):
            incomplete.append(row.place)
            continue
        draft.srlg_rows += [SrlgRow(row.place, names, links) for links in members]
    if incomplete:
        draft.warn(
            f"skipped {counted(len(incomplete), 'row')} without an SRLG or without a link "
            f"(first in {incomplete[0]}). Name both in every row."
        )


def _add_demands(records: Records, draft: Draft) -> None:
    for row in records:
        source, target = row.required_name("source"), row.required_name("target")
        value, unit = row.required("bandwidth", row.rate("bandwidth"))
        protection_class = row.value("class", _read_class)
        draft.add_demand(
            DraftDemand(row.place, source, target, value, row.name("id"), unit, protection_class)
        )


def _read_yes_or_no(text: str, _: SettleMark) -> bool:
    if text.lower() not in YES_OR_NO:
        raise InputError(f"{quoted(text)} is neither yes nor no")
    return YES_OR_NO[text.lower()]


def _read_class(text: str, _: SettleMark) -> str:
    name = text.strip().lower().replace("_", "-").replace(" ", "-")
    if name not in PROTECTION_CLASSES:
        raise InputError(
            f"{quoted(text)} is not one of the classes {', '.join(PROTECTION_CLASSES)}. "
            "Correct it, or switch the class column off."
        )
    return name


ADD_ITEMS: dict[str, Callable[[Records, Draft], None]] = {
    "links": _add_links,
    "nodes": _add_nodes,
    "srlgs": _add_srlgs,
    "demands": _add_demands,
}
