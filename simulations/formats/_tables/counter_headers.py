"""The headers that monitoring systems give to an interface's traffic, such as `Peak Rx bps`."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from .._units import PER_SECOND, PERCENT, rate_unit

_IN = {"in", "inbound", "input", "incoming", "rx", "receive", "received", "recv", "ingress"}
_OUT = {"out", "outbound", "output", "outgoing", "tx", "transmit", "transmitted", "xmit", "sent"}
_OUT |= {"egress"}
_SHARE = {"%", "percent", "pct", "perc", "percentage", "util", "utilization", "utilisation"}
_BYTES = {"octets", "bytes"}
_PER_TIME = {"rate", "s", "sec", "second"}
# Of several figures for one interface, planning goes by the busy hour's.
_STATISTICS: tuple[set[str], ...] = (
    {"95", "percentile", "th", "p"},
    {"peak", "max", "maximum"},
    set(),
    {"avg", "average", "mean", "current", "last"},
)
_FILLERS = {"if", "hc", "traffic", "load", "speed", "bandwidth", "bw", "throughput", "usage", "per"}
_KNOWN = {"bits"}.union(_IN, _OUT, _SHARE, _BYTES, _PER_TIME, _FILLERS, *_STATISTICS)
_UNIT = re.compile(rf"(?:in[ _])?((?:(?<![a-z])|(?<=in)|(?<=out)){PER_SECOND})(?![a-z])", re.I)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|\S")
_RUN_TOGETHER = re.compile(r"^(?:if)?(?:hc)?(in|out)(octets|util|percentutil)", re.I)


class CounterHeader(NamedTuple):
    role: str
    """`load` for what an interface sends, and `reverse_load` for what it receives."""
    unit: str | None
    in_bytes: bool
    is_total: bool
    """It counts bytes since some time that the table does not give."""
    rank: tuple[bool, bool, int]


@lru_cache(maxsize=4096)
def parse_counter(text: str) -> CounterHeader | None:
    text = _RUN_TOGETHER.sub(r"\1 \2", normalize("NFKC", text[:200]))
    unit, in_bytes = None, False
    if stated := _UNIT.search(text):
        in_bytes = bool(re.fullmatch(r"[kKMGT]?B(ps|/s|/sec)", stated[1]))
        unit = rate_unit(stated[1].lower())
        without = f"{text[: stated.start()]} {text[stated.end() :]}"
        # The "in" of `Traffic out in Mb/s` is no direction.
        has_direction = _words(without) & (_IN | _OUT)
        text = without if has_direction else f"{text[: stated.start(1)]} {text[stated.end() :]}"
    words = _words(text)
    if words - _KNOWN or bool(words & _IN) == bool(words & _OUT):
        return None
    is_total = bool(words & _BYTES and not words & _PER_TIME and not unit)
    in_bytes |= bool(words & _BYTES)
    if not unit:
        unit = PERCENT if words & _SHARE else "b/s" if in_bytes or "bits" in words else None
    statistic = next((i for i, names in enumerate(_STATISTICS) if words & names), 2)
    role = "reverse_load" if words & _IN else "load"
    return CounterHeader(role, unit, in_bytes, is_total, (is_total, unit == PERCENT, statistic))


def _words(text: str) -> set[str]:
    text = text.replace("percentutil", "percent")
    return {word.lower() for word in _WORD.findall(text)} - set("_-./,:()[]")


def counter_columns(headers: Mapping[int, str]) -> dict[str, int]:
    """The best column for each direction."""
    found = [(own.rank, i, own.role) for i, text in headers.items() if (own := parse_counter(text))]
    best = {role: index for _, index, role in sorted(found, reverse=True)}
    # With nothing going out beside it, `Speed in Mb/s` is a capacity.
    if best.keys() == {"reverse_load"} and "in" in _words(headers[best["reverse_load"]]):
        return {}
    return best
