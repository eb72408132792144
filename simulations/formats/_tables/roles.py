"""The roles that a table's columns can play, and which column plays which."""

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .._fields import LINK_COLUMNS, LINK_DETAILS, NODE_DETAILS
from .._names import tidy
from .._units import PER_SECOND
from . import usual_headers as usual
from .counter_headers import counter_columns

_LINK_ROLES = (
    *(*LINK_COLUMNS, "unit", "length_unit"),
    *(*LINK_DETAILS, "commit_rate", "rsvp_enabled", "status"),
)
TABLE_ROLES: dict[str, tuple[str, ...]] = {
    "links": _LINK_ROLES,
    "nodes": ("id", "name", "lon", "lat", "x", "y", *NODE_DETAILS),
    "srlgs": ("srlgs", "links", "source", "target"),
    "demands": ("id", "source", "target", "bandwidth", "class", "unit"),
    "matrix": (),
    "interfaces": _LINK_ROLES,
    "ignore": (),
}
TABLE_KINDS = tuple(TABLE_ROLES)
RATE_ROLES = ("capacity", "reverse_capacity", "commit_rate", "bandwidth")
NUMERIC_ROLES = (*RATE_ROLES, "metric", "reverse_metric", "km")
_LIST_ROLES = ("srlgs", "links")
"""Roles that several columns may share, as in `SRLG 1`, `SRLG 2`."""

Columns = dict[str, list[int]]


