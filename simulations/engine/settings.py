"""The rules under which every strategy of a run places its demands."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from .errors import InputError
from .geography import link_lengths
from .network import Network, check_quantity
from .risks import RISK_KINDS

__all__ = ["POOLINGS", "SHORTFALLS", "Settings", "check_choice"]


SHORTFALLS = ("degrade", "reject")
POOLINGS = ("per-direction", "per-link")
TIMINGS = {
    "detection_ms": "Detecting a failure (ms)",
    "switch_ms": "Switching to a backup (ms)",
    "hop_ms": "Passing on a notice, for each hop (ms)",
    "spf_wait_ms": "SPF wait (ms)",
    "table_update_ms": "Updating the tables (ms)",
    "us_per_km": "Delay for each km (µs)",
    "unknown_delay_ms": "Delay of a link of unknown length (ms)",
}
"""The settings behind times and delays, with their titles."""


def check_choice(value: str, choices: Collection[str], place: str) -> None:
    if value not in choices:
        raise InputError(f"{place}: {value!r} is not one of {', '.join(choices)}")


@dataclass(frozen=True, kw_only=True)
class Settings:
    risks: tuple[str, ...] = RISK_KINDS
    """The kinds of failure to protect against."""
    shortfall: str = "degrade"
    """Whether a demand that cannot be fully protected is carried anyway, or refused."""
    symmetric: bool = False
    pooling: str = "per-direction"
    protection_share: float | None = None
    """The fraction of each pool that is set aside for backups; None keeps one pool."""
    unlimited_primaries: bool = False
    """Primaries always fit, and the whole capacity is the protection pool."""
    nearest_merge: bool = False
    """A one-to-one backup merges at the first node beyond what it avoids, not at any later one."""
    operative_bypasses: bool = False
    """A bypass reserves under an SRLG only for the demands that still reach it then."""
    max_backup_hops: int | None = None
    """The most links in a backup. Only the lean strategies apply this limit and the next."""
    max_backup_km: float | None = None
    detection_ms: float = 30
    """This and the rest only estimate times and delays. They are round planning figures."""
    switch_ms: float = 10
    hop_ms: float = 10
    """What each router adds to a notice or a link-state update that it passes on."""
    spf_wait_ms: float = 200
    table_update_ms: float = 200
    us_per_km: float = 5
    unknown_delay_ms: float = 1
    """For a link with neither a delay nor a length."""

    def __post_init__(self) -> None:
        if not self.risks:
            raise InputError(f"risks: choose at least one of {', '.join(RISK_KINDS)}")
        for kind in self.risks:
            check_choice(kind, RISK_KINDS, "risks")
        object.__setattr__(self, "risks", tuple(k for k in RISK_KINDS if k in self.risks))
        check_choice(self.shortfall, SHORTFALLS, "shortfall")
        check_choice(self.pooling, POOLINGS, "pooling")
        for name in TIMINGS:
            check_quantity(getattr(self, name), name.replace("_", " "), may_be_zero=True)
        if self.max_backup_hops is not None and self.max_backup_hops < 1:
            raise InputError(f"max backup hops: must be at least 1, not {self.max_backup_hops}")
        if self.max_backup_km is not None:
            check_quantity(self.max_backup_km, "max backup km")
        if self.protection_share is not None:
            if not 0 < self.protection_share <= 1:
                raise InputError("protection share: must be above 0 and at most the whole (100%)")
            if self.unlimited_primaries:
                raise InputError(
                    "protection share: with unlimited primaries the whole capacity is already "
                    "the protection pool; choose one of the two"
                )

    @property
    def splits_pools(self) -> bool:
        return self.unlimited_primaries or self.protection_share is not None

    def without_length_limit(self) -> "Settings":
        return replace(self, max_backup_hops=None, max_backup_km=None)

    def check_on(self, network: Network) -> None:
        """Refuse a network on which these rules have no meaning."""
        if self.max_backup_km is None:
            return
        for link, km in zip(network.links, link_lengths(network), strict=True):
            if km is None:
                raise InputError(
                    f"max backup km: link {link.id!r} has no length; give it km or its ends "
                    "coordinates, or limit the hops instead"
                )
