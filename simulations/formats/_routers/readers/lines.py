"""Reads text by a table of rules, each a pattern for a line and what to do with its fields.

A pattern is matched at the start of a line whose spaces have been squeezed, whatever the case.
`<metric>` and the other keys of `_FIELDS` stand for named groups.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from simulations.engine import limits
from simulations.engine.wording import counted

from ..records import Adjacency, Advert, Dump, Scope, Style, usable_address

_LONGEST_LINE = 400
_NUMBER = r"\d{1,10}(?!\d)"
_IPV4 = r"\d{1,3}(?:\.\d{1,3}){3}(?!\d)"
_RATE = r"\d[\d.]{0,20}(?:e\+?\d\d?)?"
_NUMBERS = ("metric", "te_metric", "local_id", "remote_id", "delay_us", "least_delay_us")
_ADDRESSES = ("address", "remote_address", "address6", "remote_address6")
_FIELDS = {
    **dict.fromkeys((*_NUMBERS, "sid", "count", "age"), _NUMBER),
    **dict.fromkeys(("address", "remote_address", "router_id", "link_id", "lsa_id"), _IPV4),
    **dict.fromkeys(("address6", "remote_address6"), r"[0-9a-f]*:[0-9a-f:.]+"),
    **dict.fromkeys(("bandwidth", "reservable"), _RATE),
    **dict.fromkeys(("hostname", "process", "vrf", "kind"), r"\S+"),
    "unit": r"[kmgt]?(?:bps|bits/sec)",
    "prefix": r"[0-9a-f:.]+",
    "area": r"\d[\d.]{0,14}",
    "level": "[12]",
    "sequence": "[0-9a-f]{1,8}",
    "system_id": r"[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}",
    "lsp": r"\S+\.[0-9a-f]{2}-[0-9a-f]{2}",
    "neighbour": r"\S+\.[0-9a-f]{2}(?![\w.-])",
    "srlgs": r"\d[\d ,]*",
}

Fields = dict[str, str]
Action = Callable[["Reader", Fields], None]
Rule = tuple[Action, str]


@dataclass(frozen=True, eq=False)
class Dialect:
    name: str
    openings: Sequence[Rule]
    """Lines that only this dialect has, and after which `details` apply."""
    details: Sequence[Rule] = ()
    headings: Sequence[Rule] = ()
    """Lines that count wherever they stand."""
    always_closes: bool = False
    """It prints a last line, so a listing without one is cut short."""


class Reader:
    """Where in the dump the current line is."""

    def __init__(self) -> None:
        self.dump = Dump()
        self.dialect: Dialect | None = None
        self.scope = Scope("")
        self.line_number = self.indent = self.adjacency_indent = 0
        self.advert: Advert | None = None
        self.adjacency: Adjacency | None = None
        self.style = Style.MAIN
        self.prefix: str | None = None
        self.held = ""
        """The start of a line that goes on in the next."""
        self.listed = 0
        """How many LSPs have come since the heading."""
        self.is_closed = True
        self.links_to_come = 0
        self.is_skipping = False
        self.short_lsas: list[str] = []
        self.unread_srlgs: list[int] = []
        self.virtual_links: list[int] = []

    def begin(self, advert: Advert | None) -> None:
        if self.advert and self.links_to_come > 0:
            self.short_lsas.append(self.advert.place)
        self.advert, self.adjacency, self.prefix, self.links_to_come = advert, None, None, 0
        if advert and self.dialect:
            self.dump.adverts.append(advert)
            limits.check_count(len(self.dump.adverts), 100 * limits.MAX_NODES, "LSPs and LSAs")
            self.listed += 1
            self.is_closed = not self.dialect.always_closes
            self.saw(self.dialect.name)

    def saw(self, name: str) -> None:
        if name not in self.dump.formats:
            self.dump.formats.append(name)

    def add(self, adjacency: Adjacency, fields: Fields) -> None:
        if self.advert:
            self.advert.adjacencies.append(adjacency)
            self.adjacency, self.adjacency_indent, self.prefix = adjacency, self.indent, None
            link(self, fields)

    def end_listing(self) -> None:
        if self.advert and not self.is_closed and self.advert.has_details:
            self.cut_short(f"the listing stops in the LSP of {self.advert.place}")
        self.begin(None)
        self.listed, self.is_closed = 0, True

    def cut_short(self, how: str) -> None:
        self.dump.warnings.append(f"the dump is cut short: {how}. Take it again, without a pager.")

    @property
    def place(self) -> str:
        return f"line {self.line_number}"


def link(reader: Reader, fields: Fields) -> None:
    """The first value stands: later ones are for single applications, such as a flex-algo."""
    if adjacency := reader.adjacency:
        for name, value in _link_values(fields):
            if getattr(adjacency, name) is None:
                setattr(adjacency, name, value)
        adjacency.srlgs += re.findall(r"\b\d+\b(?!\])", fields.get("srlgs", ""))


def _link_values(fields: Fields) -> Iterator[tuple[str, object]]:
    for name, text in fields.items():
        if name in _NUMBERS:
            yield name, (int(text) or None) if name.endswith("_id") else int(text)
        elif name in _ADDRESSES:
            yield name, usable_address(text)
        elif name in ("bandwidth", "reservable"):
            # Without a unit it is as on the wire, in bytes a second.
            unit = fields.get("unit", "").lower()
            with suppress(ValueError):
                yield name, float(text) * (1000 ** "bkmgt".index(unit[0]) if unit else 8)


def router(reader: Reader, fields: Fields) -> None:
    if advert := reader.advert:
        advert.hostname = advert.hostname or fields.get("hostname")
        advert.router_id = advert.router_id or usable_address(fields.get("router_id", ""))
        advert.system_id = advert.system_id or fields.get("system_id", "").lower() or None
        advert.overload |= "overload" in fields


def prefix(reader: Reader, fields: Fields) -> None:
    """Ends the neighbour before it."""
    reader.adjacency, reader.prefix = None, fields.get("prefix")


def node_sid(reader: Reader, fields: Fields) -> None:
    if reader.advert and reader.prefix:
        reader.advert.sids.setdefault(reader.prefix, int(fields["sid"]))


def ignore(reader: Reader, fields: Fields) -> None:
    pass


def _prompt(reader: Reader, fields: Fields) -> None:
    reader.end_listing()
    reader.dialect, reader.is_skipping = None, False


def _unread_srlg(reader: Reader, fields: Fields) -> None:
    if reader.advert:
        reader.unread_srlgs.append(reader.line_number)


_LAST_RULES: list[Rule] = [
    (_prompt, r"[\w@:/.()*<-]+[#>](?!:| ?:)"),
    (_unread_srlg, r"(?!.*(?:exclude|include)).*(?:\bSRLGs?\b|Shared Risk)"),
]


def _expanded(pattern: str, *, named: bool) -> str:
    def group(found: re.Match[str]) -> str:
        return f"(?P<{found[1]}>{_FIELDS[found[1]]})" if found[1] in _FIELDS else found[0]

    pattern = re.sub(r"(?<!\?P)<(\w+)>", group, re.sub(r"(?<!\?): (?!\?)", ": ?", pattern))
    return pattern if named else re.sub(r"\(\?P<\w+>", "(?:", pattern)


_Step = tuple[Action, re.Pattern[str], Dialect | None]


@cache
def _grammar(
    dialects: tuple[Dialect, ...], current: Dialect | None
) -> tuple[re.Pattern[str], dict[str | None, _Step]]:
    """One pattern that tells which rule fits, as trying each in turn is several times slower."""
    rules: list[tuple[Rule, Dialect | None]] = [
        *((rule, dialect) for dialect in dialects for rule in dialect.openings),
        *((rule, None) for dialect in dialects for rule in dialect.headings),
        *((rule, None) for rule in (*(current.details if current else ()), *_LAST_RULES)),
    ]
    steps: dict[str | None, _Step] = {}
    choices = []
    for number, ((action, pattern), opens) in enumerate(rules):
        steps[f"rule{number}"] = action, re.compile(_expanded(pattern, named=True), re.I), opens
        choices.append(f"(?P<rule{number}>{_expanded(pattern, named=False)})")
    return re.compile("|".join(choices), re.IGNORECASE), steps


def read_lines(text: str, dialects: tuple[Dialect, ...]) -> Dump:
    reader = Reader()
    # Most lines of a large dump are the same as some earlier one.
    known: dict[tuple[Dialect | None, str], tuple[Action, Fields, Dialect | None]] = {}
    for reader.line_number, whole_line in enumerate(text.split("\n"), start=1):
        line = " ".join(whole_line[:_LONGEST_LINE].split())
        if not line:
            continue
        line, reader.held = reader.held + line.replace(" :", ":"), ""
        if (reader.dialect, line) not in known:
            known[reader.dialect, line] = _understood(line, dialects, reader.dialect)
        action, fields, opens = known[reader.dialect, line]
        reader.dialect = opens or reader.dialect
        reader.indent = len(whole_line) - len(whole_line.lstrip())
        action(reader, fields)
        if reader.advert and not opens and (action is not ignore or ": " in line):
            reader.advert.has_details = True
    reader.end_listing()
    _name_what_was_left(reader)
    return reader.dump


def _understood(
    line: str, dialects: tuple[Dialect, ...], current: Dialect | None
) -> tuple[Action, Fields, Dialect | None]:
    any_rule, steps = _grammar(dialects, current)
    if found := any_rule.match(line):
        action, pattern, opens = steps[found.lastgroup]
        if found := pattern.match(line):
            return action, {k: v for k, v in found.groupdict().items() if v is not None}, opens
    return ignore, {}, None


def _name_what_was_left(reader: Reader) -> None:
    if short := reader.short_lsas:
        reader.cut_short(
            f"links that the router counts are missing from {counted(len(short), 'LSA')} "
            f"(first in {short[0]})"
        )
    if lines := reader.unread_srlgs:
        reader.dump.warnings.append(
            f"the SRLGs on {counted(len(lines), 'line')} (first in line {lines[0]}) are in a form "
            "that cannot be read, and were left out. Add them in a table."
        )
    if lines := reader.virtual_links:
        reader.dump.warnings.append(
            f"left out {counted(len(lines), 'end')} of virtual links (first in line {lines[0]}), "
            "whose traffic crosses other links."
        )
