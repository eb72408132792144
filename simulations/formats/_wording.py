"""Pieces of the messages that readers give."""

from collections.abc import Collection
from itertools import islice

from simulations.engine.errors import InputError

_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def some_of(values: Collection[object], most: int = 3) -> str:
    """The first few values, and how many follow."""
    shown = ", ".join(quoted(value) for value in islice(values, most))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def kept_apart(name: str, other: str, things: str) -> str:
    return (
        f"{quoted(name)} and {quoted(other)} were kept as two {things}, but may be one. "
        "If so, merge similar names or spell them alike."
    )


class _Place:
    """A generator would do, at five times the cost for each row."""

    __slots__ = ("_place",)

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None


def located(place: str) -> _Place:
    """Put `place` in front of the message of any `InputError`."""
    return _Place(place)
