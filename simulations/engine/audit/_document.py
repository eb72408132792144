"""A plan document, read into exact numbers and paths that are known to join up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

Pool = tuple[str, str]
"""A link's id and `forward`, `reverse` or, for a per-link pool, `both`."""


class Unsound(Exception):
    """The plan cannot even be walked."""


class Hop(NamedTuple):
    link: str
    side: str
    start: str
    end: str
    risks: frozenset[str]
    """The failures that stop traffic from getting across."""


Path = list[Hop]


@dataclass(frozen=True)
class Carried:
    claims: Mapping[str, Any]
    bandwidth: Decimal
    primary: Path
    backups: list[Path]

    @property
    def ends(self) -> set[str]:
        return {f"node:{self.claims['source']}", f"node:{self.claims['target']}"}

    @property
    def is_double_fault(self) -> bool:
        return self.claims["class"] in ("sh-dfp", "de-dfp")

    @property
    def is_dedicated(self) -> bool:
        return self.claims["class"] in ("de-sfp", "de-dfp")

    def __str__(self) -> str:
        return f"demand {self.claims['id']!r}"


def exact(number: float) -> Decimal:
    return Decimal(repr(number))


def risks_along(path: Iterable[Hop]) -> set[str]:
    return set().union(*(hop.risks for hop in path))


class Document:
    def __init__(self, plan: Mapping[str, Any]) -> None:
        self.settings: Mapping[str, Any] = plan["settings"]
        self.is_local = plan["scope"] == "local"
        self.per_link = self.settings.get("pooling") == "per-link"
        # Under a local strategy the way back is listed as a demand of its own.
        self.mirrored = bool(self.settings.get("symmetric")) and not self.is_local
        self.links = {link["id"]: link for link in plan["network"]["links"]}
        self.nodes = {node["id"]: node for node in plan["network"]["nodes"]}
        self._hops: dict[tuple[str, str], Hop] = {}
        for link in self.links.values():
            self._add_hops(link)
        self.all_risks = risks_along(self._hops.values())
        self.ledger = {entry["id"]: entry for entry in plan["links"]}
        if self.ledger.keys() != self.links.keys() or len(plan["links"]) != len(self.links):
            raise Unsound("the plan does not list each link of its network once")
        # Equal backups are read once, and are then one object.
        self._backups: dict[tuple[str, ...], Path] = {}
        self.carried: list[Carried] = []
        for demand in plan["demands"]:
            if demand["status"] != "rejected":
                self.carried.append(self._read(demand))
            elif demand["primary"] or demand["backups"]:
                raise Unsound(f"demand {demand['id']!r} is rejected but has paths")

    def _add_hops(self, link: Mapping[str, Any]) -> None:
        own = [] if link.get("no_risk") else [f"link:{link['id']}"]
        own += [f"srlg:{name}" for name in link.get("srlgs", ())]
        source, target = link["source"], link["target"]
        for side, start, end in (("forward", source, target), ("reverse", target, source)):
            named = (*own, f"node:{end}")
            risks = frozenset(r for r in named if r.split(":")[0] in self.settings["risks"])
            self._hops[link["id"], start] = Hop(link["id"], side, start, end, risks)

    def _read(self, demand: Mapping[str, Any]) -> Carried:
        place = f"demand {demand['id']!r}"
        primary = self._follow(demand["source"], demand["primary"], demand["target"], place)
        backups = []
        for backup in demand["backups"]:
            key = (backup["from"], backup["to"], *backup["links"])
            if key not in self._backups:
                self._backups[key] = self._follow(key[0], key[2:], key[1], place)
            backups.append(self._backups[key])
        return Carried(demand, exact(demand["bandwidth"]), primary, backups)

    def _follow(self, start: str, links: Sequence[str], end: str, place: str) -> Path:
        path, node = [], start
        for link in links:
            if (link, node) not in self._hops:
                raise Unsound(f"{place}: link {link!r} does not leave node {node!r}")
            path.append(self._hops[link, node])
            node = path[-1].end
        if node != end or not path:
            raise Unsound(f"{place}: a path from {start!r} ends at {node!r}, not at {end!r}")
        if len({start, *(hop.end for hop in path)}) <= len(path):
            raise Unsound(f"{place}: a path from {start!r} visits a node twice")
        return path

    def directions(self, path: Iterable[Hop]) -> list[tuple[str, str]]:
        """Every direction in which a path carries traffic."""
        if self.mirrored:
            return [(hop.link, side) for hop in path for side in ("forward", "reverse")]
        return [(hop.link, hop.side) for hop in path]

    def pool(self, direction: tuple[str, str]) -> Pool:
        return (direction[0], "both") if self.per_link else direction

    def pools(self) -> list[Pool]:
        sides = ("both",) if self.per_link else ("forward", "reverse")
        return [(link, side) for link in self.links for side in sides]

    def part(self, pool: Pool, name: str) -> Decimal:
        return sum((exact(self.ledger[pool[0]][side][name]) for side in _sides(pool)), Decimal())

    def capacity(self, pool: Pool) -> Decimal:
        """What may be reserved of it."""
        link = self.links[pool[0]]
        share = 1 if link.get("reservable") is None else min(exact(link["reservable"]), Decimal(1))
        reverse = link.get("reverse_capacity")
        by_side = {"forward": link["capacity"], "reverse": link["capacity"]}
        if reverse is not None:
            by_side["reverse"] = reverse
        # A plan's figures are binary numbers, so the product is the nearest of those.
        return sum((exact(float(exact(by_side[s]) * share)) for s in _sides(pool)), Decimal())


def _sides(pool: Pool) -> tuple[str, ...]:
    return ("forward", "reverse") if pool[1] == "both" else (pool[1],)


def describe(pool: Pool) -> str:
    return f"link {pool[0]!r} ({pool[1]})"


def check_claims(demand: Carried, cutting: set[str], has_guarantee: bool) -> Iterable[str]:
    """Compare `exposed` and `status` with what the walk found."""
    listed = set(demand.claims["exposed"])
    for risk in sorted(cutting - listed):
        yield f"{demand} is cut by {risk}, which it does not list as exposed"
    for risk in sorted(listed - cutting):
        yield f"{demand} lists {risk} as exposed, but survives it"
    status = "protected" if has_guarantee else "partial" if demand.backups else "unprotected"
    if demand.claims["status"] != status:
        yield f"{demand} is marked {demand.claims['status']}, but is {status}"
