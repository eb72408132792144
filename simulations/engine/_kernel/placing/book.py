"""The demands of a trial, the order in which they come and go, and what became of each."""

from typing import NamedTuple

from ..jit import Amounts, Ints, hot
from .lists import Lists, is_full

WAITING, PROTECTED, PARTIAL, UNPROTECTED, REJECTED = range(5)
NO_REASON, NO_ROUTE, NO_BANDWIDTH, SEARCH_LIMIT = range(4)
NEXT_EVENT, REJECTIONS, MAX_REJECTIONS = range(3)
OUT, BACK = range(2)


class Book(NamedTuple):
    source: Ints
    target: Ints
    bandwidth: Amounts
    protection_class: Ints
    events: Ints
    """A demand's index when it arrives, and its complement (`~index`) when it leaves."""
    symmetric: bool
    rejects_shortfall: bool
    progress: Amounts
    status: Ints
    reason: Ints
    survives_one: Ints
    """Whether no single guarded failure cuts the demand."""
    in_service: Ints
    primary: Ints
    """By demand and way (OUT, BACK): the handle of a list of directions."""
    backups: Ints
    """By demand and way: the handle of a list whose meaning is the strategy family's."""


@hot
def has_event(book: Book, lists: Lists, stop: int) -> bool:
    """Whether to go on. When `lists` is full, the caller grows it and comes back."""
    return (
        book.progress[NEXT_EVENT] < stop
        and book.progress[REJECTIONS] < book.progress[MAX_REJECTIONS]
        and not is_full(lists)
    )


@hot
def take_event(book: Book) -> int:
    book.progress[NEXT_EVENT] += 1
    return book.events[book.progress[NEXT_EVENT] - 1]


@hot
def decide(book: Book, demand: int, status: int, reason: int) -> None:
    book.status[demand] = status
    book.reason[demand] = NO_REASON if status == PROTECTED else reason
    book.in_service[demand] = status != REJECTED
    book.progress[REJECTIONS] += status == REJECTED
