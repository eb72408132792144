"""A link as one of its ends sees it, and the names of interfaces."""

import re
from typing import Any, NamedTuple

from .._draft import DraftLink
from .._fields import REVERSE_OF

SAME_BOTH_WAYS = ("capacity", "metric")
"""Unless the reverse direction has its own."""
WORSE_OF = {"km": max, "delay_ms": max, "reservable": min}
"""A link has one of each, so where its directions differ the more cautious figure holds."""

_INTERFACE = re.compile(r"([a-z-]*?)[ -]?(\d[\d/:.]*?)(?:\.0)?")


class End(NamedTuple):
    link: DraftLink
    is_target: bool

    @property
    def node(self) -> str:
        return self.link.target if self.is_target else self.link.source

    @property
    def far(self) -> "End":
        return End(self.link, not self.is_target)

    def get(self, name: str) -> Any:
        """A field of this end, or of the direction that leaves it."""
        value = getattr(self.link, REVERSE_OF[name] if self.is_target else name)
        return getattr(self.link, name) if value is None and name in SAME_BOTH_WAYS else value

    def set(self, name: str, value: object) -> None:
        own, far = value, self.far.get(name)
        if name in SAME_BOTH_WAYS and far is None:
            far = own
        forward, reverse = (far, own) if self.is_target else (own, far)
        setattr(self.link, name, forward)
        is_implied = name in SAME_BOTH_WAYS and reverse == forward
        setattr(self.link, REVERSE_OF[name], None if is_implied else reverse)


def interface_key(name: str) -> str:
    """Equal for `Te0/1` and `TenGigE0/1`, and for a Junos interface and its unit 0."""
    name = name.casefold().replace("bundle-ether", "be")
    parts = _INTERFACE.fullmatch(name) if len(name) < 100 else None
    return parts[1][:2] + parts[2] if parts else name


def address_key(address: str) -> str:
    return address.partition("/")[0].casefold()


KEY_OF = {"address": address_key, "interface": interface_key}


def contradicts(end: End, entry: DraftLink) -> bool:
    """Whether `entry`, which starts at this end's node, names other addresses or interfaces."""
    for name, key in KEY_OF.items():
        near, far = getattr(entry, name), getattr(entry, REVERSE_OF[name])
        for side, stated in ((end, near), (end.far, far)) if near or far else ():
            if stated and (own := side.get(name)) and key(own) != key(stated):
                return True
    return False
