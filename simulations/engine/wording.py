"""Turns of phrase that commands, pages and reports share."""

from collections.abc import Sequence

__all__ = ["counted", "listed"]


ESTIMATES = (
    "The demands were deduced from counters, so what rests on them is an estimate. "
    "The links' loads can be trusted far more than any one demand."
)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def given_up_on(how_many: str) -> str:
    return (
        f"The search for disjoint paths gave up on {how_many}: full protection may exist there, "
        "but was not found."
    )
