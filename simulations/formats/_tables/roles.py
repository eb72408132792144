"""The roles that a table's columns can play, and the headers that people give them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .._names import tidy
from .._units import PER_SECOND

TABLE_ROLES: dict[str, tuple[str, ...]] = {
    "links": (
        *("id", "source", "target", "capacity", "metric", "km", "srlgs", "no_risk"),
        *("reverse_capacity", "reverse_metric", "unit", "length_unit"),
    ),
    "nodes": ("id", "name", "lon", "lat", "x", "y"),
    "srlgs": ("srlgs", "links", "source", "target"),
    "demands": ("id", "source", "target", "bandwidth", "class", "unit"),
    "matrix": (),
    "ignore": (),
}
TABLE_KINDS = tuple(TABLE_ROLES)
NUMERIC_ROLES = ("capacity", "reverse_capacity", "bandwidth", "metric", "reverse_metric", "km")
_LIST_ROLES = ("srlgs", "links")
"""Roles that several columns may share, as in `SRLG 1`, `SRLG 2`."""

Columns = dict[str, list[int]]


def _joined(firsts: str, seconds: str) -> list[str]:
    """Each first word followed by each second one, where `.` is no word."""
    return [(a + b).replace(".", "") for a in firsts.split() for b in seconds.split()]


def _end_headers(words: str, number: str) -> list[str]:
    nouns = "node end site router device pop city location host hostname endpoint side point"
    plain = [*_joined(words, f". {nouns} endsite endnode nodeobject"), *_joined(nouns, words)]
    return _joined(" ".join([*plain, *_joined(nouns, number)]), ". name id")


_SOURCE = _end_headers(
    "source src from a origin ingress start head local von quelle origen origine", "1"
)
_TARGET = _end_headers(
    "target dst dest destination to z b egress end tail remote sink tgt nach ziel destino", "2"
)
_CAPACITY = _joined(". link max total installed", "capacity cap speed")
_CAPACITY += ["kapazitat", "capacite", "capacidad"]
_BANDWIDTH = [*_joined(". link", "bandwidth bw rate"), "bitrate", "linerate", "bandbreite", "debit"]
_TRAFFIC = _joined(". offered peak", "traffic demand volume load") + _joined("demand", "value size")
_METRIC = [
    "metric",
    *_joined("igp ospf isis te routing", "metric cost weight"),
    *("linkmetric", "metrik", "metrique", "metrica"),
    *_joined(". link", "cost weight"),
]
_SRLG = _joined(
    "srlg srg sharedrisklinkgroup sharedriskgroup riskgroup sharedrisk duct conduit",
    ". s id ids name names list value values group groups",
)
_LINK = _joined("link circuit edge span", "id name . ref number no")
_REVERSE = "reverse rev return"
_UNIT = _joined(". capacity bandwidth speed linkspeed", "unit units")

# The headers of each role, the most telling first. An empty one is a header that is only a unit.
_HEADERS: dict[str, dict[str, list[str]]] = {
    "links": {
        "id": ["id", *_LINK, "cid", "name"],
        "source": [*_SOURCE, "u", "nodeobjectname"],
        "target": [*_TARGET, "v"],
        "capacity": ["linkspeedraw", *_CAPACITY, *_BANDWIDTH, ""],
        "metric": _METRIC,
        "km": [
            "km",
            *_joined(". link fibre fiber route", "length distance dist"),
            *("miles", "lange", "longueur"),
        ],
        "srlgs": _SRLG,
        "no_risk": ["norisk", "riskfree"],
        "reverse_capacity": _joined(_REVERSE, " ".join([*_CAPACITY, *_BANDWIDTH])),
        "reverse_metric": _joined(_REVERSE, " ".join(_METRIC)),
        "unit": _UNIT,
        "length_unit": _joined("length distance", "unit units"),
    },
    "nodes": {
        "id": ["id", *_joined("node site router pop device", "id . code"), "code", "hostname"],
        "name": [*_joined(". node site router pop device", "name"), "label", "city", "location"],
        "lon": ["lon", "longitude", "long", "lng"],
        "lat": ["lat", "latitude"],
        "x": _joined("x", ". pos coord"),
        "y": _joined("y", ". pos coord"),
    },
    "srlgs": {
        "srlgs": [*_SRLG, "group", "risk", "name"],
        "links": [*_LINK, *_joined("link circuit edge member memberlink", "s ids ."), "id"],
        "source": _SOURCE,
        "target": _TARGET,
    },
    "demands": {
        "id": ["id", *_joined("demand flow lsp service", "id name"), "name", "lsp", "flow"],
        "source": _SOURCE,
        "target": _TARGET,
        "bandwidth": [*_BANDWIDTH, *_TRAFFIC, "", "size", "value", "amount", *_CAPACITY],
        "class": ["class", "protectionclass", "protection"],
        "unit": _UNIT,
    },
}
_RANKS = {
    kind: {role: {name: names.index(name) for name in names} for role, names in roles.items()}
    for kind, roles in _HEADERS.items()
}
_KNOWN = {name for roles in _HEADERS.values() for names in roles.values() for name in names}
_ONLY_FOR_LINKS = {*_CAPACITY, *_METRIC, *_SRLG, *_HEADERS["links"]["km"], "norisk"}
_ONLY_FOR_DEMANDS = {*_TRAFFIC, *_HEADERS["demands"]["class"], "demandid", "demandname"}

_IS_RATE = re.compile(PER_SECOND, re.IGNORECASE).fullmatch
_TOWARDS = r" ?(?:-+>?|>|→|[ _]to[ _]) ?"
_DIRECTION = re.compile(rf"(?<![a-z])(?:A{_TOWARDS}[BZ]|([BZ]){_TOWARDS}A)(?![a-z])", re.I)
_EACH_WAY = re.compile(r",? (per|each) (direction|way)$", re.IGNORECASE)
_MONEY = re.compile(r"[€$£¥]|\b(EUR|USD|GBP|CHF)\b|month|year", re.IGNORECASE)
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
    if way := _DIRECTION.search(text):
        rest = parse_header(re.sub(r"\(\)|\[\]", "", _DIRECTION.sub("", text)).strip(" _"))
        if rest.word in (*_CAPACITY, *_BANDWIDTH, *_METRIC):
            return rest._replace(word=f"reverse{rest.word}") if way[1] else rest
    if bracketed := _BRACKETED.findall(text):
        notes = [note.strip().removeprefix("in ") for note in bracketed]
        note = next(filter(_IS_RATE, (_EACH_WAY.sub("", note) for note in notes)), notes[0])
        text = _BRACKETED.sub("", text)
    elif _word(text) not in _KNOWN and (unit := _UNIT_AT_END.search(text)):
        note, text = unit[1], text[: unit.start()]
    else:
        note = ""
    word = _word(text)
    if word in _METRIC and _MONEY.search(note):
        return Header(None, note)
    return Header(word if word or _IS_RATE(note) else _word(note) or None, note)


def _word(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def is_known_header(text: str) -> bool:
    return parse_header(text).word in _KNOWN


def guess_columns(kind: str, headers: Sequence[str]) -> Columns:
    """The columns whose headers suit each role of `kind`."""
    words = {
        i: word for i, text in enumerate(headers) if (word := parse_header(text).word) is not None
    }
    columns: Columns = {}
    for role, ranks in _RANKS.get(kind, {}).items():
        stems = {
            i: w.rstrip("0123456789") or w if role in _LIST_ROLES else w for i, w in words.items()
        }
        fitting = sorted((i for i in stems if stems[i] in ranks), key=lambda i: ranks[stems[i]])
        if fitting:
            # A link is in the SRLGs of every column that names some, be it `SRLG` or `Duct`.
            every = (kind, role) == ("links", "srlgs")
            alike = [i for i in fitting if every or stems[i] == stems[fitting[0]]]
            columns[role] = alike if role in _LIST_ROLES else fitting[:1]
            words = {i: word for i, word in words.items() if i not in columns[role]}
    return columns


def telling_kinds(headers: Sequence[str]) -> set[str]:
    """Which of links and demands has headers here that the other would not have."""
    words = {parse_header(header).word for header in headers}
    telling = {"links": _ONLY_FOR_LINKS, "demands": _ONLY_FOR_DEMANDS}
    return {kind for kind, own in telling.items() if words & own}


def missing_roles(kind: str, columns: Columns) -> list[str]:
    """The roles without which a table of `kind` cannot be read."""
    needed = {
        "links": ["source", "target"],
        "demands": ["source", "target", "bandwidth"],
        "nodes": ["name" if "name" in columns else "id"],
        "srlgs": ["srlgs", *(["source", "target"] if "source" in columns else ["links"])],
    }
    return [role for role in needed.get(kind, []) if role not in columns]
