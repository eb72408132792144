"""A few paths and their costs."""

from typing import NamedTuple

import numpy as np

from ..jit import Ints, Reals, hot, inner, ints, view


class PathSet(NamedTuple):
    directions: Ints
    length: Ints
    cost: Reals


def new_path_set(paths: int, nodes: int) -> PathSet:
    return PathSet(ints(paths, nodes), ints(paths), np.zeros(paths))


@view
def path_in(paths: PathSet, index: int) -> Ints:
    return paths.directions[index, : paths.length[index]]


@inner
def copy_path(source: PathSet, source_index: int, target: PathSet, target_index: int) -> None:
    target.length[target_index] = source.length[source_index]
    target.cost[target_index] = source.cost[source_index]
    for hop in range(source.length[source_index]):
        target.directions[target_index, hop] = source.directions[source_index, hop]


@hot
def are_equal(one: Ints, other: Ints) -> bool:
    if len(one) != len(other):
        return False
    for index in range(len(one)):
        if one[index] != other[index]:
            return False
    return True


@hot
def cost_of(path: Ints, cost: Reals) -> float:
    total = 0.0
    for direction in path:
        total += cost[direction]
    return total


@hot
def is_new(paths: PathSet, index: int) -> bool:
    """Whether a path differs from all those before it."""
    for earlier in range(index):
        if are_equal(path_in(paths, earlier), path_in(paths, index)):
            return False
    return True
