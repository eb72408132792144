"""Puts links and LANs in the draft, in NetProtect's units."""

from collections import defaultdict
from collections.abc import Sequence

from simulations.engine.network import UNUSABLE_METRIC
from simulations.engine.wording import counted

from ..._draft import Draft, DraftLink, DraftNode, Rate
from ..._names import UniqueIds
from ..._units import whole
from ..._wording import some_of
from ..records import Adjacency, Style
from .wires import Wire, label

UNIT = "Gb/s"
_NOTES = {
    "no bandwidth": "the dump has no bandwidth for {}: routers advertise it only where traffic "
    "engineering is on. A table of capacities can complete the dump.",
    "one bandwidth": "only one end advertises a bandwidth for {}: it was taken for both ways.",
    "no reservations": "no bandwidth is reservable on {}, as where RSVP is off: strategies that "
    "reserve may use the whole capacity there.",
    "oversubscribed": "more than the whole bandwidth is reservable on {}: it was read as all.",
    "te metric": "the dump has no IGP metric for {}: the TE metric was taken, which may differ.",
    "no metric": "the dump has no metric for {}: assumed 1, which may draw traffic to them.",
    "zero metric": "the metric 0 was read as 1 on {}.",
    "unusable": "no shortest path uses a direction with the largest metric, as on {}.",
    "ipv6": "only IPv6 is routed on {}, but all traffic here may take them.",
}


def add_links(draft: Draft, wires: Sequence[Wire]) -> None:
    names = UniqueIds(node.id for node in draft.nodes)
    position = {node.id: at for at, node in enumerate(draft.nodes)}
    notes: dict[str, list[str]] = defaultdict(list)
    for wire in wires:
        ends = sorted(wire.ends.items(), key=lambda end: position[end[0]])
        if wire.lan and len(ends) > 2:
            lan = names.take(None, label(wire.lan))
            draft.add_node(DraftNode(wire.place, lan, lan=True))
            links = [(DraftLink(wire.place, name, lan), [end]) for name, end in ends]
        else:
            links = [(DraftLink(wire.place, ends[0][0], ends[1][0]), [end for _, end in ends])]
        for link, sides in links:
            found = {*_set_metrics(link, sides), *_set_bandwidths(link, sides)}
            _set_details(link, sides, is_lan=wire.lan is not None)
            draft.add_link(link)
            for note in found:
                notes[note].append(f"{link.source}-{link.target}")
    if len(notes["ipv6"]) == len(draft.links):
        del notes["ipv6"]
    for note, message in _NOTES.items():
        if where := notes[note]:
            draft.warn(message.format(f"{counted(len(where), 'link')} ({some_of(where)})"))


def _set_metrics(link: DraftLink, sides: Sequence[Adjacency]) -> list[str]:
    notes, metrics = [], []
    for side in sides:
        metric = side.te_metric if side.metric is None else side.metric
        if side.metric is None:
            notes.append("no metric" if metric is None else "te metric")
        if metric in (0, UNUSABLE_METRIC):
            notes.append("unusable" if metric else "zero metric")
        if side.style is Style.IPV6:
            notes.append("ipv6")
        metrics.append(metric or 1)
    link.metric = metrics[0]
    link.reverse_metric = metrics[-1] if metrics[-1] != metrics[0] else None
    return notes


def _set_bandwidths(link: DraftLink, sides: Sequence[Adjacency]) -> list[str]:
    # Routers send 32-bit floats, so 400 Gb/s arrives as 399.999992.
    rates = [Rate(_rounded(side.bandwidth / 1e9), UNIT) for side in sides if side.bandwidth]
    if not rates:
        return ["no bandwidth"]
    notes = ["one bandwidth"] if len(rates) < len(sides) else []
    link.capacity = rates[0]
    link.reverse_capacity = rates[-1] if rates[-1] != rates[0] else None
    shares = [
        _rounded(side.reservable / side.bandwidth)
        for side in sides
        if side.bandwidth and side.reservable is not None
    ]
    if 0 in shares:
        notes.append("no reservations")
    if share := min(filter(None, shares), default=None):
        link.reservable = whole(min(share, 1))
        notes += ["oversubscribed"] if share > 1 else []
    return notes


def _set_details(link: DraftLink, sides: Sequence[Adjacency], *, is_lan: bool) -> None:
    near, far = sides[0], sides[1] if len(sides) > 1 else Adjacency()
    link.address = _address(near, Adjacency() if is_lan else far)
    link.reverse_address = _address(far, Adjacency() if is_lan else near)
    delays = [side.least_delay_us if side.delay_us is None else side.delay_us for side in sides]
    if known := [delay for delay in delays if delay is not None]:
        link.delay_ms = max(known) / 1000
    link.srlgs = list(dict.fromkeys(name for side in sides for name in side.srlgs))


def _address(own: Adjacency, other: Adjacency) -> str | None:
    return own.address or other.remote_address or own.address6 or other.remote_address6


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")
