"""Turns the rows of a table into links, nodes, SRLG members or demands."""

import re
from collections.abc import Callable, Iterator
from dataclasses import asdict

from simulations.engine.errors import InputError
from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.wording import counted

from .._draft import Draft, DraftDemand, DraftLink, DraftNode, Point, Rate, SideTable, SrlgRow
from .._names import is_blank
from .._numbers import SettleMark, read_coordinate, read_number
from .._units import conversion_factor
from .._wording import quoted, some_of
from .details import link_details, node_details
from .marks import read_yes_or_no
from .records import Records
from .roles import sites_and_devices

_CIRCUIT = re.compile(r"circuit|^cid$", re.IGNORECASE)
_IN_SERVICE = re.compile(
    r"active|up|live|connected|in[ _-]?(service|use)|operational|production|ok|enabled|yes|true"
)
_OUT_OF_SERVICE = re.compile(
    r"decom|deprovision|retired|removed|ceased|cancel|terminated|disconnected|inactive|offline"
    r"|(out of|not in) service|planned|proposed|future|ordered|on order|provisioning"
    r"|pending|under construction|to be decom|not connected|disabled|failed|shut"
    r"|(admin[a-z]*[ _-])?down$|no$|false$"
)
_NO_END = frozenset({"", "-", "--", "–", "—", "?", "n/a", "tbd"})


def _add_links(records: Records, draft: Draft) -> None:
    listed: dict[tuple[str | None, str, str], DraftLink] = {}
    _, devices = sites_and_devices(records.layout.header_cells)
    are_circuits = "id" in records.columns and bool(_CIRCUIT.search(records.header("id")))
    rows = _in_service(records)
    for row in _with_both_ends(rows) if records.is_typed else rows:
        link = _link(row, row.required_name("source"), row.required_name("target"))
        link.is_circuit = are_circuits and row.is_typed
        if devices and devices[0] not in row.columns["source"]:
            # Between two sites, rows with other devices are other links.
            link.devices = frozenset(row.row[index] for index in devices)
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


def _add_interfaces(records: Records, draft: Draft) -> None:
    layout = records.layout
    table = SideTable(layout.prefix, layout.is_per_end)
    for row in _in_service(records):
        source, target = (row.name(role) or "" for role in ("source", "target"))
        table.rows.append(_link(row, source, "" if is_blank(target) else target))
    draft.side_tables.append(table)


def _link(row: Records, source: str, target: str) -> DraftLink:
    return DraftLink(
        row.place,
        source,
        target,
        id=row.name("id"),
        capacity=_capacity(row),
        metric=row.value("metric", read_number),
        km=row.km(),
        srlgs=row.srlgs(),
        no_risk=bool(row.value("no_risk", read_yes_or_no)),
        reverse_capacity=row.rate("reverse_capacity"),
        reverse_metric=row.value("reverse_metric", read_number),
        table=row.layout.key,
        **link_details(row),
    )


def _capacity(row: Records) -> Rate | None:
    if row.layout.kind == "interfaces" and not _states_a_speed(row):
        capacity = None
    else:
        capacity = row.rate("capacity")
    committed = row.rate("commit_rate")
    if not (committed and committed.value):
        return capacity
    if capacity and _is_above(committed, capacity, row.bare_unit):
        if not (committed.unit or row.bare_unit):
            example = quoted(f"{row.header('commit_rate')} (kb/s)")
            raise InputError(
                f"{row.place}: the commit rate is above {quoted(row.header('capacity'))}. "
                f"Put its unit in the header, as in {example}."
            )
        return capacity
    if capacity:
        row.warn(
            f"{quoted(row.header('commit_rate'))} was taken for the capacity, in place of "
            f"{quoted(row.header('capacity'))}. If not, set the columns."
        )
    return committed


def _is_above(rate: Rate, other: Rate, bare_unit: str | None) -> bool:
    unit, wanted = rate.unit or bare_unit, other.unit or bare_unit
    factor = conversion_factor(unit, wanted) if unit and wanted else None
    return rate.value * (factor or 1) > other.value


def _states_a_speed(row: Records) -> bool:
    """SNMP gives 0 for an interface without a speed, and its largest number past 4.3 Gb/s."""
    text = row.cell("capacity")
    if text == str(2**32 - 1) or text.lower() in ("auto", "unknown"):
        row.leave_out("capacity")
        return False
    return text != "0"


def _in_service(records: Records) -> Iterator[Records]:
    if "status" not in records.columns:
        yield from records
        return
    left_out: list[str] = []
    unknown: dict[str, None] = {}
    for row in records:
        status = row.cell("status").strip().lower()
        if _OUT_OF_SERVICE.match(status):
            left_out.append(f"{_called(row)} ({status})")
            continue
        if not (is_blank(status) or _IN_SERVICE.fullmatch(status)):
            unknown[row.cell("status")] = None
        yield row
    if left_out and records.layout.kind == "interfaces":
        records.warn(
            f"left out {counted(len(left_out), 'row')} not in service: {some_of(left_out, 10)}. "
            "This table removes no link: if the network has these, remove them in the editor."
        )
    elif left_out:
        records.warn(
            f"left out {counted(len(left_out), 'link')} not in service: {some_of(left_out, 10)}. "
            "To keep them, switch the status column off."
        )
    if unknown and records.layout.kind != "interfaces":
        records.warn(f"links whose status is {some_of(unknown, 10)} were taken to be in service.")


def _with_both_ends(rows: Iterator[Records]) -> Iterator[Records]:
    """An inventory also lists circuits to customers and providers, which have no far end."""
    skipped: list[str] = []
    row, is_empty = None, True
    for row in rows:
        source, target = row.cell("source"), row.cell("target")
        has_one_end = _is_end(source, row) != _is_end(target, row) and bool(
            source or row.cell("id")
        )
        if has_one_end and sum(map(bool, row.row)) > 1:
            skipped.append(f"{_called(row)} ({row.place})")
        else:
            is_empty = False
            yield row
    if row and skipped:
        if is_empty:
            raise InputError(f"{row.place}: no row names both ends of a link")
        row.warn(
            f"skipped {counted(len(skipped), 'link')} with one end only: {some_of(skipped, 10)}."
        )


def _is_end(name: str, row: Records) -> bool:
    """As a node, a placeholder in several rows would offer paths that do not exist."""
    if name.lower() not in _NO_END:
        return True
    return bool(name) and not row.cell("id") and row.stray.ends_seen[name] == 1


def _called(row: Records) -> str:
    return row.cell("id") or "-".join(filter(None, map(row.cell, ("source", "target"))))


def _only_adds_srlgs(link: DraftLink, earlier: DraftLink) -> bool:
    one, other = (asdict(each) | {"place": "", "srlgs": []} for each in (link, earlier))
    return one == other and not set(link.srlgs) <= set(earlier.srlgs)


def _add_nodes(records: Records, draft: Draft) -> None:
    for row in records:
        name = row.required_name("id" if "id" in row.columns else "name")
        lon_lat, x_y = _point(row, "lon", "lat"), _point(row, "x", "y")
        draft.add_node(
            DraftNode(row.place, name, lon_lat, x_y, row.name("name"), **node_details(row))
        )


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
    "interfaces": _add_interfaces,
    "nodes": _add_nodes,
    "srlgs": _add_srlgs,
    "demands": _add_demands,
}
