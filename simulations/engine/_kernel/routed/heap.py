"""A binary heap of nodes by distance. Its size is kept by the caller, and so in a register."""

import numpy as np

from ..jit import Amounts, hot

NODE_BITS = 13
NODE_MASK = (1 << NODE_BITS) - 1
UNREACHED = 1 << 49
"""Longer than any path."""
BLOCKED = 2 * UNREACHED
"""The weight of a direction that cannot be used. No sum with it equals a distance."""


@hot
def wide(index: int) -> int:
    """With one width of integer, numba compiles each function once."""
    return np.int64(index)  # type: ignore[return-value]


@hot
def push(heap: Amounts, size: int, distance: int, node: int) -> int:
    """Returns the new size. A negative distance puts the farthest node first."""
    key, at = (distance << NODE_BITS) | wide(node), size
    while at > 0 and heap[(at - 1) >> 1] > key:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = key
    return size + 1


@hot
def pop(heap: Amounts, size: int) -> tuple[int, int, int]:
    """The least distance, its node, and the new size."""
    first, size = heap[0], size - 1
    key, at, child = heap[size], 0, 1
    while child < size:
        child += heap[child + 1] < heap[child]
        if key <= heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = key
    return first >> NODE_BITS, first & NODE_MASK, size
