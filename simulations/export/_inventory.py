"""The addresses and interface names that a network states. What is missing is listed."""

from collections import defaultdict
from ipaddress import IPv4Interface
from typing import NamedTuple

from ..engine.errors import InputError
from ..engine.network import Link, Network
from ._words import WORD

_MOST_LISTED = 50


class Port(NamedTuple):
    """A node's end of a link."""

    node: str
    link: Link

    @property
    def far(self) -> "Port":
        link = self.link
        return Port(link.target if self.node == link.source else link.source, link)

    @property
    def side(self) -> int:
        """0 at the source, and 1 at the target: the direction that leaves by it."""
        return int(self.node != self.link.source)

    def __str__(self) -> str:
        return f"{self.node!r} on link {self.link.id!r}"


class Inventory:
    """A lookup that fails gives an empty string, so that `check` can list all that fail."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._faults: dict[str, dict[str, None]] = defaultdict(dict)
        self._owners: dict[tuple[str, ...], str] = {}
        self._addresses: dict[tuple[str, str], str] = {}

    def interface(self, port: Port) -> str:
        name = (port.link.interface, port.link.reverse_interface)[port.side]
        if not name:
            return self.lacks("no interface name", str(port))
        # To Junos, `all` is every interface.
        if not WORD.fullmatch(name) or name == "all":
            return self.lacks("not an interface's name", f"{name!r} of {port}")
        self._claim(("interface", port.node, name), str(port))
        return name

    def address(self, port: Port) -> str:
        if (key := (port.node, port.link.id)) not in self._addresses:
            stated = (port.link.address, port.link.reverse_address)[port.side]
            self._addresses[key] = self._ipv4(stated, "address", str(port))
        return self._addresses[key]

    def router_id(self, node: str) -> str:
        stated = self._network.nodes[self._network.node_index[node]].router_id
        return self._ipv4(stated, "router id", repr(node))

    def lacks(self, fault: str, place: str) -> str:
        self._faults[fault][place] = None
        return ""

    def check(self) -> None:
        if not self._faults:
            return
        sentences = []
        for fault, places in self._faults.items():
            rest = len(places) - _MOST_LISTED
            shown = ", ".join(list(places)[:_MOST_LISTED]) + f" and {rest:,} more" * (rest > 0)
            sentences.append(f"{fault[0].upper()}{fault[1:]}: {shown}.")
        raise InputError(
            f"the network lacks what routers need, and nothing is made up. {' '.join(sentences)}"
        )

    def _ipv4(self, stated: str | None, kind: str, place: str) -> str:
        if not stated:
            return self.lacks(f"no {kind}", place)
        try:
            address = str(IPv4Interface(stated).ip)
        except ValueError:
            return self.lacks(f"not an IPv4 {kind}", f"{stated!r} of {place}")
        self._claim((kind, address), place)
        return address

    def _claim(self, key: tuple[str, ...], place: str) -> None:
        if (owner := self._owners.setdefault(key, place)) != place:
            self.lacks(f"the same {key[0]} twice", f"{key[-1]} ({owner} and {place})")
