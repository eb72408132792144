"""A lower bound on spare capacity, by Lagrangian relaxation.

Give each pool prices over the risks that add up to 1. Its spare capacity is its largest load, so
at least its loads weighted by those prices. Summed over the pools, that is what all backups pay
if each pays for its own risks along its path, and none can pay less than on its cheapest path.
This holds for any prices, so the search for good ones may stop at any moment. At the best prices
it equals the bound of the linear programme.

A pool's prices may add up to w > 1 if (w - 1) times its capacity is given back.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from .._kernel import spare
from ._backups import REROUTE, Backups, in_pieces
from ._requests import PathFinder, Request, new_table

_STEP = 0.6
_MEMORY = 0.1
_SLOW_DOWN_AFTER = 100
# Far more than the rounding of a sum of floating-point numbers.
_MARGIN = 1e-9


class Bound:
    def __init__(self, finder: PathFinder, needs: Mapping[Request, int], plan: spare.Table) -> None:
        """`needs` gives each essential request's bandwidth, and `plan` the loads to start from."""
        self.value = 0.0
        self._table = new_table(finder.graph, plan.pool_shift)
        self.prices = self._table.price
        self._limit = plan.limit.astype(float)
        self._backups = Backups(
            finder, self._table, list(needs), list(needs.values()), [()] * len(needs)
        )
        self._scale = max(float(plan.peak.mean()), 1.0)
        self._recent_load = plan.load.astype(float)
        self._scores = self._recent_load / self._scale
        unasked = np.ones(finder.graph.risk_count, np.bool_)
        unasked[[risk for request in needs for risk in request.risks]] = False
        self._scores[:, unasked] = -np.inf
        self._surcharge = np.zeros(len(self._limit))
        self._rounds = 0

    def raise_once(self) -> Iterator[None]:
        """Price every request, then move the prices towards the risks that load a pool most."""
        table, backups = self._table, self._backups
        if not backups.requests:
            return
        np.subtract(self._scores, self._scores.max(axis=1, keepdims=True), out=table.price)
        np.exp(table.price, out=table.price)
        table.price[:] *= ((1 + self._surcharge) / table.price.sum(axis=1))[:, np.newaxis]
        pricing = spare.Pricing(spare.BY_PRICE, 1.0, backups.finder.no_noise)
        paid, given_back = 0.0, float(self._surcharge @ self._limit)
        for piece in in_pieces(backups.everyone, backups.finder):
            batch = (backups.packed, backups.routes, piece, REROUTE)
            paid += backups.finder.route_each(table, pricing, batch)
            # The requests still to come pay at least nothing.
            self.value = max(self.value, paid * (1 - _MARGIN) - given_back)
            yield
        self._rounds += 1
        step = _STEP / self._scale / (1 + self._rounds / _SLOW_DOWN_AFTER) ** 0.5
        self._recent_load += _MEMORY * (table.load - self._recent_load)
        self._scores += step * self._recent_load
        needed = (table.price * self._recent_load).sum(axis=1) / (1 + self._surcharge)
        self._surcharge = np.maximum(self._surcharge + step * (needed - self._limit), 0)
