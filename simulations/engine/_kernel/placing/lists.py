"""Append-only storage for the paths and other lists of integers that placement keeps."""

from typing import NamedTuple

from ..jit import Amounts, Ints, amounts, hot, inner, ints, view

EMPTY = 0
"""The handle of the empty list."""


class Lists(NamedTuple):
    cells: Ints
    """At a handle: the list's length, then its items."""
    used: Amounts
    headroom: int
    """The most that placing one demand can add."""


def new_lists(headroom: int) -> Lists:
    return Lists(ints(headroom + 65_536), amounts(1) + 1, headroom)


def grown(lists: Lists) -> Lists:
    used = int(lists.used[0])
    cells = ints(2 * used + lists.headroom)
    cells[:used] = lists.cells[:used]
    return lists._replace(cells=cells)


@hot
def is_full(lists: Lists) -> bool:
    return lists.used[0] + lists.headroom > len(lists.cells)


@hot
def new_list(lists: Lists, length: int) -> int:
    handle = lists.used[0]
    lists.used[0] += length + 1
    lists.cells[handle] = length
    lists.cells[handle + 1 : handle + 1 + length] = 0
    return handle


@inner
def store(lists: Lists, values: Ints) -> int:
    handle = new_list(lists, len(values))
    for index in range(len(values)):
        lists.cells[handle + 1 + index] = values[index]
    return handle


@view
def items(lists: Lists, handle: int) -> Ints:
    return lists.cells[handle + 1 : handle + 1 + lists.cells[handle]]


def read(lists: Lists, handle: int) -> list[int]:
    """`items`, for Python."""
    return lists.cells[handle + 1 : handle + 1 + lists.cells[handle]].tolist()
