"""Lays a new dump over a stored network: the routers' word stands, and the rest is kept."""

from dataclasses import replace

from simulations.engine.errors import InputError
from simulations.engine.matching import match
from simulations.engine.wording import counted

from .._draft import Draft, DraftLink, DraftNode
from .._fields import REVERSE_OF
from .._names import UniqueIds
from .._wording import some_of
from .records import SYSTEM_ID, usable_address

_KEPT_UNLESS_ADVERTISED = (
    *("km", "delay_ms", "reservable", "address", "reverse_address"),
    *("interface", "reverse_interface", "load", "reverse_load"),
)


def lay_over(dump: Draft, stored: Draft) -> Draft:
    """The stored network as the dump has it now."""
    matching = match(stored, dump)
    if not matching.nodes:
        raise InputError(
            f"{dump.file}: none of its routers ({some_of([node.id for node in dump.nodes])}) is in "
            f"the stored network ({some_of([node.id for node in stored.nodes])}), by name or by "
            "router id. Upload it as a new network, or give the stored nodes their router ids."
        )
    merged = replace(stored, file=dump.file, warnings=dump.warnings, from_routers=True)
    merged.nodes, names = _nodes(dump, stored, matching.nodes)
    renamed = {stored.nodes[was].id: names[dump.nodes[at].id] for at, was in matching.nodes.items()}

    ids = UniqueIds(link.id for link in stored.links)
    links = [replace(k, source=names[k.source], target=names[k.target]) for k in dump.links]
    unrated = []
    for at, link in enumerate(links):
        if (was := matching.links.get(at)) is None:
            # The id of a link that has gone is not given to another.
            link.id = ids.take(None, f"{link.source}-{link.target}")
            continue
        old = stored.links[was]
        unrated += [old.id] if link.capacity is None else []
        _keep(link, old, is_reversed=renamed[old.source] != link.source)
    places = sorted(range(len(links)), key=lambda at: matching.links.get(at, len(stored.links)))
    merged.links = [links[at] for at in places]

    merged.demands = [
        demand._replace(source=renamed[demand.source], target=renamed[demand.target])
        for demand in stored.demands
        if demand.source in renamed and demand.target in renamed
    ]
    if lost := len(stored.demands) - len(merged.demands):
        gone = [node.id for node in stored.nodes if node.id not in renamed]
        merged.warn(f"dropped {counted(lost, 'demand')} to or from what has gone: {some_of(gone)}.")
    if unrated:
        merged.warn(
            f"kept the stored capacity of {counted(len(unrated), 'link')} ({some_of(unrated)}), "
            "whether it was given or assumed."
        )
    if guessed := [links[at].id for at in sorted(matching.guessed)]:
        merged.warn(
            f"no address tells which stored link is which of {some_of(guessed)}, so they were "
            "matched in order. Check their SRLGs."
        )
    _name_what_needs_attention(merged, {link.id for link in stored.links})
    return merged


def _nodes(
    dump: Draft, stored: Draft, pairs: dict[int, int]
) -> tuple[list[DraftNode], dict[str, str]]:
    """The nodes in their stored order, and what the dump's names become."""
    advertised = {node.id for node in dump.nodes}
    nodes = list(dump.nodes)
    for at, was in pairs.items():
        new, old = dump.nodes[at], stored.nodes[was]
        has_no_hostname = new.lan or SYSTEM_ID.fullmatch(new.id) or usable_address(new.id)
        keeps_name = has_no_hostname or old.id.casefold() == new.id.casefold()
        node = nodes[at] = replace(
            old, id=old.id if keeps_name and old.id not in advertised else new.id
        )
        node.overload, node.lan = new.overload, new.lan
        node.router_id = new.router_id or old.router_id
        node.sid = old.sid if new.sid is None else new.sid
    names = {new.id: node.id for new, node in zip(dump.nodes, nodes, strict=True)}
    places = sorted(range(len(nodes)), key=lambda at: pairs.get(at, len(stored.nodes)))
    return [nodes[at] for at in places], names


def _keep(link: DraftLink, old: DraftLink, *, is_reversed: bool) -> None:
    if is_reversed:
        link.source, link.target = link.target, link.source
        for forward, reverse in REVERSE_OF.items():
            there, back = getattr(link, forward), getattr(link, reverse)
            if back is not None or forward not in ("capacity", "metric"):
                setattr(link, forward, back)
                setattr(link, reverse, there)
    link.id, link.no_risk = old.id, old.no_risk
    link.srlgs = list(dict.fromkeys([*old.srlgs, *link.srlgs]))
    if link.capacity is None:
        link.capacity, link.reverse_capacity = old.capacity, old.reverse_capacity
    for name in _KEPT_UNLESS_ADVERTISED:
        if getattr(link, name) is None:
            setattr(link, name, getattr(old, name))


def _name_what_needs_attention(merged: Draft, old_ids: set[str | None]) -> None:
    bare = [link.id for link in merged.links if link.id not in old_ids and not link.srlgs]
    if bare and any(link.srlgs for link in merged.links):
        merged.warn(
            f"no SRLG is known for {counted(len(bare), 'new link')} ({some_of(bare)}), "
            "so each is taken to fail alone."
        )
    if any(link.load or link.reverse_load for link in merged.links):
        merged.warn("the stored counters were kept, though they are older than this dump.")
