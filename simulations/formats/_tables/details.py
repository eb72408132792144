"""The columns for what routers advertise and count."""

import re
from collections.abc import Callable
from ipaddress import ip_address
from typing import Any, TypeVar

from simulations.engine.errors import InputError

from .._draft import Rate
from .._names import is_blank
from .._numbers import SettleMark, read_delay, read_number, read_rate
from .._units import PERCENT, rate_unit, scaled
from .._wording import located, quoted
from .counter_headers import parse_counter
from .marks import read_yes_or_no
from .records import Records
from .roles import parse_header

T = TypeVar("T")

# Monitoring systems add the description to an interface's name, and some their own number.
_CAPTION = re.compile(r"^\(\d+\) |(?<=\d)(?: [·•–-] .*| \(.*| Traffic)$")


def link_details(row: Records) -> dict[str, Any]:
    details = {role: _OF_LINKS[role](row, role) for role in row.columns if role in _OF_LINKS}
    if "rsvp_enabled" in row.columns and _flag(row, "rsvp_enabled") is False:
        details["reservable"] = 0
    return details


def node_details(row: Records) -> dict[str, Any]:
    details = {role: read(row, role) for role, read in _OF_NODES.items() if role in row.columns}
    return {role: value for role, value in details.items() if value is not None}


def _optional(row: Records, role: str, parse: Callable[[str, SettleMark], T]) -> T | None:
    """Words such as `No data` leave a gap. A number that cannot be read is an error."""
    try:
        return row.value(role, parse)
    except InputError:
        if row.is_verbatim or re.search(r"\d", row.cell(role)):
            raise
    row.leave_out(role)
    return None


def _flag(row: Records, role: str) -> bool | None:
    return _optional(row, role, read_yes_or_no)


def _name(row: Records, role: str) -> str | None:
    return row.name(role) if row.is_verbatim or not is_blank(row.cell(role)) else None


def _interface(row: Records, role: str) -> str | None:
    name = _name(row, role)
    return _CAPTION.sub("", name) if name and row.layout.kind == "interfaces" else name


def _address(row: Records, role: str) -> str | None:
    text = _name(row, role)
    if text is None or row.is_verbatim:
        return text
    try:
        return str(ip_address(re.split(r"[/ ,;]", text)[0]))
    except ValueError:
        row.leave_out(role)
        return None


def _delay(row: Records, role: str) -> float | None:
    word, note = parse_header(row.header(role))
    note = row.units_below.get(role, note)
    stated = note or next((u for u in ("ms", "us", "μs") if (word or "").endswith(u)), "")
    if not stated and not re.search(r"s$", row.cell(role)) and not is_blank(row.cell(role)):
        row.warn(f"the numbers under {quoted(row.header(role))} were read as milliseconds.")
    try:
        return _optional(row, role, lambda text, settle: read_delay(text, settle, stated or "ms"))
    except InputError:
        # A drawing's `delay` may be anything, and no plan rests on it.
        if row.is_verbatim or row.is_typed:
            raise
    row.leave_out(role)
    return None


def _share(row: Records, role: str) -> float | None:
    in_percent = bool(re.search(r"%|percent|pct", row.header(role), re.IGNORECASE))

    def read(text: str, settle: SettleMark) -> float:
        value = read_number(
            text.removesuffix(PERCENT).rstrip() if PERCENT in text else text, settle
        )
        if in_percent or text.endswith(PERCENT):
            return scaled(value, 0.01)
        if value > 1 and row.is_typed:
            raise InputError(f"{quoted(text)} is no share of the capacity; write 0.8 or 80%")
        return value

    return _optional(row, role, read)


def _counter(row: Records, role: str) -> Rate | None:
    header = row.header(role)
    counter = parse_counter(header)
    if counter and counter.is_total:
        raise InputError(
            f"{row.place}, column {quoted(header)}: it counts bytes, not bytes a second. "
            "Export the rates, or switch the column off."
        )
    is_percent = bool(re.search(r"%|percent|util", header, re.IGNORECASE))
    stated = counter.unit if counter else PERCENT if is_percent else row.unit_in_header(role)
    if below := row.units_below.get(role):
        with located(f"{row.layout.prefix}column {quoted(header)}"):
            stated = PERCENT if below == PERCENT else rate_unit(below) or stated

    def read(text: str, settle: SettleMark) -> Rate:
        if text.endswith(PERCENT):
            value, unit = read_number(text[:-1].rstrip(), settle), PERCENT
        else:
            # Beside 10M and 1G, 500k is no plain number.
            value, own = read_rate(f"{text}b/s" if text.endswith(("k", "K")) else text, settle)
            value = scaled(value, 8) if counter and counter.in_bytes and not own else value
            unit = own or stated or row.unit_of_row() or ""
        if value < 0:
            raise InputError(f"the value must not be negative, but is {quoted(text)}")
        if unit == PERCENT and role in _OF_NODES:
            raise InputError("a node has no capacity to take a percentage of")
        return Rate(value, unit or None)

    return _optional(row, role, read)


def _sid(row: Records, role: str) -> int | None:
    text = row.cell(role).removesuffix(".0")
    if re.fullmatch(r"[0-9]{1,16}", text):
        return int(text)
    if not is_blank(text):
        row.leave_out(role)
    return None


_OF_LINKS: dict[str, Callable[[Records, str], Any]] = {
    "delay_ms": _delay,
    "reservable": _share,
    **dict.fromkeys(("address", "reverse_address"), _address),
    **dict.fromkeys(("interface", "reverse_interface"), _interface),
    **dict.fromkeys(("load", "reverse_load"), _counter),
}
_OF_NODES: dict[str, Callable[[Records, str], Any]] = {
    **dict.fromkeys(("overload", "lan"), _flag),
    "router_id": _name,
    "sid": _sid,
    **dict.fromkeys(("ingress", "egress"), _counter),
}
