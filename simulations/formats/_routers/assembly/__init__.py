"""Makes one draft of what the routers advertise, and names what is missing or doubtful."""

from collections import defaultdict
from collections.abc import Sequence

from simulations.engine.wording import counted

from ..._draft import Draft, DraftNode
from ..._types import Databases, ReadOptions
from ..._wording import located, some_of
from ..commands import wrong_output
from ..records import ISIS, Advert, Dump
from .links import UNIT, add_links
from .names import by_scope, name_routers
from .scopes import choose, fill_in_scopes, newest_copies
from .wires import Doubts, find_wires, label


def assemble_dumps(dumps: Sequence[Dump], options: ReadOptions) -> tuple[Draft, Databases]:
    dumps = sorted(dumps, key=lambda dump: not any(map(_is_of_a_router, dump.adverts)))
    draft = Draft(file=dumps[0].file, unit=UNIT, directed=False, from_routers=True)
    for dump in dumps:
        elsewhere = "" if dump is dumps[0] else f"{dump.file}, "
        draft.warnings += [elsewhere + warning for warning in dump.warnings]
        for advert in dump.adverts:
            advert.place = elsewhere + advert.place
    adverts = [advert for dump in dumps for advert in dump.adverts if any(advert.origin)]
    with located(draft.file):
        if not any(advert.has_details and not advert.origin.lan for advert in adverts):
            raise wrong_output("this lists no router with its links")
        fill_in_scopes(adverts)
        # Routers prefer level 1 to level 2, so its metrics stand where a link is in both.
        scopes = sorted(by_scope(a for a in adverts if a.has_details))
        chosen, instances, areas = choose(scopes, options, draft.warn)
        adverts = [a for a in adverts if a.scope in chosen and (a.has_details or a.withdrawn)]
        hostnames = {system: name for dump in dumps for system, name in dump.hostnames.items()}
        name_routers(adverts, hostnames, draft.warn)
        adverts = newest_copies(adverts, draft.warn)
        _add_routers(draft, adverts)
        _name_missing_fragments(draft, adverts)
        doubts, databases = Doubts(), by_scope(adverts)
        wires = find_wires({scope: databases[scope] for scope in chosen}, doubts)
        _name_doubts(draft, doubts)
        add_links(draft, wires)
    return draft, Databases(tuple(instances), tuple(areas))


def _is_of_a_router(advert: Advert) -> bool:
    return advert.part == 0 and not advert.origin.lan


def _add_routers(draft: Draft, adverts: Sequence[Advert]) -> None:
    routers: dict[str, list[Advert]] = defaultdict(list)
    for advert in adverts:
        if not advert.origin.lan:
            routers[advert.origin.router].append(advert)
    for name, own in routers.items():
        own.sort(key=lambda advert: advert.part != 0)
        router_id = next((advert.router_id for advert in own if advert.router_id), None)
        sids = {prefix: sid for advert in own for prefix, sid in advert.sids.items()}
        likeliest = min(sids, key=lambda prefix: (prefix != router_id, ":" in prefix), default="")
        # Routers heed the overload bit only in the first fragment.
        overload = any(advert.overload and advert.part == 0 for advert in own)
        node = DraftNode(own[0].place, name, overload=overload, router_id=router_id)
        node.sid = sids.get(likeliest)
        draft.add_node(node)
    if overloaded := [node.id for node in draft.nodes if node.overload]:
        draft.warn(
            f"no transit traffic crosses {counted(len(overloaded), 'router')} with the overload "
            f"bit set: {some_of(overloaded)}."
        )


def _name_missing_fragments(draft: Draft, adverts: Sequence[Advert]) -> None:
    parts: dict[tuple[object, str], set[int]] = defaultdict(set)
    for advert in adverts:
        if advert.scope.protocol == ISIS and isinstance(advert.part, int):
            parts[advert.scope, label(advert.origin)].add(advert.part)
    missing = {
        f"{name} {min(gaps):02x}": None
        for (_, name), numbers in parts.items()
        if (gaps := set(range(max(numbers))) - numbers)
    }
    if missing:
        draft.warn(
            f"a fragment is missing from {counted(len(missing), 'LSP')} ({some_of(missing)}), "
            "and with it any links that it lists."
        )


def _name_doubts(draft: Draft, doubts: Doubts) -> None:
    if names := doubts.absent:
        draft.warn(
            f"the dump may be cut short: it lacks {counted(len(names), 'router')} that others "
            f"list as a neighbour ({some_of(names)})."
        )
    if names := doubts.across_levels:
        draft.warn(
            f"kept {counted(len(names), 'link')} whose ends list each other only in different "
            f"levels or areas, which routers do not use: {some_of(names)}."
        )
    if names := {f"{label(near)} to {label(far)}": None for near, far in doubts.one_way}:
        adjacencies = "adjacency" if len(names) == 1 else "adjacencies"
        draft.warn(
            f"left out {len(names):,} one-way {adjacencies}, as routers do: {some_of(names, 5)}."
        )
    if names := doubts.unlisted_lans:
        draft.warn(
            f"the dump has no network LSA or pseudonode for {counted(len(names), 'LAN')} "
            f"({some_of(names)}): every router that lists one was taken to be on it."
        )
    if names := doubts.paired_by_order:
        draft.warn(
            f"no addresses tell which directions of parallel links belong together, so those "
            f"with the nearest metrics were paired: {some_of(names)}."
        )
    if names := doubts.other_metrics:
        draft.warn(
            f"the metrics of {counted(len(names), 'link')} differ between levels or instances "
            f"({some_of(names)}): those of the first were taken."
        )
