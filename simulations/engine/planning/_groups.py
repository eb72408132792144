"""Moves a few backups at once with the solver, where none of them would gain by moving alone."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from .._kernel.planning.spare import RELEASE
from ._backups import Backups
from ._clock import Clock
from ._mip import Party, cells_loaded, choose
from ._requests import Path

_GROUP = 25
_OTHER_PATHS = 6
_SECONDS = 1.0
# With more, a group is too small a part of the plan to be worth the solver's time.
_MAX_REQUESTS = 2_000


class Groups:
    def __init__(self, backups: Backups, random: np.random.Generator) -> None:
        self._backups, self._random = backups, random
        self.is_affordable = len(backups.requests) <= _MAX_REQUESTS
        self._seen = [Counter[Path]() for _ in backups.requests] if self.is_affordable else []

    def remember_paths(self) -> None:
        """The paths that local search keeps coming back to are the ones to offer."""
        if self.is_affordable:
            for seen, path in zip(self._seen, self._backups.paths(), strict=True):
                if path:
                    seen[path] += 1

    def move_one(self, clock: Clock) -> Iterator[None]:
        """Yields once, when the table holds the result."""
        backups, table, paths = self._backups, self._backups.table, self._backups.paths()
        group = self._random.permutation(np.flatnonzero(backups.routes.length))[:_GROUP]
        offers = {index: self._offer(index, paths[index]) for index in group.tolist()}
        parties = [
            Party(
                backups.packed.bandwidth.item(index),
                [cells_loaded(table, backups.requests[index], path) for path in offered],
                present=0,
            )
            for index, offered in offers.items()
        ]
        backups.apply(RELEASE, group)
        chosen, _ = choose(parties, table.load, table.limit, clock, min(_SECONDS, clock.left))
        for (index, offered), option in zip(offers.items(), chosen or (), strict=False):
            backups.set_path(index, offered[option])
        backups.recount()
        yield

    def _offer(self, index: int, present: Path) -> list[Path]:
        seen = self._seen[index]
        others = sorted(seen, key=lambda path: -seen[path] * self._random.random())
        return list(dict.fromkeys([present, *others[:_OTHER_PATHS]]))
