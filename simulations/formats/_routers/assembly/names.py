"""Gives every router one name, in its own adverts and in those of its neighbours."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from simulations.engine.errors import InputError

from ..._names import tidy
from ..._wording import quoted, some_of
from ..records import ISIS, OSPF, SYSTEM_ID, Adjacency, Advert, Scope, Style, Vertex
from .scopes import Warn
from .system_ids import infer_hostnames


def by_scope(adverts: Iterable[Advert]) -> dict[Scope, list[Advert]]:
    databases: dict[Scope, list[Advert]] = defaultdict(list)
    for advert in adverts:
        databases[advert.scope].append(advert)
    return databases


def name_routers(adverts: Sequence[Advert], hostnames: dict[str, str], warn: Warn) -> None:
    """Rename origins and neighbours to the hostname, else the router id or system id."""
    known = hostnames | {a.system_id: a.origin.router for a in adverts if a.system_id}
    # An OSPF router's hostname may be in another area, or in IS-IS.
    by_router_id = {a.router_id: a.hostname for a in adverts if a.hostname and a.router_id}
    for scope, database in by_scope(adverts).items():
        if scope.protocol == ISIS:
            infer_hostnames(database, known, warn)
        for advert in database:
            if scope.protocol == OSPF:
                advert.hostname = by_router_id.get(advert.origin.router, advert.hostname)
            elif SYSTEM_ID.fullmatch(advert.origin.router):
                advert.hostname = advert.hostname or hostnames.get(advert.origin.router)
    databases = [_routers_of(database) for database in by_scope(adverts).values()]
    _choose_names(databases, warn)
    for routers in databases:
        _rename(routers, known)


class _Router:
    def __init__(self, listed_as: str) -> None:
        self.listed_as = self.name = listed_as
        self.adverts: list[Advert] = []
        self.said: dict[str, str] = {}
        self.neighbours: set[str] = set()
        self.addresses: set[str] = set()
        self.far_addresses: set[str] = set()

    def could_own(self, advert: Advert) -> bool:
        return all(self.said.get(key, value) == value for key, value in _identity(advert).items())

    def take(self, advert: Advert) -> None:
        self.adverts.append(advert)
        self.said |= _identity(advert)
        for each in advert.adjacencies:
            self.neighbours.add(each.neighbour.router if each.neighbour else "")
            self.addresses.update(filter(None, (each.address, each.address6)))
            self.far_addresses.update(filter(None, (each.remote_address, each.remote_address6)))

    @property
    def unique_id(self) -> str:
        if self.listed_as != self.name and SYSTEM_ID.fullmatch(self.listed_as):
            return self.listed_as
        return self.said.get("system_id") or self.said.get("router_id") or self.listed_as


def _identity(advert: Advert) -> dict[str, str]:
    # A later fragment may have another router id, in a capability that is passed on.
    keys = ("hostname", "system_id", "router_id")[: 3 if advert.part == 0 else 2]
    return {key: value for key in keys if (value := getattr(advert, key))}


def _routers_of(database: Sequence[Advert]) -> list[_Router]:
    """IOS cuts hostnames short in LSP ids, so that two routers can be listed alike."""
    alike: dict[str, list[_Router]] = defaultdict(list)
    for advert in database:
        listed_as = advert.origin.router
        candidates = alike[listed_as]
        may_differ = advert.scope.protocol == ISIS and not SYSTEM_ID.fullmatch(listed_as)
        owner = next((r for r in candidates[::-1] if not may_differ or r.could_own(advert)), None)
        if owner:
            candidates.remove(owner)
        # The fragments and pseudonodes that follow are this one's.
        candidates.append(owner or _Router(listed_as))
        candidates[-1].take(advert)
        if len(candidates) > 500:
            raise InputError(f"more than 500 routers are listed as {quoted(listed_as)}")
    return [router for candidates in alike.values() for router in candidates]


def _choose_names(databases: Sequence[Sequence[_Router]], warn: Warn) -> None:
    shared: dict[str, None] = {}
    for routers in databases:
        seen = set()
        for router in routers:
            router.name = tidy(router.said.get("hostname", "")) or router.listed_as
            if router.name in seen:
                shared[router.name] = None
            seen.add(router.name)
    for router in (router for routers in databases for router in routers):
        if router.name in shared:
            router.name = f"{router.name} ({router.unique_id})"
    if shared:
        warn(f"routers that share a hostname were told apart by their ids: {some_of(shared)}.")


def _rename(routers: Sequence[_Router], known: dict[str, str]) -> None:
    called: dict[str, list[_Router]] = defaultdict(list)
    for router in routers:
        for name in {router.listed_as, *(router.said.get(k) for k in ("hostname", "system_id"))}:
            if name:
                called[name].append(router)
    for router in routers:
        for advert in router.adverts:
            advert.origin = Vertex(router.name, advert.origin.lan)
            for adjacency in advert.adjacencies:
                if (far := adjacency.neighbour) and far.router:
                    name = far.router if far.router in called else known.get(far.router, far.router)
                    meant = _meant(called[name], router, adjacency) if name in called else []
                    if len(meant) > 1 and adjacency.style is Style.MAIN:
                        raise _ambiguous(advert, far, meant)
                    name = meant[0].name if meant else name
                    adjacency.neighbour = None if len(meant) > 1 else Vertex(name, far.lan)


def _meant(candidates: list[_Router], near: _Router, link: Adjacency) -> list[_Router]:
    """Those of the routers listed alike to which the link may lead."""
    if len(candidates) == 1:
        return candidates
    if lan := link.neighbour and link.neighbour.lan:
        return [r for r in candidates if any(a.origin.lan == lan for a in r.adverts)] or candidates
    own, far = link.address or link.address6, link.remote_address or link.remote_address6
    others = [router for router in candidates if router is not near]
    return (
        [router for router in others if far in router.addresses or own in router.far_addresses]
        or [router for router in others if near.listed_as in router.neighbours]
        or others
    )


def _ambiguous(advert: Advert, far: Vertex, candidates: list[_Router]) -> InputError:
    return InputError(
        f"{advert.place}: the neighbour {quoted(far.router)} may be any of "
        f"{some_of([router.name for router in candidates])}. Take a dump that has link "
        "addresses, or one from a router that prints whole hostnames or system ids"
    )
