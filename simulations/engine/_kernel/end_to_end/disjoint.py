"""The cheapest two or three paths that share no risk, for any SRLGs.

The problem is NP-hard, so this is a branch and bound with a limit on its work, in two passes.

1. Solve the flow. Where two of its paths meet in an SRLG, ban one of the two directions, then the
   other. That is exhaustive when no path could use both, as when they leave or enter one node.
2. Otherwise a path might need both. So search again: route each path alone, and where two meet in
   a risk, hand that risk to each path in turn. That is always exhaustive, but slower.

A search that does not soon find paths looks for a cut, which shows that there are none.

A flow cannot keep to a limit on the length of backups. Where its paths break one, the second pass
decides, with the first path as the primary.
"""

from typing import NamedTuple

import numpy as np

from ..compile_time import ADD, REMOVE, pasted
from ..graph import Graph, is_srlg, risks_of_crossing, tail
from ..jit import Ints, hot, inner, ints
from ..placing.ledger import NO_RISK
from ..searching.length_limit import is_within
from ..searching.paths import copy_path, path_in
from .cuts import Cuts, is_cut, new_cuts
from .flow import Flow, cheapest_flow, new_flow
from .route_search import (
    MAX_PATHS,
    PRIMARY_PATH,
    RouteSearch,
    ban_risk,
    cheapest_backup,
    cheapest_path,
)

FOUND, IMPOSSIBLE, GAVE_UP = range(3)

# Work is counted in directions examined, so that small networks are searched more deeply.
_WORK_TO_IMPROVE = 40_000
_WORK_TO_FIND = 2_000_000
_MIN_STEPS = 24
_STEPS_BEFORE_CUTS = 12
_MAX_DEPTH = 256
_RISK, _FIRST, _SECOND, _CHOICE = range(4)
_NOT_YET, _SHARE = -2, -1


class Branching(NamedTuple):
    stack: Ints
    """By depth: a risk, the two directions on which paths met in it, and the choice made."""
    run_by: Ints
    run_on: Ints
    risks_owned: Ints
    flow: Flow
    cuts: Cuts


class Goal(NamedTuple):
    paths: int
    shared_srlgs: int
    """How many SRLGs the paths may share beyond the shareable ones."""
    first_will_do: bool


def new_branching(graph: Graph) -> Branching:
    risks = graph.risk_count
    return Branching(
        ints(_MAX_DEPTH, 4),
        ints(risks),
        ints(risks),
        ints(MAX_PATHS),
        new_flow(graph),
        new_cuts(graph),
    )


@inner
def find_disjoint(graph: Graph, search: RouteSearch, branching: Branching, goal: Goal) -> int:
    """Leave the paths in `search.best`, primary first. Returns FOUND, IMPOSSIBLE or GAVE_UP."""
    search.best.cost[:] = np.inf
    exhaustive = False
    for by_flow in (True, False):
        exhaustive = _branch_and_bound(graph, search, branching, goal, by_flow)
        if search.limit.binds and search.best.cost[PRIMARY_PATH] < np.inf:
            for index in range(1, goal.paths):
                if not is_within(search.limit, path_in(search.best, index)):
                    search.best.cost[:], exhaustive = np.inf, False
        if exhaustive or (goal.first_will_do and search.best.cost[PRIMARY_PATH] < np.inf):
            break
    if search.best.cost[PRIMARY_PATH] == np.inf and search.limit.binds:
        _route_without_risk(graph, search, goal.paths)
    if search.best.cost[PRIMARY_PATH] < np.inf:
        return FOUND
    return IMPOSSIBLE if exhaustive else GAVE_UP


@pasted
def _route_without_risk(graph: Graph, search: RouteSearch, count: int) -> None:
    """A primary that runs no avoidable risk stands for its own backups, however long it is."""
    bans = search.bans[PRIMARY_PATH]
    for direction in range(len(bans)):
        for risk in risks_of_crossing(graph, direction):
            bans[direction] += not search.shareable[risk]
    if cheapest_path(graph, search, bans, PRIMARY_PATH) < np.inf:
        for index in range(count):
            copy_path(search.trial, PRIMARY_PATH, search.best, index)
    bans[:] = 0


