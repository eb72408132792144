"""What to buy, as data that can be stored, and as a new version of the network."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from ..errors import InputError
from ..experiment import Experiment
from ..network import Demand, Link, Network
from ..traffic import draw_demands, suggest_bandwidth


@dataclass(frozen=True)
class Upgrade:
    """Capacities are those of the forward direction. The modules are added to both."""

    id: str
    capacity: float
    modules: int
    capacity_after: float


@dataclass(frozen=True)
class Unprotectable:
    """Demands that no capacity can fully protect, for one reason."""

    demands: int
    why: str


@dataclass(frozen=True)
class Growth:
    factor: float | None
    """Every factor on the demands that was tried, up to this one, left none short of bandwidth.

    0 if even the smallest did; None if no factor, however large, does.
    """
    short_at: float | None = None
    """The smallest factor tried that did."""
    demand: str | None = None
    """The first to fall short at that factor, with its ends."""
    source: str | None = None
    target: str | None = None


@dataclass(frozen=True)
class NewLink:
    id: str
    source: str
    target: str
    km: float | None
    capacity: float
    metric: float
    bridges: tuple[str, ...]
    cut_nodes: tuple[str, ...]
    """With `bridges`: what it removes, once the links before it in the list are built."""
    joins_parts: bool

    def to_link(self) -> Link:
        return Link(self.id, self.source, self.target, self.capacity, self.metric, self.km)


@dataclass(frozen=True)
class Purchases:
    strategy: str
    module: float
    protection_share: float | None
    """The split of the pools that all this holds for, be it given or searched for."""
    demands: int
    short_now: int
    """The demands that more capacity would protect better, or carry."""
    upgrades: tuple[Upgrade, ...]
    unprotectable: tuple[Unprotectable, ...]
    growth: Growth
    new_links: tuple[NewLink, ...]
    new_links_cut_short: bool
    upgrades_with_new_links: tuple[Upgrade, ...]
    unprotectable_with_new_links: tuple[Unprotectable, ...]
    notes: tuple[str, ...]

    @property
    def unprotectable_count(self) -> int:
        return sum(group.demands for group in self.unprotectable)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self, dict_factory=_with_lists)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Purchases":
        fields = _with_tuples(stored)
        for name, kind in _LISTED.items():
            fields[name] = tuple(kind(**_with_tuples(item)) for item in stored[name])
        fields["growth"] = Growth(**stored["growth"])
        return cls(**fields)


_LISTED: dict[str, type] = {
    "upgrades": Upgrade,
    "upgrades_with_new_links": Upgrade,
    "unprotectable": Unprotectable,
    "unprotectable_with_new_links": Unprotectable,
    "new_links": NewLink,
}


def _with_lists(fields: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in fields}


def _with_tuples(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()}


def proposal(
    network: Network,
    experiment: Experiment,
    purchases: Purchases,
    *,
    upgrades: bool,
    new_links: bool,
) -> tuple[Network, Experiment]:
    """The network after the purchases, and an experiment that offers it the same demands."""
    network, experiment = with_fixed_demands(
        network, experiment, purchases.strategy, purchases.protection_share
    )
    if new_links:
        added = (link.to_link() for link in purchases.new_links)
        network = replace(network, links=(*network.links, *added))
    if upgrades:
        chosen = purchases.upgrades_with_new_links if new_links else purchases.upgrades
        for upgrade in chosen:
            at = network.link_index.get(upgrade.id)
            if at is None or network.links[at].capacity != upgrade.capacity:
                raise InputError(f"link {upgrade.id!r} is not as it was when this was proposed")
        network = upgraded(network, {link.id: link.modules for link in chosen}, purchases.module)
    return network, experiment


def with_fixed_demands(
    network: Network, experiment: Experiment, strategy: str, protection_share: float | None
) -> tuple[Network, Experiment]:
    """The same first trial, in a form that no change to the links can alter."""
    network, traffic, trials = experiment.applied_to(network), experiment.traffic, experiment.trials
    if traffic.demands is not None and traffic.pattern == "uniform":
        traffic = replace(traffic, bandwidth=traffic.bandwidth or suggest_bandwidth(network))
    elif traffic.demands is not None:
        # Gravity weighs nodes by their capacity, so these demands can only be kept as a list.
        drawn, nodes = (
            draw_demands(network, replace(traffic, scale=1), experiment.seed, 0),
            network.nodes,
        )
        rows = zip(
            drawn.source.tolist(), drawn.target.tolist(), drawn.bandwidth.tolist(), strict=True
        )
        demands = tuple(
            Demand(drawn.id_of(index), nodes[source].id, nodes[target].id, bandwidth)
            for index, (source, target, bandwidth) in enumerate(rows)
        )
        network, traffic, trials = (
            replace(network, demands=demands, estimated=False),
            replace(traffic, demands=None),
            1,
        )
    return network, replace(
        experiment,
        strategies=(strategy,),
        traffic=replace(traffic, max_rejections=None),
        settings=replace(experiment.settings, protection_share=protection_share),
        trials=trials,
        capacity=None,
        today=None,
        max_recovery_ms=None,
    )


def with_modules(capacity: float, modules: int, module: float) -> float:
    return float(Decimal(repr(capacity)) + modules * Decimal(repr(module))) if modules else capacity


def upgraded(network: Network, modules: Mapping[str, int], module: float) -> Network:
    links = []
    for link in network.links:
        forward, reverse = (
            with_modules(c, modules.get(link.id, 0), module) for c in link.capacities
        )
        stated_reverse = None if link.reverse_capacity is None else reverse
        links.append(replace(link, capacity=forward, reverse_capacity=stated_reverse))
    return replace(network, links=tuple(links))
