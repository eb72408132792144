"""What to buy: upgrades, room for growth and new links, for one strategy's first trial."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._kernel.placing import book
from ..audit import audit_plan
from ..errors import AuditError, InputError
from ..experiment import Experiment
from ..network import PROTECTION_CLASSES, Network, check_quantity
from ..risks import kind_of
from ..runner import require_passed
from ..simulator import Simulator
from ..strategies import ROUTED_STRATEGIES
from ..strategies._placer import Placer
from ._growth import find_growth
from ._new_links import MAX_NEW_LINKS, propose_links
from ._purchases import (
    Purchases,
    Unprotectable,
    Upgrade,
    upgraded,
    with_fixed_demands,
    with_modules,
)
from ._routed_needs import RoutedNeeds
from ._trial import Trial
from ._upgrades import Sizing


class _Sized(NamedTuple):
    sizing: Sizing
    modules: dict[str, int]
    unprotectable: tuple[Unprotectable, ...]


class _Meter:
    """The number of placements is not known ahead, so each stage creeps towards its end."""

    def __init__(self, on_progress: Callable[[float], object] | None) -> None:
        self._on_progress, self._done, self._end = on_progress, 0.0, 0.0

    def begin(self, end: float) -> None:
        self._done, self._end = self._end, end
        self.tick()

    def tick(self) -> None:
        self._done += (self._end - self._done) / 150
        if self._on_progress:
            self._on_progress(self._done)


def what_to_buy(
    network: Network,
    experiment: Experiment,
    strategy: str,
    *,
    module: float,
    on_progress: Callable[[float], object] | None = None,
) -> Purchases:
    """`on_progress` is told the fraction done, and may raise to cancel."""
    check_quantity(module, "module")
    meter = _Meter(on_progress)
    meter.begin(0.1)
    simulator = Simulator(network, replace(experiment, strategies=(strategy,), today=None))
    share = simulator.settings_for(strategy).protection_share
    if share == 1:
        raise InputError("protection share: at 100% no capacity leaves any room for primaries")
    network, fixed = with_fixed_demands(network, experiment, strategy, share)
    if strategy in ROUTED_STRATEGIES:
        return _for_routed(network, experiment, fixed, module, meter)
    trial = Trial(network, fixed, meter.tick)
    growth = find_growth(trial)
    meter.begin(0.55)
    alone = together = _size(trial, module, new_links=0)
    short_now = int(alone.sizing.short(trial.place(trial.capacities)).sum())
    meter.begin(0.6)
    links, cut_short = propose_links(network, meter.tick)
    notes = [*_notes_on_rules(experiment, share), *_notes_on_sizing(alone.sizing, "The upgrades")]
    if fixed.settings.max_backup_km is not None and any(link.km is None for link in links):
        links, cut_short = [], True
        notes.append(
            "No new links are proposed: backups are limited in km, and without coordinates "
            "a new link's length is not known."
        )
    if links:
        meter.begin(1)
        wider = replace(network, links=(*network.links, *(link.to_link() for link in links)))
        together = _size(trial.on(wider), module, new_links=len(links))
        links = [
            replace(new, capacity=with_modules(0, together.modules[new.id], module))
            for new in links
        ]
        notes += _notes_on_sizing(together.sizing, "The upgrades that go with the new links")
        notes += _notes_on_new_links(cut_short)
    meter.begin(1)
    return Purchases(
        strategy=strategy,
        module=module,
        protection_share=share,
        demands=len(trial.demands),
        short_now=short_now,
        upgrades=_upgrades(network, alone.modules, module),
        unprotectable=alone.unprotectable,
        growth=growth,
        new_links=tuple(links),
        new_links_cut_short=cut_short,
        upgrades_with_new_links=_upgrades(network, together.modules, module),
        unprotectable_with_new_links=together.unprotectable,
        notes=tuple(notes),
    )


def _for_routed(
    network: Network, asked: Experiment, fixed: Experiment, module: float, meter: _Meter
) -> Purchases:
    alone = RoutedNeeds(network, fixed)
    meter.begin(0.4)
    modules = with_links = alone.modules(module, new_links=0)
    left = left_with_links = alone.left_over(modules, module)
    meter.begin(0.6)
    links, cut_short = propose_links(network, meter.tick)
    notes = list(_notes_on_rules(asked, None))
    if links:
        meter.begin(1)
        wider = replace(network, links=(*network.links, *(link.to_link() for link in links)))
        together = RoutedNeeds(wider, fixed)
        with_links = together.modules(module, new_links=len(links))
        left_with_links = together.left_over(with_links, module)
        links = [replace(k, capacity=with_modules(0, with_links[k.id], module)) for k in links]
        notes += _notes_on_new_links(cut_short)
    meter.begin(1)
    return Purchases(
        strategy=fixed.strategies[0],
        module=module,
        protection_share=None,
        demands=len(alone.plan.demands),
        short_now=alone.congested,
        upgrades=_upgrades(network, modules, module),
        unprotectable=left,
        growth=alone.growth(),
        new_links=tuple(links),
        new_links_cut_short=cut_short,
        upgrades_with_new_links=_upgrades(network, with_links, module),
        unprotectable_with_new_links=left_with_links,
        notes=tuple(notes),
    )


def _size(trial: Trial, module: float, new_links: int) -> _Sized:
    """Each of the last `new_links` links gets a module. The result is placed afresh, audited."""
    network, strategy = trial.network, trial.experiment.strategies[0]
    least = (np.arange(len(network.links)) >= len(network.links) - new_links).astype(np.int64)
    sizing = Sizing(trial, module, least)
    modules = dict(zip(network.link_index, sizing.find_modules().tolist(), strict=True))
    check = trial.on(upgraded(network, modules, module))
    placer = check.place(check.capacities)
    require_passed(strategy, audit_plan(placer.plan(strategy).to_dict()))
    if sizing.short(placer).any():
        raise AuditError("the upgrades did not hold when the demands were placed on them afresh")
    return _Sized(sizing, modules, _unprotectable(placer))


def _upgrades(network: Network, modules: dict[str, int], module: float) -> tuple[Upgrade, ...]:
    upgrades = (
        Upgrade(link.id, link.capacity, count, with_modules(link.capacity, count, module))
        for link in network.links
        if (count := modules[link.id])
    )
    return tuple(sorted(upgrades, key=lambda upgrade: -upgrade.modules))


def _unprotectable(placer: Placer) -> tuple[Unprotectable, ...]:
    short = np.flatnonzero(placer.book.status != book.PROTECTED).tolist()
    counts = Counter(_why(placer, demand) for demand in short)
    return tuple(Unprotectable(demands, why) for why, demands in counts.most_common())


def _why(placer: Placer, demand: int) -> str:
    entries, topology = placer.book, placer.topology
    source, target = entries.source[demand], entries.target[demand]
    protection_class = PROTECTION_CLASSES[entries.protection_class[demand]]
    risks, part = topology.separators
    if part[source, -1] != part[target, -1]:
        return "no path joins their ends"
    if entries.reason[demand] == book.NO_BANDWIDTH:
        return "they need a link on which nothing may be reserved"
    if protection_class == "up":
        return "their class has no backup"
    own_ends = {topology.graph.link_count + end for end in (source, target)}
    splitting = set(risks[part[source, :-1] != part[target, :-1]].tolist()) - own_ends
    if any(kind_of(topology.risk_names[risk]) != "srlg" for risk in splitting):
        return "every path crosses a bridge or a cut node"
    if splitting:
        return "every path crosses one SRLG"
    if entries.reason[demand] == book.SEARCH_LIMIT:
        return "the search for disjoint paths reached its limit"
    if placer.settings != placer.settings.without_length_limit():
        return "no backup that avoids their risks was found within the limit on length"
    if protection_class.endswith("dfp"):
        return "there are no three paths that share no risk"
    return "no backup avoids every SRLG of the primary"


def _notes_on_rules(experiment: Experiment, share: float | None) -> Iterator[str]:
    traffic = experiment.traffic
    yield (
        "This holds for the first trial's demands, in their order. It was checked by placing "
        "them again; other demands or another strategy may need more."
    )
    if traffic.demands is not None and traffic.pattern != "uniform":
        yield (
            "Gravity traffic depends on the capacities, so the new version of the network lists "
            "the first trial's demands as its own."
        )
    if traffic.max_rejections is not None:
        yield "All demands are offered here, though the run stopped at a number of rejections."
    if share is not None and experiment.settings.protection_share is None:
        yield f"The protection pool stays at the {share:.0%} that was chosen for today's links."


def _notes_on_new_links(cut_short: bool) -> Iterator[str]:
    yield (
        "The new links are sized together with their upgrades; without those, demands may "
        "still lack bandwidth. Each is assumed to be in no SRLG, and its length is the "
        "straight line."
    )
    if cut_short:
        yield (
            f"The list of new links stops at {MAX_NEW_LINKS}, and weak spots remain. "
            "Apply it and ask again for more."
        )


def _notes_on_sizing(sizing: Sizing, subject: str) -> Iterator[str]:
    if not sizing.is_trimmed:
        yield f"{subject} are enough, but the search for modules to leave out was cut short."
    if sizing.steered_wrong:
        yield (
            f"{subject} leave {sizing.steered_wrong:,} of the demands on a route that is more "
            "exposed than another would be. The strategy chooses it with bandwidth to spare."
        )
