"""Numbers as people type them: either decimal mark, grouped digits, a unit behind."""

import re
from collections.abc import Callable
from math import isfinite

from simulations.engine.errors import InputError

from ._units import km_per, rate_unit, scaled, whole
from ._wording import quoted

SettleMark = Callable[[str], str]
"""Gives the decimal mark of a number that can be read both ways, such as 1,250."""


class StoredNumber(str):
    """A cell that the file stores as a number, so that its point is surely a decimal point."""

    __slots__ = ()


def _style(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{grouping} '])\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"[+-]?(?=[{mark}]?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")


_STYLE_OF_MARK = {".": _style(".", ","), ",": _style(",", ".")}
_SURELY_PLAIN = re.compile(r"\d{1,15}(\.(\d{1,2}|\d{4,}))?")
_DIGITS_THEN_UNIT = re.compile(r"([+-]?[\d.,' ]*(?:[eE][+-]?\d+)?)(.*)", re.DOTALL)
_BUNDLE = re.compile(r"(\d{1,4}) ?[x×*] ?(?=\d)", re.IGNORECASE)
_BUNDLE_BEHIND = re.compile(r"(.*[a-z]) ?[x×*] ?(\d{1,2})", re.IGNORECASE)
_GBPS_OF_NAME = {"ge": 1, "gbe": 1, "gige": 1, "otu1": 2.5, "otu2": 10, "otu3": 40, "otu4": 100}
_SEXAGESIMAL = re.compile(r"""(\d+) ?° ?([0-5]?\d) ?['′] ?(?:([0-5]?\d(?:[.,]\d+)?) ?["″])? ?(.)""")
_CARRIER = re.compile(r"(oc|stm)[- ]?(\d{1,4})c?", re.IGNORECASE)
_MBPS_PER_CARRIER_LEVEL = {"oc": 51.84, "stm": 155.52}
_MS_PER_UNIT = {
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1),
    **dict.fromkeys(("us", "μs", "usec", "microseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "seconds"), 1000),
}
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\xa0\u2009\u202f\u3000−’", "    -'"
)


def plain_number(value: object, what: str) -> float:
    """A number from a format that programs write."""
    try:
        number = float(str(value))
    except ValueError:
        if value in (None, ""):
            raise InputError(f"{what} is missing") from None
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
    if not isfinite(number):
        raise InputError(f"{what} must be a finite number, not {quoted(value)}")
    return whole(number)


def read_number(text: str, settle: SettleMark) -> float:
    value, unit = _split(text, settle)
    if unit:
        raise InputError(f"{quoted(text)} is not a number")
    return value


def read_rate(text: str, settle: SettleMark) -> tuple[float, str | None]:
    """A bandwidth and its unit, from `40`, `2,5 Gb/s`, `400GE`, `2x100G` or `STM-16`."""
    if _SURELY_PLAIN.fullmatch(text):
        return whole(float(text)), None
    if carrier := _CARRIER.fullmatch(text):
        return scaled(int(carrier[2]), _MBPS_PER_CARRIER_LEVEL[carrier[1].casefold()]), "Mb/s"
    if text.lower() in _GBPS_OF_NAME:
        return _GBPS_OF_NAME[text.lower()], "Gb/s"
    if "base" not in text.lower() and (behind := _BUNDLE_BEHIND.fullmatch(text)):
        text = f"{behind[2]}x{behind[1]}"
    bundle = _BUNDLE.match(text)
    value, suffix = _split(text[bundle.end() :] if bundle else text, settle)
    unit = rate_unit(suffix)
    if suffix and not unit:
        raise InputError(f"{quoted(text)} is not a number with a known unit, such as 100 Gb/s")
    return scaled(value, int(bundle[1]) if bundle else 1), unit


def is_rate_with_unit(text: str) -> bool:
    try:
        return read_rate(text, lambda digits: ".")[1] is not None
    except InputError:
        return False


def read_km(text: str, settle: SettleMark, unit_if_bare: str) -> float:
    value, unit = _split(text, settle)
    factor = km_per(unit or unit_if_bare)
    if factor is None:
        raise InputError(f"{quoted(text)} is not a length in km, m or miles")
    return scaled(value, factor)


def read_delay(text: str, settle: SettleMark, unit_if_bare: str) -> float:
    """In milliseconds."""
    value, unit = _split(text, settle)
    factor = _MS_PER_UNIT.get((unit or unit_if_bare).casefold())
    if factor is None or value < 0:
        raise InputError(f"{quoted(text)} is not a delay in ms, µs or s")
    return scaled(value, factor)


def read_coordinate(text: str, negative_side: str, positive_side: str) -> float:
    """Degrees or pixels, such as `-3,70`, `3.70° W` or `3°42'W`. Neither has thousands."""
    if parts := _SEXAGESIMAL.fullmatch(text):
        degrees, minutes, seconds = (float(p.replace(",", ".")) for p in parts.groups("0")[:3])
        text = f"{degrees + minutes / 60 + seconds / 3600:.6f} {parts[4]}"
    value, suffix = _split(text, lambda digits: "," if "," in digits else ".")
    side = suffix.lstrip("° ").upper()
    if side not in ("", negative_side, positive_side) or (side and value < 0):
        raise InputError(f"{quoted(text)} is not a decimal coordinate, such as -3.70")
    return -value if side and side == negative_side else value


def looks_numeric(text: str) -> bool:
    digits, unit = _digits_and_unit(text)
    return bool(_possible_marks(digits)) and len(unit) <= len("Gbit/s") and " " not in unit


def evident_mark(text: str) -> str | None:
    """The decimal mark that a cell proves: a comma for `2,5` and for `1.000.000`."""
    marks = [] if isinstance(text, StoredNumber) else _possible_marks(_digits_and_unit(text)[0])
    return marks[0] if len(marks) == 1 else None


def _digits_and_unit(text: str) -> tuple[str, str]:
    _, digits, unit, _ = _DIGITS_THEN_UNIT.split(text.translate(_TO_ASCII).strip(), maxsplit=1)
    return digits.strip(), unit.strip()


def _possible_marks(digits: str) -> list[str]:
    return [mark for mark, style in _STYLE_OF_MARK.items() if style.fullmatch(digits)]


def _split(text: str, settle: SettleMark) -> tuple[float, str]:
    if isinstance(text, StoredNumber) or _SURELY_PLAIN.fullmatch(text):
        return plain_number(text, "the value"), ""
    digits, unit = _digits_and_unit(text)
    marks = _possible_marks(digits)
    if not marks:
        finite = "finite " if unit.lower() in ("nan", "inf", "infinity", "∞") else ""
        raise InputError(f"{quoted(text)} is not a {finite}number")
    mark = settle(digits) if len(marks) == 2 and re.search("[.,]", digits) else marks[0]
    ungrouped = re.sub("[ ',]" if mark == "." else "[ '.]", "", digits)
    return plain_number(ungrouped.replace(",", "."), "the value"), unit
