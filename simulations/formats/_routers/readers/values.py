"""Values of a JSON object, each None if it is absent and an error if it is of the wrong kind."""

import struct
from contextlib import suppress
from typing import Any

from simulations.engine import limits
from simulations.engine.errors import InputError

from ..._names import tidy
from ..._wording import quoted
from ..records import usable_address


def text(item: dict[str, Any], key: str) -> str | None:
    value = item.get(key)
    if isinstance(value, dict | list):
        raise InputError(f"{key} must be text")
    return None if value is None else tidy(str(value))


def address(item: dict[str, Any], key: str) -> str | None:
    return usable_address(text(item, key) or "")


def number(item: dict[str, Any], key: str) -> float | None:
    if (written := text(item, key)) is None:
        return None
    with suppress(ValueError):
        if 0 <= (value := float(written)) <= limits.MAX_QUANTITY:
            return value
    raise InputError(f"{key} must be a number from 0 to 1e15, not {quoted(written)}")


def whole(item: dict[str, Any], key: str) -> int | None:
    value = number(item, key)
    return None if value is None else round(value)


def bits(item: dict[str, Any], key: str) -> float | None:
    """From bytes a second, which YANG writes as a hexadecimal float."""
    written = text(item, key)
    if written and written.lower().startswith("0x"):
        with suppress(ValueError, OverflowError, struct.error):
            if "p" in written.lower():
                item = {key: float.fromhex(written)}
            else:
                item = {key: struct.unpack(">f", int(written, 16).to_bytes(4))[0]}
    value = number(item, key)
    return None if value is None else 8 * value


def listed(item: dict[str, Any], key: str) -> list[Any]:
    value = item.get(key)
    return value if isinstance(value, list) else [] if value is None else [value]


def srlgs(values: list[Any]) -> list[str]:
    """From a list of numbers, or of objects that each hold one."""
    found = (whole(each if isinstance(each, dict) else {"srlg": each}, "srlg") for each in values)
    return [str(value) for value in found if value is not None]
