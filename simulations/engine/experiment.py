"""What to compare: strategies, traffic, rules and trials. The network is given apart."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from math import ceil
from typing import Any, NamedTuple

from . import limits
from ._routed.routing import check_routable
from .errors import InputError
from .network import UNUSABLE_METRIC, Network, check_quantity
from .settings import Settings, check_choice
from .strategies import ALL_STRATEGIES, ROUTED_STRATEGIES, strategy_named
from .strategies._routed import unheeded_note
from .traffic import Traffic

__all__ = ["DEFAULT_TRIALS", "MAX_FAULTS", "MAX_SEED", "Batch", "Experiment"]


DEFAULT_TRIALS = 20
MAX_SEED = 2**53
MAX_FAULTS = 50
_SAMPLES = 60
_MAX_SAMPLES = 500
_DEMANDS_PER_BATCH = 10_000
_MAX_TRIALS_PER_BATCH = 25


class Batch(NamedTuple):
    """A short piece of work that gives the same result wherever it runs."""

    strategy: str
    first_trial: int
    trials: int


@dataclass(frozen=True, kw_only=True)
class Experiment:
    strategies: tuple[str, ...]
    traffic: Traffic = field(default_factory=Traffic)
    settings: Settings = field(default_factory=Settings)
    trials: int = DEFAULT_TRIALS
    seed: int = 1
    capacity: float | None = None
    """Sets every link, in each direction."""
    sample_every: int | None = None
    """The demands between two points of a curve; None gives about sixty points."""
    faults: int = 0
    """After each trial, fail this many random risks of the guarded kinds, one after another."""
    today: str | None = None
    """What the routers run now. It joins the strategies, and the verdict compares with it."""
    max_recovery_ms: float | None = None
    """How soon traffic must be back. Slower strategies rank last, and are not recommended."""

    def __post_init__(self) -> None:
        if self.today is not None:
            check_choice(self.today, ALL_STRATEGIES, "today")
        missing = [self.today] if self.today and self.today not in self.strategies else []
        object.__setattr__(self, "strategies", tuple(dict.fromkeys([*missing, *self.strategies])))
        if not self.strategies:
            raise InputError("strategies: choose at least one")
        for name in self.strategies:
            strategy_named(name).check(self.settings, self.traffic)
        for place, count in (("trials", self.trials), ("sample every", self.sample_every)):
            if count is not None and count < 1:
                raise InputError(f"{place}: must be at least 1, not {count}")
        limits.check_count(self.trials, limits.MAX_TRIALS, "trials")
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError(f"seed: must be between 0 and {MAX_SEED}, not {self.seed}")
        if not 0 <= self.faults <= MAX_FAULTS:
            raise InputError(f"faults: must be between 0 and {MAX_FAULTS}, not {self.faults}")
        if self.capacity is not None:
            check_quantity(self.capacity, "capacity")
        if self.max_recovery_ms is not None:
            check_quantity(self.max_recovery_ms, "max recovery ms")

    def check_on(self, network: Network) -> None:
        """Refuse a network on which this cannot be run."""
        self.settings.check_on(network)
        if not ROUTED_STRATEGIES.keys().isdisjoint(self.strategies):
            check_routable(network)

    def notes(self, network: Network) -> list[str]:
        """What is asked for here, or stated in the network, that some strategy does not heed."""
        routed = [name for name in self.strategies if name in ROUTED_STRATEGIES]
        notes = [unheeded_note(routed, self.settings, self.traffic)]
        is_closed = any(node.overload for node in network.nodes) or any(
            UNUSABLE_METRIC in link.metrics for link in network.links
        )
        if is_closed and len(routed) < len(self.strategies):
            notes.append(
                "Only the routed strategies keep traffic off overloaded nodes and links with the "
                "largest metric. The others lay explicit paths, which may cross them."
            )
        return [note for note in notes if note]

    def applied_to(self, network: Network) -> Network:
        """The network as the trials see it."""
        return network if self.capacity is None else network.with_capacity(self.capacity)

    def sample_points(self, network: Network) -> list[int]:
        """The numbers of demands offered at which a trial is measured."""
        count = self.traffic.count_on(network)
        step = max(self.sample_every or ceil(count / _SAMPLES), ceil(count / _MAX_SAMPLES))
        return [*range(step, count, step), count]

    def batches(self, network: Network) -> list[Batch]:
        """All the work. Each strategy's first trial, whose plan is shown, comes first and alone."""
        size = ceil(_DEMANDS_PER_BATCH / self.traffic.count_on(network))
        size = min(size, _MAX_TRIALS_PER_BATCH)
        spans = [(0, 1), *((at, min(size, self.trials - at)) for at in range(1, self.trials, size))]
        return [Batch(name, *span) for span in spans for name in self.strategies]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Experiment":
        """The inverse of `to_dict`. What an earlier release did not store takes its default."""
        nested = {
            "traffic": Traffic(**stored["traffic"]),
            "settings": Settings(**stored["settings"]),
        }
        return cls(**{**stored, **nested})
