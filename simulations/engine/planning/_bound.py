"""A lower bound on spare capacity, by Lagrangian relaxation.

Give each pool prices over the risks that add up to 1. Its spare capacity is its largest load, so
at least its loads weighted by those prices. Summed over the pools, that is what all backups pay
if each pays for its own risks along its path, and none can pay less than on its cheapest path.
This holds for any prices, so the search for good ones may stop at any moment. At the best prices
it equals the bound of the linear programme.

A pool's prices may add up to w > 1 if (w - 1) times its capacity is given back.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from .._kernel.jit import Reals
from .._kernel.planning import spare
from ._backups import Backups, in_pieces
from ._requests import PathFinder, Request, new_table

_FIRST_STEP, _STEP, _SLOW_DOWN_AFTER = 8.0, 1.0, 20
_MAX_WORK = 20_000_000
_MEMORY = 0.15
# A price that has fallen this far is as good as none, and can still come back.
_LOWEST_SCORE = -30.0
# Far more than the rounding of a sum of floating-point numbers.
_MARGIN = 1e-9


class Bound:
    def __init__(
        self, finder: PathFinder, needs: Mapping[Request, int], plan: spare.BackupLoads
    ) -> None:
        """`needs` gives each essential request's bandwidth, and `plan` the loads to start from."""
        self.value = 0.0
        if len(needs) * len(finder.head) > _MAX_WORK:
            needs = _merged(needs)
        self._table = new_table(finder.graph, plan.pool_shift)
        self.prices = self._table.price
        self._limit = plan.limit.astype(float)
        self._backups = Backups(
            finder, self._table, list(needs), list(needs.values()), [()] * len(needs)
        )
        self._least_scale = 0.1 * max(float(plan.peak.mean()), 1.0)
        self._recent_load = plan.load.astype(float)
        self._scores = _FIRST_STEP * self._recent_load / self._scales()[:, np.newaxis]
        """The logarithms of the prices."""
        unasked = np.ones(finder.graph.risk_count, np.bool_)
        unasked[[risk for request in needs for risk in request.risks]] = False
        self._scores[:, unasked] = _LOWEST_SCORE
        self._surcharge = np.zeros(len(self._limit))
        self._rounds = 0

    def raise_once(self) -> Iterator[None]:
        """Price every request, then move the prices towards the risks that load a pool most."""
        table, backups = self._table, self._backups
        if not backups.requests:
            return
        self._scores -= self._scores.max(axis=1, keepdims=True)
        shares = np.exp(np.maximum(self._scores, _LOWEST_SCORE, out=self._scores))
        shares /= shares.sum(axis=1, keepdims=True)
        np.multiply(shares.T, 1 + self._surcharge, out=table.price)
        pricing = spare.Pricing(spare.BY_PRICE, 1.0, backups.finder.no_noise)
        paid, given_back = 0.0, float(self._surcharge @ self._limit)
        for piece in in_pieces(backups.everyone, backups.finder):
            batch = spare.Batch(backups.packed, backups.routes, piece, spare.REROUTE)
            paid += backups.finder.route_each(table, pricing, batch)
            # The requests still to come pay at least nothing.
            self.value = max(self.value, paid * (1 - _MARGIN) - given_back)
            yield
        self._rounds += 1
        self._recent_load += _MEMORY * (table.load - self._recent_load)
        step = _STEP / self._scales() / (1 + self._rounds / _SLOW_DOWN_AFTER) ** 0.5
        self._scores += step[:, np.newaxis] * self._recent_load
        needed = (shares * self._recent_load).sum(axis=1)
        self._surcharge = np.maximum(self._surcharge + step * (needed - self._limit), 0)

    def _scales(self) -> Reals:
        """By pool, so that the prices of a quiet one move as fast as those of a busy one."""
        return np.array(self._least_scale + 0.9 * self._recent_load.max(axis=1))


def _merged(needs: Mapping[Request, int]) -> dict[Request, int]:
    """Fewer requests that ask less: those that differ only in their ends may use any of them."""
    alike = defaultdict(list)
    for request in needs:
        alike[request._replace(ends=())].append(request)
    return {
        common._replace(ends=tuple({end for request in group for end in request.ends})): sum(
            needs[request] for request in group
        )
        for common, group in alike.items()
    }
