"""What a check is asked, and what it finds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

from ..figures import format_number, format_share
from ..network import Demand, Network, check_quantity
from ..risks import describe_direction, describe_risks
from ..wording import counted
from ._situation import exceeds

_PHASE_WORDS = {"repair": " until the network converges", "converged": " once it has converged"}


@dataclass(frozen=True, kw_only=True)
class Criteria:
    max_utilization: float = 1
    down: tuple[str, ...] = ()
    """Risks that are taken out first, as for maintenance."""

    def __post_init__(self) -> None:
        check_quantity(self.max_utilization, "max utilization")
        object.__setattr__(self, "down", tuple(dict.fromkeys(self.down)))


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Under one failure, either traffic is lost or one direction of a link is too full."""

    kind: Literal["loss", "overload"]
    failure: str | None
    """None if it is so before anything fails."""
    link: str | None = None
    source: str | None = None
    """With `target`: the direction that is too full."""
    target: str | None = None
    phase: str | None = None
    """The one phase in which this is found, if it is not in both."""
    utilization: float | None = None
    lost_bandwidth: float | None = None
    baseline: float | None = None
    """That utilization or loss under the same failure, before the change."""
    demands: tuple[str, ...] = ()
    """The largest first, and no more than 50."""
    demand_count: int = 0

    def direction_in(self, network: Network) -> int:
        at = network.link_index[self.link or ""]
        return 2 * at + (network.links[at].source != self.source)

    def describe_failure(self, network: Network) -> str:
        return describe_risks(network, [self.failure]) if self.failure else "no failure"

    def describe(self, network: Network) -> str:
        """What happens, as in `A → B is at 140%`."""
        if self.link is None:
            now, was = format_number(self.lost_bandwidth or 0), format_number(self.baseline or 0)
            said = f"{now} {network.unit} is lost"
        else:
            now, was = format_share(self.utilization or 0), format_share(self.baseline or 0)
            said = f"{describe_direction(network, self.direction_in(network))} is at {now}"
        said += _PHASE_WORDS.get(self.phase or "", "")
        if self.baseline is None:
            return said
        if self.utilization and not exceeds(self.utilization, self.baseline):
            return f"{said} (was {was}), but with demands that met no congestion before"
        return f"{said} (was {'a little less' if was == now else was})"

    def describe_demands(self, by_id: Mapping[str, Demand], most: int) -> str:
        def describe(name: str) -> str:
            # An id such as `d12` says nothing about whose traffic it is.
            demand = by_id.get(name)
            if not demand or (demand.source in name and demand.target in name):
                return name
            return f"{name} ({demand.source} → {demand.target})"

        rest = self.demand_count - most
        return ", ".join(map(describe, self.demands[:most])) + f" and {rest:,} more" * (rest > 0)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    findings: tuple[Finding, ...]
    """Those with nothing failed come first, then losses, then overloads. No more than 500."""
    finding_count: int
    tolerated: int
    """Findings that are left out because the baseline has them, and as bad."""
    failures: int
    """How many were tried."""
    worst_utilization: float
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.finding_count

    def in_words(self, criteria: Criteria) -> str:
        tried = counted(self.failures, "further failure" if criteria.down else "single failure")
        limit = f"{format_number(round(100 * criteria.max_utilization, 10))}%"
        if not self.passed:
            said = f"{counted(self.finding_count, 'finding')} over {tried}, at a limit of {limit}."
        elif self.tolerated:
            said = f"The change makes nothing worse past the limit of {limit}, over {tried}."
        else:
            said = f"No traffic is lost and no link passes {limit}, over {tried}."
        said += f" The fullest link reaches {format_share(self.worst_utilization)}."
        if self.tolerated:
            said += (
                f" Left out, as the baseline is no better: {counted(self.tolerated, 'finding')}."
            )
        return said

    def to_dict(self) -> dict[str, Any]:
        return {"passed": self.passed} | asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Verdict":
        given = {name: value for name, value in stored.items() if name != "passed"}
        findings = (Finding(**f | {"demands": tuple(f["demands"])}) for f in stored["findings"])
        given.update(findings=tuple(findings), notes=tuple(stored["notes"]))
        return cls(**given)
