"""The rules under which every strategy of a run places its demands."""

from collections.abc import Collection
from dataclasses import dataclass

from .errors import InputError
from .risks import RISK_KINDS

SHORTFALLS = ("degrade", "reject")
POOLINGS = ("per-direction", "per-link")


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

    def __post_init__(self) -> None:
        if not self.risks:
            raise InputError(f"risks: choose at least one of {', '.join(RISK_KINDS)}")
        for kind in self.risks:
            check_choice(kind, RISK_KINDS, "risks")
        object.__setattr__(self, "risks", tuple(k for k in RISK_KINDS if k in self.risks))
        check_choice(self.shortfall, SHORTFALLS, "shortfall")
        check_choice(self.pooling, POOLINGS, "pooling")
        if self.protection_share is not None:
            if not 0 < self.protection_share <= 1:
                raise InputError("protection share: must be above 0 and at most 1 (100%)")
            if self.unlimited_primaries:
                raise InputError(
                    "protection share: with unlimited primaries the whole capacity is already "
                    "the protection pool; choose one of the two"
                )

    @property
    def splits_pools(self) -> bool:
        return self.unlimited_primaries or self.protection_share is not None
