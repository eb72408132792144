"""Finds room for node names on a map. A name that has none is left out, never overprinted."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter

from .positions import Points
from .svg import text_width

_LINK_COST, _NODE_COST = 1, 12


class Label(NamedTuple):
    text: str
    x: float
    """Of the middle."""
    baseline: float


class LabelPlacer:
    """Keeps, for each square point of the map, how much a name there would hide."""

    def __init__(self, width: float, height: float, nodes: Points, radius: float) -> None:
        self._cost = np.zeros((ceil(width), ceil(height)))
        self._radius = radius
        reach = ceil(radius)
        for x, y in nodes.astype(int).tolist():
            self._cost[x - reach : x + reach + 1, y - reach : y + reach + 1] = _NODE_COST

    def avoid(self, links: Iterable[Points], width: float) -> None:
        lines = np.zeros_like(self._cost)
        for start, end in chain.from_iterable(map(pairwise, links)):
            steps = np.linspace(start, end, ceil(abs(end - start).max()) + 1).astype(int)
            x, y = steps.clip(0, np.array(self._cost.shape) - 1).T
            lines[x, y] += _LINK_COST
        self._cost += uniform_filter(lines, ceil(width) + 2).round(6)

    def take(self, middle: Points, size: Points, *, clearance: int) -> bool:
        """Keeps a box free of later names and boxes, unless one is within `clearance` of it."""

        def box(margin: float) -> Points:
            (left, top), (right, bottom) = (
                (middle + side * (size / 2 + margin)).round().astype(int).clip(0)
                for side in (-1, 1)
            )
            return self._cost[left:right, top:bottom]

        if np.isinf(box(0.5 + clearance)).any():
            return False
        box(0.5)[:] = np.inf
        return True

    def place(self, text: str, node: Points, size: float, *, clearance: int) -> Label | None:
        """`clearance` is kept free of later names on every side."""
        width, height = ceil(text_width(text, size)), ceil(size)
        costs = {
            (x, y): self._cost[x : x + width, y : y + height].sum()
            for x, y in self._corners(node, width, height)
            if 0 < x < self._cost.shape[0] - width and 0 < y < self._cost.shape[1] - height
        }
        if not costs or min(costs.values()) == np.inf:
            return None
        x, y = min(costs, key=costs.__getitem__)
        left, top = max(0, x - clearance), max(0, y - clearance)
        self._cost[left : x + width + clearance, top : y + height + clearance] = np.inf
        return Label(text, x + width / 2, y + 0.78 * height)

    def _corners(self, node: Points, width: int, height: int) -> Iterator[tuple[int, int]]:
        """The top left corner of the name: above, below, beside, then diagonally off the node."""
        for across, down in ((0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)):
            gap = (self._radius + 2) * (0.6 if across and down else 1)
            x = node[0] + across * (gap + width / 2) - width / 2
            y = node[1] + down * (gap + height / 2) - height / 2
            if not across:
                # Near the edge of the map, a long name slides inwards.
                x = min(max(x, 3), self._cost.shape[0] - width - 3)
            yield round(x), round(y)
