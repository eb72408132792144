"""A worst utilization that no metrics can beat.

Put any price on each direction. Under one failure, the traffic pays at least what its cheapest
paths cost, and at most the worst utilization times the price of all the capacity. The quotient is
therefore a bound, whatever the prices and however they were found. It is worked out here from
shortest paths, so it rests neither on the solver's tolerances nor on its finishing.

The best prices are the dual values of the multi-commodity flow programme. A few Frank-Wolfe steps
rule out most failures, and column generation solves the programme for the rest.
"""

from collections.abc import Iterator

import highspy
import numpy as np
from scipy.sparse import csc_array

from .._kernel.jit import Reals, amounts
from .._kernel.routed.heap import BLOCKED
from .._kernel.tuning.pricing import route_by_price
from .._routed.carriage import Carriage
from ..planning._clock import Clock

_DEAREST = 1e11
_MARGIN, _SOLVED = 1e-11, 1e-7
_STEPS, _SHARPNESS = 24, 2.0
_MOST_GROUPS = 50
_STEADINESS = 0.6
_LONGEST_SOLVE = 0.4


class Bound:
    def __init__(self, carriage: Carriage) -> None:
        self.value, self.risk = 0.0, -1
        """The risk under which it holds, or -1 for none."""
        routing = self._routing = carriage.routing
        self.prices = np.zeros(len(routing.weight))
        """By direction: its share of the price of all the capacity."""
        self.is_exact = False
        """Whether it is the programme's optimum."""
        self._tables = routing.tables_for(routing.weight.copy())
        self._flows = carriage.flows_on(self._tables)
        # More capacity than there is can only lower the bound.
        self._capacity = np.maximum(routing.capacity, 1e-6 * (routing.capacity.max() or 1))
        self._heap = amounts(len(routing.weight) + 2)
        self._risk, self._is_dead = -1, routing.weight == BLOCKED

    def raise_for(self, reached: dict[int, float], clock: Clock, seconds: float) -> None:
        """`reached` has, by risk, a utilization that some routing is known to keep to."""
        began, open_risks = clock.seconds, list[tuple[float, float, int]]()
        by_need = sorted(reached, key=lambda risk: -reached[risk])
        while by_need and not self._rules_out(reached[by_need[0]]):
            if open_risks and clock.seconds > began + seconds / 2:
                break
            risk = by_need.pop(0)
            lower, upper, _ = self._estimate(risk, clock, began + seconds)
            open_risks.append((lower, min(upper, reached[risk]), risk))
        for _, upper, risk in sorted(open_risks, reverse=True):
            if not self._rules_out(upper):
                for _ in self._solve(risk, clock, began + seconds):
                    clock.tick()
                    if clock.seconds > began + seconds:
                        return
        self.is_exact = all(self._rules_out(reached[risk]) for risk in by_need)

    def _rules_out(self, utilization: float) -> bool:
        return utilization <= self.value * (1 + _SOLVED)

    def _fail(self, risk: int) -> None:
        """A node's own traffic has no path once its links are dead, and so pays nothing."""
        routing = self._routing
        cut = routing.links_cut([risk] * (risk >= 0))
        self._risk, self._is_dead = risk, np.repeat(cut, 2) | (routing.weight == BLOCKED)

    def _route(self, prices: Reals) -> tuple[float, Reals]:
        """The bound at these prices for a whole direction, and the utilizations by destination."""
        per_unit = np.where(self._is_dead, 0, prices / self._capacity)
        weight = np.maximum(np.rint(per_unit * (_DEAREST / (per_unit.max() or 1))), 1)
        self._tables.weight[:] = np.where(self._is_dead, BLOCKED, weight.astype(np.int64))
        loads = np.zeros((len(self._flows.offered), len(weight)))
        paid = route_by_price(self._routing.fabric, self._tables, self._flows, self._heap, loads)
        worth = weight * self._capacity * ~self._is_dead
        bound = paid / (float(worth.sum()) or 1) * (1 - _MARGIN)
        if bound > self.value:
            self.value, self.risk, self.prices = bound, self._risk, worth / worth.sum()
        return bound, loads / self._capacity

    def _estimate(self, risk: int, clock: Clock, until: float) -> tuple[float, float, list[Reals]]:
        """The programme's optimum from below and above, and the routings that were tried."""
        self._fail(risk)
        lower, routing = self._route(self.prices + 0.1 / len(self.prices))
        routings, mixed = [_grouped(routing)], routing.sum(axis=0)
        upper = float(mixed.max())
        for step in range(1, _STEPS):
            clock.tick()
            if self._rules_out(upper) or clock.seconds > until:
                break
            sharpness = _SHARPNESS * (step + 2) / mixed.max()
            bound, routing = self._route(np.exp(sharpness * (mixed - mixed.max())))
            shares = np.geomspace(0.005, 1, 16)[:, None]
            blends = mixed + shares * (routing.sum(axis=0) - mixed)
            softest = np.logaddexp.reduce(sharpness * blends, axis=1).argmin()
            mixed, lower, upper = (
                blends[softest],
                max(lower, bound),
                min(upper, blends.max(1).min()),
            )
            routings.append(_grouped(routing))
        return lower, upper, routings

    def _solve(self, risk: int, clock: Clock, until: float) -> Iterator[None]:
        """Until the programme is solved, or cannot raise the bound."""
        _, upper, routings = self._estimate(risk, clock, until)
        groups, directions = routings[0].shape
        master = _Master(groups, directions, upper)
        for routing in routings[len(routings) // 2 :]:
            master.add(routing)
        lower, steady = 0.0, self.prices
        while True:
            while not master.solve():
                yield
            if self._rules_out(master.utilization):
                return
            # Prices that jump about waste rounds, so they are drawn towards the best so far.
            for pull in (_STEADINESS, 0):
                prices = pull * steady + (1 - pull) * master.prices
                bound, routing = self._route(prices)
                if bound > lower:
                    lower, steady = bound, prices
                if master.add(_grouped(routing), only_if_cheaper=True):
                    break
            else:
                return
            yield


def _grouped(routing: Reals) -> Reals:
    """Destinations that share a column keep the programme small."""
    starts = np.linspace(0, len(routing), min(len(routing), _MOST_GROUPS), endpoint=False)
    return np.add.reduceat(routing, starts.astype(int))


class _Master:
    """Mixes the routings of each group of destinations so that the fullest direction is least."""

    def __init__(self, groups: int, directions: int, scale: float) -> None:
        self._directions, self._scale = directions, scale or 1
        self.utilization, self.prices, self._paid = np.inf, np.zeros(directions), np.zeros(groups)
        solver = self._solver = highspy.Highs()  # type: ignore[no-untyped-call]
        primal_simplex = 4
        for option in (
            ("output_flag", False),
            ("threads", 1),
            ("simplex_strategy", primal_simplex),
        ):
            solver.setOptionValue(*option)
        lower = np.append(np.full(directions, -np.inf), np.ones(groups))
        nothing = np.zeros(0, np.int32)
        solver.addRows(len(lower), lower, np.maximum(lower, 0), 0, nothing, nothing, np.zeros(0))
        rows = np.arange(directions, dtype=np.int32)
        solver.addCol(1, 0, np.inf, directions, rows, -np.ones(directions))

    def add(self, routing: Reals, *, only_if_cheaper: bool = False) -> int:
        """Returns how many columns it took."""
        columns = np.hstack([routing / self._scale, np.eye(len(routing))])
        if only_if_cheaper:
            columns = columns[columns[:, : self._directions] @ self.prices < self._paid - 1e-9]
        count, matrix = len(columns), csc_array(columns.T)
        zeros, entries = np.zeros(count), (matrix.indptr[:-1], matrix.indices, matrix.data)
        self._solver.addCols(count, zeros, zeros, zeros + np.inf, matrix.nnz, *entries)
        return count

    def solve(self) -> bool:
        """False if it needs another call. A solver that gives up leaves the prices as they were."""
        solver = self._solver
        solver.setOptionValue("time_limit", solver.getRunTime() + _LONGEST_SOLVE)
        solver.run()
        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            duals = np.array(solver.getSolution().row_dual)
            self.prices = np.maximum(-duals[: self._directions], 0)
            self._paid = duals[self._directions :]
            self.utilization = solver.getObjectiveValue() * self._scale
        return status != highspy.HighsModelStatus.kTimeLimit
