"""REPETITA topologies and demands. Nodes count from 0, rates are in kb/s and delays in µs."""

import re
from collections.abc import Iterator

from simulations.engine.errors import InputError

from .._document import Document
from .._draft import Draft, DraftDemand, DraftLink, DraftNode, Rate
from .._names import UniqueIds, tidy
from .._numbers import plain_number
from .._units import scaled
from .._wording import located, quoted

_SECTION = re.compile(r"(NODES|EDGES|DEMANDS)(?: (\d{1,9}))?")
_FIELDS = {
    "NODES": "label x y",
    "EDGES": "label src dest weight bw delay",
    "DEMANDS": "label src dest bw",
}


def matches(document: Document) -> bool:
    return bool(re.search(r"(?m)^(NODES|DEMANDS)([ \t]+\d+)?[ \t]*\nlabel[ \t]", document.head))


def read(document: Document) -> Draft:
    draft = Draft(unit="kb/s", directed=True, surely_geographic=False, demand_ends="positions")
    labels = UniqueIds(())
    for section, place, (label, *values) in _records(document.text):
        with located(place):
            if section == "NODES":
                point = plain_number(values[0], "x"), plain_number(values[1], "y")
                name = labels.take(label, label)
                draft.add_node(DraftNode(place, name, None if point == (0, 0) else point))
            elif section == "EDGES":
                source, target = (_node_at(position, draft) for position in values[:2])
                metric, rate = plain_number(values[2], "weight"), plain_number(values[3], "bw")
                link = DraftLink(
                    place, source, target, id=label, capacity=Rate(rate), metric=metric
                )
                link.delay_ms = scaled(plain_number(values[4], "delay"), 0.001)
                draft.add_link(link)
            else:
                bandwidth = plain_number(values[2], "bw")
                draft.add_demand(DraftDemand(place, values[0], values[1], bandwidth, label))
    if draft.demands and not draft.nodes:
        draft.warn("demands name their nodes by position, counted from 0 in the topology.")
    return draft


def _node_at(position: str, draft: Draft) -> str:
    if not re.fullmatch(r"\d{1,9}", position) or int(position) >= len(draft.nodes):
        last = len(draft.nodes) - 1
        raise InputError(f"there is no node {quoted(position)}: they run from 0 to {last}")
    return draft.nodes[int(position)].id


def _records(text: str) -> Iterator[tuple[str, str, list[str]]]:
    """The section, place and fields of each line of data."""
    heading, count = None, 0
    for number, raw in enumerate(text.split("\n"), start=1):
        fields = tidy(raw).split()
        line = " ".join(fields)
        if not line or line.startswith("#"):
            continue
        if next_heading := _SECTION.fullmatch(line):
            _check_count(heading, count)
            heading, count = next_heading, 0
        elif heading is None:
            raise InputError(f"line {number}: expected NODES or DEMANDS, not {quoted(line)}")
        elif len(fields) != len(_FIELDS[heading[1]].split()):
            raise InputError(f"line {number}: expected '{_FIELDS[heading[1]]}', not {quoted(line)}")
        elif count or fields[0] != "label":
            count += 1
            yield heading[1], f"line {number}", fields
    _check_count(heading, count)


def _check_count(heading: re.Match[str] | None, count: int) -> None:
    if heading and heading[2] and int(heading[2]) != count:
        raise InputError(f"the section {quoted(heading[0])} has {count:,} lines of data")
