"""FRR lists LSPs by hostname and their neighbours by system id. This finds which is which."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from simulations.engine.errors import InputError

from ..._wording import some_of
from ..records import SYSTEM_ID, Advert, Vertex
from .scopes import Warn

_MOST_STEPS = 2_000_000
_Edge = tuple[Vertex, Vertex]


def infer_hostnames(adverts: Sequence[Advert], known: dict[str, str], warn: Warn) -> None:
    """Add to `known`, by system id, the names of one database's LSPs."""
    edges = {(a.origin, k.neighbour) for a in adverts for k in a.adjacencies if k.neighbour}
    ids = {far.router for _, far in edges}
    if not all(map(SYSTEM_ID.fullmatch, ids)):
        return
    _by_address(adverts, known)
    id_of = {name: system for system, name in known.items()}
    names = list(dict.fromkeys(a.origin.router for a in adverts if a.adjacencies))
    id_of |= {name: name for name in names if SYSTEM_ID.fullmatch(name)}
    free_ids = sorted(ids - set(known) - set(names))
    # LSPs are listed in the order of their system ids, so the rest lie between those known.
    anchors = [(at, id_of[name]) for at, name in enumerate(names) if name in id_of]
    gaps = [
        (names[start + 1 : end], [system for system in free_ids if low < system < high])
        for (start, low), (end, high) in pairwise([(-1, ""), *anchors, (len(names), "~")])
        if end > start + 1
    ]
    if not (gaps := [(between, systems) for between, systems in gaps if systems]):
        return
    guesses: dict[str, str] = {}
    for between, systems in sorted(gaps, key=lambda gap: len(gap[0]) != len(gap[1])):
        guesses |= _best_pairing(between, systems, edges, known | guesses)
    unsure = dict.fromkeys(name for between, _ in gaps for name in between)
    own = {edge for edge in edges if edge[0].router in unsure}
    two_way, tried = _agreement(edges, known | guesses, own)
    if 4 * two_way > 3 * tried:
        known |= guesses
    elif 2 * len(unsure) > len(names):
        raise InputError(
            f"neighbours are listed by system id, and nothing tells which is {some_of(unsure)}. "
            "Add the output of `show isis hostname`"
        )
    if two_way < len(own):
        warn(
            f"the system ids of {some_of(unsure)} could be told only by their order, which not "
            "every adjacency bears out. To be sure, add the output of `show isis hostname`."
        )


def _by_address(adverts: Sequence[Advert], known: dict[str, str]) -> None:
    owners: dict[str | None, set[str]] = defaultdict(set)
    for advert in adverts:
        for adjacency in advert.adjacencies:
            owners[adjacency.address or adjacency.address6].add(advert.origin.router)
    owners.pop(None, None)
    for adjacency in (each for advert in adverts for each in advert.adjacencies):
        owner = owners[adjacency.remote_address or adjacency.remote_address6]
        if adjacency.neighbour and not adjacency.neighbour.lan and len(owner) == 1:
            known.setdefault(adjacency.neighbour.router, min(owner))


def _best_pairing(
    names: list[str], systems: list[str], edges: set[_Edge], known: dict[str, str]
) -> dict[str, str]:
    if len(names) == len(systems):
        return dict(zip(systems, names, strict=True))
    pairings = _pairings(names, systems, may_skip=len(names) * len(edges) < _MOST_STEPS)
    scored = [(_agreement(edges, known | each, edges)[0], each) for each in pairings]
    most = max((score for score, _ in scored), default=0)
    best = [each for score, each in scored if score == most]
    return best[0] if len(best) == 1 else {}


def _pairings(names: list[str], systems: list[str], *, may_skip: bool) -> Iterator[dict[str, str]]:
    """The dump may stop early, lack one LSP, or have one of a router that has gone."""
    if len(systems) > len(names):
        yield dict(zip(systems, names, strict=False))
    for at in range(len(names) if may_skip else 0):
        if len(systems) == len(names) + 1:
            yield dict(zip(systems[:at] + systems[at + 1 :], names, strict=True))
        elif len(names) == len(systems) + 1:
            yield dict(zip(systems, names[:at] + names[at + 1 :], strict=True))


def _agreement(edges: set[_Edge], known: dict[str, str], among: set[_Edge]) -> tuple[int, int]:
    """How many adjacencies the neighbour lists too, out of those whose neighbour has a name."""

    def named(some: set[_Edge]) -> set[_Edge]:
        return {(near, Vertex(known.get(far.router, far.router), far.lan)) for near, far in some}

    every, origins = named(edges), {near for near, _ in edges}
    tried = [(near, far) for near, far in named(among) if far in origins]
    return sum(near != far and (far, near) in every for near, far in tried), len(tried)
