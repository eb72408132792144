"""Finds the modules to add so that every demand has all the protection that the topology allows.

A strategy routes by what is free, so no sum of loads can say what is enough. Every candidate is
tested by placing the demands on it.
"""

import numpy as np

from .. import limits
from .._kernel.jit import Amounts, Flags, Reals
from .._kernel.placing import book
from ..errors import InputError
from ..network import share_of
from ..strategies._placer import Placer
from ._purchases import with_modules
from ._trial import Trial

# More room may steer a demand onto a route with less exposure. This is how often that is tried.
_STEERING_ROUNDS = 6
# A grade outweighs any number of exposed risks.
_PER_GRADE = 1 << 20


class Sizing:
    def __init__(self, trial: Trial, module: float, least: Amounts) -> None:
        """`least` gives, by link, the modules that it gets in any case."""
        self._trial, self._module, self._least = trial, module, least
        self._tries_left = trial.affordable_tries
        self.is_trimmed = True
        """Whether no link can do with one module less."""
        network, settings = trial.network, trial.experiment.settings
        # Bandwidth aside, nothing else can make one route more exposed than another.
        self._routes_differ = trial.limits_length or bool(
            network.srlgs and "srlg" in settings.risks
        )
        share = settings.protection_share or 0.5
        # Every hop's backup of every demand could cross one link, both ways.
        most = 4 * len(network.nodes) * float(trial.demands.bandwidth.sum()) / min(share, 1 - share)
        self._ample = min(most, limits.MAX_QUANTITY)
        self._shares = np.repeat([link.reservable_share for link in network.links], 2)
        self.ideal, self._ideal_needs = trial.needs(np.where(self._shares, self._ample, 0.0))
        """The demands as they are placed where capacity is no object."""
        self._shut_out = (self.ideal.book.reason == book.NO_BANDWIDTH) & (0 in self._shares)
        """By demand: whether it needs a link on which nothing may be reserved."""
        self._standard = self._weakness(self.ideal)
        self.steered_wrong = 0
        """The demands whose route stayed more exposed than it is in `ideal`, with room to spare."""

    def short(self, placer: Placer) -> Flags:
        """By demand: whether it has less than more capacity would give it."""
        return self._lacking(placer) | (self._weakness(placer) > self._standard)

    def _lacking(self, placer: Placer) -> Flags:
        lacking: Flags = (placer.book.reason == book.NO_BANDWIDTH) & ~self._shut_out
        return lacking

    def find_modules(self) -> Amounts:
        """By link."""
        if self._holds(self._least):
            return self._least
        return self._trim(self._grow())

    def _weakness(self, placer: Placer) -> Amounts:
        """By demand, from 0 up: as its class asks, safe from one fault, exposed, rejected."""
        entries = placer.book
        has_reason = entries.reason != book.NO_REASON
        grade = 2 - entries.survives_one.astype(np.int64) + (entries.status == book.REJECTED)
        weakness: Amounts = has_reason * grade * _PER_GRADE
        if self._routes_differ:
            for index in np.flatnonzero(has_reason & (entries.in_service > 0)).tolist():
                weakness[index] += sum(len(way.exposed) for way in placer._planned(index))
        return weakness

    def _capacities(self, modules: Amounts) -> Reals:
        capacities = self._trial.capacities.copy()
        for direction in np.flatnonzero(np.repeat(modules, 2)).tolist():
            link, added = self._trial.network.links[direction >> 1], modules.item(direction >> 1)
            whole = with_modules(link.capacities[direction & 1], added, self._module)
            capacities[direction] = share_of(whole, link.reservable_share)
        return capacities

    def _modules_for(self, needs: Reals) -> Amounts:
        # Only a link's reservable share of each module can be booked.
        shares = np.where(self._shares, self._shares, np.inf)
        lacking = ((needs - self._trial.capacities) / shares).reshape(-1, 2).max(axis=1)
        needs, lacking = needs / shares, lacking / self._module
        if needs.max() + self._module > limits.MAX_QUANTITY or lacking.max() > limits.MAX_QUANTITY:
            raise InputError(
                f"module: these demands need more than {limits.MAX_QUANTITY:g} units or modules "
                "on one link, which is past the limit"
            )
        modules: Amounts = np.ceil(lacking - 1e-9).astype(np.int64)
        return np.maximum(modules, self._least)

    def _holds(self, modules: Amounts) -> bool:
        self._tries_left -= 1
        return not self.short(self._trial.place(self._capacities(modules))).any()

    def _grow(self) -> Amounts:
        """Start from the ideal loads, and leave ever more room above the loads that come about."""
        modules = self._modules_for(self._ideal_needs)
        headroom = float(self._trial.demands.bandwidth.mean())
        with_room: list[tuple[Amounts, Amounts]] = []
        while len(with_room) < _STEERING_ROUNDS:
            placer, needs = self._trial.needs(self._capacities(modules))
            if not self.short(placer).any():
                return modules
            if not self._lacking(placer).any():
                with_room.append((modules, self._weakness(placer)))
            modules = np.maximum(modules, self._modules_for(needs + headroom))
            headroom *= 2
        modules, weakness = min(with_room, key=lambda found: (found[1] > self._standard).sum())
        self.steered_wrong = int((weakness > self._standard).sum())
        self._standard = np.maximum(self._standard, weakness)
        return modules

    def _trim(self, modules: Amounts) -> Amounts:
        """Cut all links together, and then each in turn until none can lose a module."""
        for keep in (0.5, 0.7, 0.85, 0.93):
            while self._tries_left > 0:
                fewer = np.maximum(np.ceil(modules * keep).astype(np.int64), self._least)
                if (fewer == modules).all() or not self._holds(fewer):
                    break
                modules = fewer
        # Small cuts on all links in turn save more than a deep cut on the first.
        cuts = np.maximum((modules - self._least) // 8, 1)
        while True:
            is_settled = True
            for link in np.argsort(-modules, kind="stable").tolist():
                if (cut := min(cuts[link], modules[link] - self._least[link])) == 0:
                    continue
                if self._tries_left <= 0:
                    self.is_trimmed = False
                    return modules
                fewer = modules.copy()
                fewer[link] -= cut
                if self._holds(fewer):
                    modules, cuts[link], is_settled = fewer, 2 * cut, False
                else:
                    cuts[link], is_settled = max(cut // 4, 1), is_settled and cut == 1
            if is_settled:
                return modules