_SITES = frozenset(usual.NEAR_SITE), frozenset(usual.FAR_SITE)
_DEVICES = frozenset(usual.NEAR_DEVICE), frozenset(usual.FAR_DEVICE)
_UNIT_OF_OBJECT = {"ifspeed": "b/s", "ifhighspeed": "Mb/s"}
"""As RFC 2863 defines them."""
_IS_RATE = re.compile(PER_SECOND, re.IGNORECASE).fullmatch
_TOWARDS = r" ?(?:-+>?|>|→|[ _]to[ _]) ?"
_DIRECTION = re.compile(rf"(?<![a-z])(?:A{_TOWARDS}[BZ]|([BZ]){_TOWARDS}A)(?![a-z])", re.I)
_EACH_WAY = re.compile(r",? (per|each) (direction|way)$", re.IGNORECASE)
_PORT_OF_CABLE = re.compile(r"side[abz]name|termination[abz]")
_MONEY = re.compile(r"[€$£¥]|\b(EUR|USD|GBP|CHF)\b|month|year", re.IGNORECASE)
_SLASH_AS_UNDERSCORE = re.compile(r"([kmgt]b|bits?)_s$", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_AT_END = re.compile(
    rf"(?:^|[ _,/-]|(?<=[a-z])(?=[A-Z]))(?:[iI]n[ _]?)?"
    rf"((?i:{PER_SECOND}|[kmgt]b(?:its?)?|[mg]|km|mi|miles))$"
)


class Header(NamedTuple):
    """`Capacity (Gb/s)` has the word `capacity` and the note `Gb/s`."""

    word: str | None
    note: str


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    text = unicodedata.normalize("NFKC", tidy(text[:200])).rstrip("_")
    # Programs that want identifiers turn `Capacity (Gb/s)` into `Capacity_Gb_s_`.
    text = _SLASH_AS_UNDERSCORE.sub(r"\1/s", text)
    if way := _DIRECTION.search(text):
        rest = parse_header(re.sub(r"\(\)|\[\]", "", _DIRECTION.sub("", text)).strip(" _"))
        if rest.word in (*usual.CAPACITY, *usual.BANDWIDTH, *usual.METRIC):
            return rest._replace(word=f"reverse{rest.word}") if way[1] else rest
        if rest.word in (*usual.LOAD, "traffic"):
            return rest._replace(word="reverseload" if way[1] else "load")
    if bracketed := _BRACKETED.findall(text):
        notes = [note.strip().removeprefix("in ") for note in bracketed]
        note = next(filter(_IS_RATE, (_EACH_WAY.sub("", note) for note in notes)), notes[0])
        text = _BRACKETED.sub("", text)
    elif _word(text) not in usual.KNOWN and (unit := _UNIT_AT_END.search(text)):
        note, text = unit[1], text[: unit.start()]
    else:
        note = ""
    word = _word(text)
    note = note or _UNIT_OF_OBJECT.get(word, "")
    if word in usual.METRIC and _MONEY.search(note):
        return Header(None, note)
    return Header(word if word or _IS_RATE(note) else _word(note) or None, note)


def _word(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def is_known_header(text: str) -> bool:
    return parse_header(text).word in usual.KNOWN


def guess_columns(kind: str, headers: Sequence[str]) -> Columns:
    """The columns whose headers suit each role of `kind`."""
    words = {
        i: word for i, text in enumerate(headers) if (word := parse_header(text).word) is not None
    }
    if usual.OF_ONE_NODE.intersection(words.values()) and kind != "nodes":
        # Beside the name of one router, these are its counters and not the ends of anything.
        words = {i: word for i, word in words.items() if word not in ("ingress", "egress")}
    columns: Columns = {}
    if kind in ("links", "interfaces"):
        if set(usual.NEIGHBOUR).intersection(words.values()):
            kind = "interfaces"
        columns = _device_ends(words) | _counters(headers, words)
        words = {i: word for i, word in words.items() if [i] not in columns.values()}
    for role, ranks in usual.RANKS.get(kind, {}).items():
        if role in columns:
            continue
        stems = {
            i: w.rstrip("0123456789") or w if role in _LIST_ROLES else w for i, w in words.items()
        }
        fitting = sorted((i for i in stems if stems[i] in ranks), key=lambda i: ranks[stems[i]])
        if fitting:
            # A link is in the SRLGs of every column that names some, be it `SRLG` or `Duct`.
            every = role == "srlgs" and kind != "srlgs"
            alike = [i for i in fitting if every or stems[i] == stems[fitting[0]]]
            columns[role] = alike if role in _LIST_ROLES else fitting[:1]
            words = {i: word for i, word in words.items() if i not in columns[role]}
    return columns


def _pair(words: Mapping[int, str], near: Container[str], far: Container[str]) -> list[int]:
    found = [next((i for i, word in words.items() if word in side), None) for side in (near, far)]
    return [] if None in found else [index for index in found if index is not None]


def _device_ends(words: Mapping[int, str]) -> Columns:
    """Devices go before their sites and their ports, but not before a plain source and target."""
    devices = _pair(words, *_DEVICES)
    if not devices or _pair(words, ("source", "src", "from"), ("target", "dst", "to")):
        return {}
    ports = _pair(words, ["sideaname"], ["sidebname", "sidezname"])
    ports = ports or _pair(words, ["terminationa"], ["terminationb", "terminationz"])
    has_port = any(_PORT_OF_CABLE.fullmatch(word) for word in words.values())
    if not (has_port or _pair(words, *_SITES)):
        return {}
    roles = ("source", "target", "interface", "reverse_interface")
    return {role: [index] for role, index in zip(roles, devices + ports, strict=False)}


def _counters(headers: Sequence[str], words: Mapping[int, str]) -> Columns:
    free = {i: text for i, text in enumerate(headers) if words.get(i) not in ("ingress", "egress")}
    return {role: [index] for role, index in counter_columns(free).items()}


def sites_and_devices(headers: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns for the sites at both ends of a link, and for the devices."""
    words = {index: parse_header(text).word or "" for index, text in enumerate(headers)}
    return _pair(words, *_SITES), _pair(words, *_DEVICES)


def is_neighbour(header: str) -> bool:
    return parse_header(header).word in usual.NEIGHBOUR


def telling_kinds(headers: Sequence[str]) -> set[str]:
    """Which of links and demands has headers here that the other would not have."""
    words = {parse_header(header).word for header in headers}
    telling = {"links": usual.ONLY_FOR_LINKS, "demands": usual.ONLY_FOR_DEMANDS}
    return {kind for kind, own in telling.items() if words & own}


def missing_roles(kind: str, columns: Columns) -> list[str]:
    """The roles without which a table of `kind` cannot be read."""
    if kind == "interfaces":
        if {"address", "id"} & columns.keys():
            return []
        return [
            r
            for r in ("source", "target" if "target" in columns else "interface")
            if r not in columns
        ]
    needed = {
        "links": ["source", "target"],
        "demands": ["source", "target", "bandwidth"],
        "nodes": ["name" if "name" in columns else "id"],
        "srlgs": ["srlgs", *(["source", "target"] if "source" in columns else ["links"])],
    }
    return [role for role in needed.get(kind, []) if role not in columns]
