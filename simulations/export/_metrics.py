"""The metrics that differ between two versions of a network, as configuration."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..engine.changes import find_changes
from ..engine.errors import InputError
from ..engine.matching import match
from ..engine.network import UNUSABLE_METRIC, Network
from ..engine.settings import check_choice
from ..engine.wording import counted, listed
from ._dialects import METRIC_DIALECTS
from ._files import Export, assemble
from ._inventory import Inventory, Port
from ._orders import Igp, Metric
from ._words import plain

_LARGEST = {"isis": UNUSABLE_METRIC, "ospf": 65_535}
_LARGEST_NARROW = 63
_ROUTING_FIELDS = {"overload", "lan"}


class _Shift(NamedTuple):
    port: Port
    before: float
    after: float
    is_guessed: bool


def export_metrics(before: Network, after: Network, to: str, igp: Igp) -> Export:
    """Takes the routers from `before` to `after`; the rollback takes them back."""
    check_choice(to, METRIC_DIALECTS, "to")
    dialect = METRIC_DIALECTS[to]
    if missing := [name for name in dialect.needs[igp.protocol] if getattr(igp, name) is None]:
        raise InputError(
            f"{missing[0]}: {dialect.title} needs the {listed(missing)} of the IGP, which a "
            "network does not state"
        )
    shifts, inventory = list(_shifts(before, after)), Inventory(after)
    if not shifts:
        raise InputError("no metric differs between the two networks, so there is nothing to write")
    new: dict[str, list[Metric]] = defaultdict(list)
    old: dict[str, list[Metric]] = defaultdict(list)
    for port, was, now, _ in shifts:
        interface, largest = inventory.interface(port), _LARGEST[igp.protocol]
        for metrics, start, end in ((new, was, now), (old, now, was)):
            if end != int(end) or end > largest:
                fault = f"not a whole metric from 1 to {largest:,}"
                inventory.lacks(fault, f"{end:.12g} of {port}")
            about = f"To {port.far.node[:60]}, link {port.link.id[:60]}: was {int(start)}"
            metrics[port.node].append(Metric(interface, int(end), plain(about)))
    inventory.check()
    notes = list(_notes(before, after, shifts, igp))
    if igp.protocol in dialect.confuses_parallel_links and (uneven := _uneven(after, shifts)):
        notes.append(
            f"{dialect.title} can take the dearer of two links to one neighbour, so look at its "
            f"next hops. These links differ from a parallel one in metric: {listed(uneven)}."
        )
    return assemble(
        dialect,
        "Metrics",
        sorted(new, key=after.node_index.__getitem__),
        lambda router: (dialect.metrics(new[router], igp), dialect.metrics(old[router], igp)),
        notes,
    )


def _shifts(before: Network, after: Network) -> Iterator[_Shift]:
    matching = match(before, after)
    for at, was in sorted(matching.links.items()):
        link, old_link = after.links[at], before.links[was]
        for port in (Port(link.source, link), Port(link.target, link)):
            place = after.node_index[port.node]
            old_port = Port(before.nodes[matching.nodes[place]].id, old_link)
            metrics = old_link.metrics[old_port.side], link.metrics[port.side]
            # Leaving a LAN costs nothing, and no router states it.
            if metrics[0] != metrics[1] and not after.nodes[place].lan:
                yield _Shift(port, *metrics, at in matching.guessed)


def _notes(before: Network, after: Network, shifts: list[_Shift], igp: Igp) -> Iterator[str]:
    yield (
        "Until all routers have their files, the network runs on a mixture of old and new "
        "metrics. The rollback states each old metric, also where that was a default."
    )
    if igp.protocol == "isis" and (widened := _first_wide(after, shifts)):
        yield (
            f"Metrics above {_LARGEST_NARROW} need wide metrics; without wide-metrics-only, Junos "
            f"cuts them to {_LARGEST_NARROW} in silence. These routers get their first: "
            f"{listed(widened)}."
        )
    if guessed := {shift.port.link.id[:60]: None for shift in shifts if shift.is_guessed}:
        yield (
            "Only their order told these links from their parallel ones, so look at their old "
            f"metrics: {listed(list(guessed))}."
        )
    others = Counter(
        (change.item, change.kind if change.kind != "changed" else "changed its role in routing")
        for change in find_changes(before, after)
        if change.item in ("node", "link")
        and (change.kind != "changed" or _ROUTING_FIELDS & change.fields.keys())
    )
    if others:
        said = [f"{counted(count, item)} {kind}" for (item, kind), count in others.items()]
        yield f"Only metrics are written. The networks also differ in that {listed(said)}."


def _uneven(after: Network, shifts: list[_Shift]) -> list[str]:
    metrics: dict[tuple[str, str], set[float]] = defaultdict(set)
    for link in after.links:
        metrics[link.source, link.target].add(link.metrics[0])
        metrics[link.target, link.source].add(link.metrics[1])
    ports = (s.port for s in shifts if len(metrics[s.port.node, s.port.far.node]) > 1)
    return list(dict.fromkeys(port.link.id[:60] for port in ports))


def _first_wide(after: Network, shifts: list[_Shift]) -> list[str]:
    """The routers that had no metric to show that they run wide metrics, and now need them."""
    was = {shift.port: shift.before for shift in shifts}
    ports = (Port(node, link) for link in after.links for node in (link.source, link.target))
    wide = {p.node for p in ports if was.get(p, p.link.metrics[p.side]) > _LARGEST_NARROW}
    widened = (s.port.node for s in shifts if s.after > _LARGEST_NARROW and s.port.node not in wide)
    return [node[:60] for node in dict.fromkeys(widened)]
