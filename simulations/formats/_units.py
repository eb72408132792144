"""Units of bandwidth and length."""

import re

from simulations.engine.errors import InputError

from ._names import tidy
from ._wording import quoted

NO_UNIT = "units"
PERCENT = "%"
"""The unit of a counter that is given as a share of its link's capacity."""
RATE_UNITS = ("b/s", "kb/s", "Mb/s", "Gb/s", "Tb/s")
_UNIT_OF_PREFIX = dict(zip(("", "k", "m", "g", "t"), RATE_UNITS, strict=True))

PER_SECOND = (
    r"(?:[kmgt]|kilo|mega|giga|tera)?b(?:its?)?[ _]?(?:ps|/ ?s(?:ec)?|p/s|per ?sec(?:ond)?)"
)
"""A pattern for a rate that is spelled out, as opposed to the G of 100G."""
# A bare k is left out: 10k is as often ten thousand as it is 10 kb/s.
_RATE = re.compile(rf"{PER_SECOND}|[mgt]|[kmgt]b(?:its?)?|g(?:b|ig)?e|gig|gbase-\w+", re.IGNORECASE)
_BYTES = re.compile(r"[kKMGT]?B(ps|/s|/sec)?")

_KM_PER_UNIT = {
    **dict.fromkeys(("km", "kms", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("m", "metres", "meters"), 0.001),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    **dict.fromkeys(("ft", "feet"), 0.0003048),
}


def rate_unit(text: str) -> str | None:
    """The one of `RATE_UNITS` that `text` spells, if any."""
    text = text.strip()
    if _BYTES.fullmatch(text):
        raise InputError(f"the unit {quoted(text)} may mean bytes or bits; write bits, as in Gb/s")
    if not _RATE.fullmatch(text):
        return None
    return _UNIT_OF_PREFIX[text[0].casefold().replace("b", "")]


def named_unit(text: str | None) -> str | None:
    """A unit that a file or the operator states: a rate, or any other word, such as Erlang."""
    name = tidy(text or "")
    return None if name in ("", NO_UNIT) else rate_unit(name) or name


def stated_unit(text: str, verbatim: bool) -> str | None:
    """Like `named_unit`, but a file that NetProtect wrote keeps its spelling."""
    return text if verbatim and text not in ("", NO_UNIT) else named_unit(text)


def conversion_factor(unit: str, wanted: str) -> float | None:
    """What turns a number in `unit` into one in `wanted`; None if they do not convert."""
    unit, wanted = (rate_unit(name) or name.casefold() for name in (unit, wanted))
    if unit == wanted:
        return 1
    if unit in RATE_UNITS and wanted in RATE_UNITS:
        return 1000.0 ** (RATE_UNITS.index(unit) - RATE_UNITS.index(wanted))
    return None


def km_per(unit: str) -> float | None:
    return _KM_PER_UNIT.get(unit.strip().lower())


def scaled(value: float, factor: float) -> float:
    """The product without its binary noise, so that 300 Mb/s is 0.3 Gb/s."""
    return whole(value) if factor == 1 else rounded(value * factor)


def rounded(value: float) -> float:
    return whole(float(f"{value:.15g}"))


def whole(value: float) -> float:
    """100.0 as 100, which is how it should be shown and written."""
    return int(value) if value % 1 == 0 and abs(value) < 2**53 else value
