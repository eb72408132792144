"""A network with its traffic, set up for trying one set of metrics after another."""

from copy import copy
from typing import NamedTuple

import numpy as np

from .._kernel.jit import Amounts, Reals, amounts, ints
from .._kernel.routed.convergence import new_rerouted
from .._kernel.routed.forwarding import new_courier
from .._kernel.routed.loads import Weighed, new_shifts
from .._kernel.routed.outage import new_outage
from .._kernel.routed.tables import DELAY, Known
from .._kernel.tuning import annealing
from .._kernel.tuning.annealing import DROPPED, FIGURES, WORST, Cases, Stretch, Walk
from .._kernel.tuning.moves import Aim
from .._kernel.tuning.retuning import AS_IT_IS, Dials, Routes
from .._routed.carriage import Carriage
from .._routed.routing import _decimals_for
from ..limits import UNBOUNDED
from ..network import UNUSABLE_METRIC
from ._rules import TuningRules

_ROUNDING = 1e-9
_NO_MOVES = Stretch(0, 0, 0.0, 0.0, 0, 1.0)


class Reading(NamedTuple):
    utilization: Reals
    """By case: that of the fullest direction."""
    drops_more: Amounts
    """The cases that drop more traffic than they did."""
    is_allowed: bool
    """Whether there are none of those, and the delays are within their limits."""

    @property
    def worst(self) -> float:
        return float(self.utilization.max())

    def is_within(self, utilization: float) -> bool:
        return self.is_allowed and self.worst <= utilization * (1 + _ROUNDING)


class Workbench:
    """Metrics are by link, with AS_IT_IS for those that stay. A case is a phase of a failure."""

    def __init__(self, carriage: Carriage, rules: TuningRules) -> None:
        self.carriage, routing = carriage, carriage.routing
        graph = routing.graph
        self.dials = _dials(carriage, rules)
        self.unchanged = amounts(graph.link_count) + AS_IT_IS
        self._routes = _routes(carriage, self.dials, rules)
        failures = np.flatnonzero(graph.guarded)
        self.risks = np.concatenate([[-1], *[failures] * (1 + routing.counts_repair)])
        """By case. The first has nothing failed."""
        self.all_cases = np.arange(len(self.risks))
        self.converged = self.all_cases[: len(failures) + 1]
        self.traffic = float(carriage.pairs.bandwidth.sum())
        self._cases = Cases(
            risks=self.risks[:, None].copy(),
            is_repair=(self.all_cases > len(failures)).astype(np.int64),
            may_drop=np.full(len(self.risks), np.inf),
            # A direction without capacity gets a little, so that less load on it is progress.
            per_capacity=1 / np.maximum(routing.capacity, (self.traffic or 1) / UNBOUNDED),
            shifts=new_shifts(graph),
            rerouted=new_rerouted(graph),
            weighed=Weighed(np.empty((1, 2 * graph.link_count)), np.zeros(1)),
        )
        self._walk = _walk(carriage, len(self.risks))
        self.counts = self._walk.counts
        self.start = self.weigh(self.unchanged)
        self._cases.may_drop[:] = self._walk.figures[:, DROPPED] + _ROUNDING * self.traffic

    @property
    def moves(self) -> int:
        """How many have been tried."""
        return int(self.counts[annealing.MOVES])

    def weigh(self, metrics: Amounts, cases: Amounts | None = None) -> Reading:
        """In all cases, or only in some."""
        cases = self.all_cases if cases is None else cases
        worst = self._anneal(metrics, cases, _NO_MOVES)
        figures = self._walk.figures[cases]
        drops_more = cases[figures[:, DROPPED] > self._cases.may_drop[cases]]
        return Reading(figures[:, WORST], drops_more, bool(np.isfinite(worst)))

    def wander(
        self, metrics: Amounts, cases: Amounts, stretch: Stretch, seed: int
    ) -> tuple[Amounts, Amounts, float]:
        """Where it ends, the best metrics on the way, and their worst utilization in `cases`."""
        self._walk.aim.dice[0] = seed
        lowest = self._anneal(metrics, cases, stretch)
        return self._walk.metrics.copy(), self._walk.best.copy(), lowest

    def _anneal(self, metrics: Amounts, cases: Amounts, stretch: Stretch) -> float:
        self._walk.metrics[:] = metrics
        walk = self._walk._replace(order=np.array(cases, np.int64))
        return annealing.anneal(self._routes, self.dials, self._cases, walk, stretch)


def _dials(carriage: Carriage, rules: TuningRules) -> Dials:
    routing = carriage.routing
    graph, network = routing.graph, routing.network
    least, most = rules.range_on(network)
    # Fractions of a metric may have to give way, so that the largest new one cannot overflow.
    coarser = copy(routing)
    coarser.metric_decimals = _decimals_for(np.append(graph.metric, most), graph.node_count)
    into = routing.fabric.is_lan[graph.head]
    out_of = into.reshape(-1, 2)[:, ::-1].ravel()
    is_exit = out_of & ~into
    metrics = np.where(is_exit, graph.metric.reshape(-1, 2)[:, ::-1].ravel(), graph.metric)
    forward, reverse = metrics.reshape(-1, 2).T
    is_whole = (forward == reverse) & (forward == np.rint(forward))
    # A link with the largest metric was taken out of service on purpose.
    is_free = (forward != UNUSABLE_METRIC) & (reverse != UNUSABLE_METRIC)
    is_free[[network.link_index[name] for name in rules.pinned]] = False
    return Dials(
        weight=coarser.weights_of(graph.metric),
        step=np.where(is_exit, 0, 2 * 10.0**coarser.metric_decimals),
        offset=is_exit.astype(np.int64) - (into & ~out_of),
        metric=(forward + reverse) / 2,
        same=np.where(is_whole, forward, AS_IT_IS).astype(np.int64),
        is_free=is_free,
        free=np.flatnonzero(is_free).astype(np.int64),
        least=least,
        most=most,
    )


def _routes(carriage: Carriage, dials: Dials, rules: TuningRules) -> Routes:
    routing, rows = carriage.routing, len(carriage.destinations)
    graph, tables = routing.graph, routing.tables_for(dials.weight.copy())
    flows, directions = carriage.flows_on(tables), 2 * graph.link_count
    row_of = amounts(graph.node_count) - 1
    row_of[carriage.destinations] = range(rows)
    longest = np.zeros((rows, 0))
    if rules.max_delay_growth is not None:
        longest = flows.length[:, :, DELAY] * (1 + rules.max_delay_growth + _ROUNDING)
        longest[flows.offered == 0] = np.inf
    return Routes(
        known=Known(routing.fabric, tables, flows),
        row_of=row_of,
        longest_allowed=longest,
        is_too_slow=np.zeros(rows, np.bool_),
        outage=new_outage(graph, tables),
        courier=new_courier(graph),
        wanted=amounts(directions),
        changed=amounts(directions),
        stale=ints(graph.node_count),
        heap=amounts(directions + 2),
        delay=np.zeros(graph.node_count),
    )


def _walk(carriage: Carriage, cases: int) -> Walk:
    nodes, links = carriage.routing.graph.node_count, carriage.routing.graph.link_count
    return Walk(
        metrics=amounts(links),
        figures=np.zeros((cases, FIGURES)),
        order=amounts(0),
        best=amounts(links),
        tried=amounts(links),
        tried_figures=np.zeros((cases, FIGURES)),
        aim=Aim(
            amounts(2 * links), amounts(nodes), amounts(2 * links + 2), ints(nodes + 1), amounts(1)
        ),
        counts=amounts(3),
    )
