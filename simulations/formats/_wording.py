"""Pieces of the messages that readers give."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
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


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