@pasted
def _branch_and_bound(
    graph: Graph, search: RouteSearch, branching: Branching, goal: Goal, by_flow: bool
) -> bool:
    """Improve `search.best`, and say whether nothing better can have been missed."""
    stack, exhaustive, depth, steps = branching.stack, True, 0, 0
    best, alike = search.best.cost[: goal.paths].sum(), by_flow or not search.limit.binds
    while True:
        steps += 1
        if _relax(graph, search, branching, goal, by_flow) < best * (1 - 1e-12):
            risk, first, second = _worst_conflict(graph, search, branching, goal.paths)
            if risk == NO_RISK:
                best = _keep_trial(search, goal.paths, alike)
            elif depth == _MAX_DEPTH:
                exhaustive = False
            else:
                worth_branching = True
                if by_flow and not _exclude_each_other(graph, first, second):
                    worth_branching = _others_can_avoid(graph, search, branching, goal, risk)
                    exhaustive = exhaustive and not worth_branching
                if worth_branching:
                    stack[depth, _RISK], stack[depth, _CHOICE] = risk, _NOT_YET
                    stack[depth, _FIRST], stack[depth, _SECOND] = first, second
                    depth += 1
        work = _WORK_TO_FIND if best == np.inf else _WORK_TO_IMPROVE
        stop = steps > max(_MIN_STEPS, work // len(search.cost))
        stop = stop or (goal.first_will_do and best < np.inf)
        exhaustive = exhaustive and not (stop and depth > 0)
        is_stuck = by_flow and steps == _STEPS_BEFORE_CUTS and best == np.inf
        if (
            is_stuck
            and goal.shared_srlgs == 0
            and is_cut(graph, search, branching.cuts, goal.paths)
        ):
            stop = exhaustive = True
        while depth > 0:
            _apply(graph, search, branching, stack[depth - 1], by_flow, REMOVE)
            if not stop and _next_choice(graph, branching, goal, depth, by_flow, alike):
                _apply(graph, search, branching, stack[depth - 1], by_flow, ADD)
                break
            depth -= 1
        if depth == 0:
            return exhaustive


@inner
def _relax(
    graph: Graph, search: RouteSearch, branching: Branching, goal: Goal, by_flow: bool
) -> float:
    if by_flow and goal.paths > 1:
        return cheapest_flow(graph, search, branching.flow, goal.paths, goal.shared_srlgs == 0)
    total = 0.0
    for index in range(goal.paths):
        if index == 0:
            total += cheapest_path(graph, search, search.bans[index], index)
        else:
            total += cheapest_backup(graph, search, search.bans[index], index)
        if total == np.inf:
            break
    return total


@hot
def _exclude_each_other(graph: Graph, first: int, second: int) -> bool:
    same_head = graph.head[first] == graph.head[second]
    return first != second and (same_head or tail(graph, first) == tail(graph, second))


@pasted
def _others_can_avoid(
    graph: Graph, search: RouteSearch, branching: Branching, goal: Goal, risk: int
) -> bool:
    """Only one path may run a risk, so the rest must fit around it."""
    if goal.shared_srlgs > 0:
        return True
    ban_risk(graph, search.bans[PRIMARY_PATH], risk, ADD)
    cost = _relax(graph, search, branching, Goal(goal.paths - 1, 0, True), goal.paths > 2)
    ban_risk(graph, search.bans[PRIMARY_PATH], risk, REMOVE)
    return cost < np.inf


@inner
def _worst_conflict(
    graph: Graph, search: RouteSearch, branching: Branching, count: int
) -> tuple[int, int, int]:
    """A risk that two trial paths run, and where each does. SRLGs at one node come first."""
    conflict, conflict_rank = (NO_RISK, 0, 0), -1
    for index in range(count):
        for direction in path_in(search.trial, index):
            for risk in risks_of_crossing(graph, direction):
                if branching.run_by[risk] == 0:
                    branching.run_by[risk], branching.run_on[risk] = index + 1, direction
                elif branching.run_by[risk] != index + 1 and not search.shareable[risk]:
                    other = branching.run_on[risk]
                    rank = is_srlg(graph, risk) * (1 + _exclude_each_other(graph, other, direction))
                    if rank > conflict_rank:
                        conflict, conflict_rank = (risk + 0, other + 0, direction + 0), rank
    for index in range(count):
        for direction in path_in(search.trial, index):
            for risk in risks_of_crossing(graph, direction):
                branching.run_by[risk] = 0
    return conflict


@inner
def _keep_trial(search: RouteSearch, count: int, alike: bool) -> float:
    """Of paths that are alike, the cheapest becomes the primary."""
    cost = search.trial.cost
    for index in range(count):
        place = 0
        for other in range(count):
            place += cost[other] < cost[index] or (cost[other] == cost[index] and other < index)
        copy_path(search.trial, index, search.best, place if alike else index)
    return cost[:count].sum()


@inner
def _next_choice(
    graph: Graph, branching: Branching, goal: Goal, depth: int, by_flow: bool, alike: bool
) -> bool:
    frame, owned = branching.stack[depth - 1], branching.risks_owned
    choice = frame[_CHOICE] + 1
    if choice == _SHARE:
        shared = 0
        for above in range(depth - 1):
            shared += branching.stack[above, _CHOICE] == _SHARE
        if shared >= goal.shared_srlgs or not is_srlg(graph, frame[_RISK]):
            choice += 1
    frame[_CHOICE] = choice
    if by_flow:
        return choice < 2
    # Of the paths that are alike and own nothing yet, only the first is tried.
    return choice < goal.paths and (choice <= (0 if alike else 1) or owned[choice - 1] > 0)


@inner
def _apply(
    graph: Graph, search: RouteSearch, branching: Branching, frame: Ints, by_flow: bool, change: int
) -> None:
    """Make (+1) or take back (-1) a frame's choice."""
    choice = frame[_CHOICE]
    if choice == _NOT_YET:
        return
    if choice == _SHARE:
        search.shareable[frame[_RISK]] = change > 0
    elif by_flow:
        search.bans[PRIMARY_PATH, frame[_FIRST + choice]] += change
    else:
        branching.risks_owned[choice] += change
        for index in range(MAX_PATHS):
            if index != choice:
                ban_risk(graph, search.bans[index], frame[_RISK], change)
