"""The course that each link takes across a map, so that no link hides another."""

from collections import Counter

import numpy as np

from simulations.engine.network import Network

from .positions import Points

# In a denser network nearly every link passes some node, and bending them all helps nobody.
_MOST_LINKS_TO_BEND = 150
_BEND_POINTS = 17


def link_courses(network: Network, nodes: Points, bar: float, radius: float) -> list[Points]:
    """Evenly spaced points from each source's rim to its target's."""
    ends = [(network.node_index[k.source], network.node_index[k.target]) for k in network.links]
    parallel = Counter(frozenset(pair) for pair in ends)
    drawn: Counter[frozenset[int]] = Counter()
    courses = []
    for source, target in ends:
        # Worked out from the same end for all, so parallel links agree on which side is which.
        pair, start, end = frozenset((source, target)), *nodes[sorted((source, target))]
        length = float(np.hypot(*(end - start)))
        along = (end - start) / length
        across = np.array([-along[1], along[0]])
        bend = 0.0
        if len(ends) <= _MOST_LINKS_TO_BEND:
            bend = _bend((nodes - start) @ along / length, (nodes - start) @ across, radius + bar)
        shares = np.linspace(0, 1, _BEND_POINTS if bend else 2)
        aside = (drawn[pair] - (parallel[pair] - 1) / 2) * 1.35 * bar + bend * _arch(shares)
        rim = along * min(radius, length / 4)
        course = np.linspace(start + rim, end - rim, len(shares)) + np.outer(aside, across)
        courses.append(course if source < target else course[::-1])
        drawn[pair] += 1
    return courses


def stretch_of(course: Points, start: float, end: float) -> Points:
    """The part between two fractions of its length."""
    shares = np.linspace(0, 1, len(course))
    wanted = [start, *shares[(start < shares) & (shares < end)], end]
    return np.stack([np.interp(wanted, shares, axis) for axis in course.T], axis=1)


def _arch(shares: Points) -> Points:
    return 4 * shares * (1 - shares)


def _bend(shares: Points, offsets: Points, clearance: float) -> float:
    """The least swerve that clears every node on the way, or none if no swerve does."""
    on_the_way = (shares > 0.08) & (shares < 0.92)
    for swerve in (0, 1.5, -1.5, 2.5, -2.5, 3.5, -3.5):
        gaps = offsets[on_the_way] - swerve * clearance * _arch(shares[on_the_way])
        if (abs(gaps) >= clearance * (1.3 if swerve else 1)).all():
            return swerve * clearance
    return 0
