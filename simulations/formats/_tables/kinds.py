"""Settles what the tables hold whose headers alone do not tell. A guess never adds a link."""

import re
from collections.abc import Collection, Sequence

from .._draft import Draft
from .._fields import LINK_DETAILS
from .._names import loose
from .._wording import quoted
from .layout import KIND_IN_NAME, Layout
from .roles import parse_header


def settle_kinds(layouts: Sequence[Layout], has_links: bool) -> str:
    """Gives the doubts that belong at the end of an error, which a wrong kind may have caused."""
    has_links = has_links or any(layout.kind == "links" for layout in layouts)
    undecided = [layout for layout in layouts if not layout.kind and layout.candidates]
    # If nothing else is the links, the likeliest table is: one of interfaces is the last resort.
    undecided.sort(key=lambda t: (t.candidates[-1] == "interfaces", t.candidates[-1] != "ignore"))
    if undecided and not has_links:
        bare = [layout for layout in undecided if layout.candidates[-1] == "ignore"]
        first = next((t for t in bare if not _is_named_otherwise(t)), undecided[0])
        first.kind = "links"
    doubts = ""
    for layout in undecided:
        last = layout.candidates[-1]
        if last == "ignore":
            layout.kind = layout.kind or _kind_of_bare_ends(layout, layouts)
            continue
        layout.kind = layout.kind or last
        if last != "interfaces" and (has_links or len(undecided) > 1):
            layout.draft.warn(
                f"{layout.prefix}the table could hold {' or '.join(layout.candidates)} and "
                f"was read as {layout.kind}. If that is wrong, set its kind."
            )
        if layout.kind not in ("links", "interfaces"):
            doubts += (
                f". {quoted(layout.key)} was read as {layout.kind}; if it holds links, set its kind"
            )
    # A workbook often has sheets of notes, but a file of its own was meant to be read.
    for layout in layouts:
        siblings = (other for other in layouts if other.draft is layout.draft)
        if not layout.kind and any(other.kind for other in siblings):
            layout.kind = "ignore"
    return doubts


def _is_named_otherwise(layout: Layout) -> bool:
    return bool(re.search(KIND_IN_NAME["demands"], layout.name.lower()))


def _kind_of_bare_ends(layout: Layout, layouts: Sequence[Layout]) -> str:
    """Two ends head lists of equipment and of services too. Links are laid out like the others."""
    own = _words(layout)
    others = (_words(other) for other in layouts if other.kind == "links")
    if not _is_named_otherwise(layout) and any(own <= words for words in others):
        return "links"
    return "interfaces" if layout.columns("links").keys() & set(LINK_DETAILS) else "ignore"


def _words(layout: Layout) -> set[str | None]:
    return {parse_header(cell).word for cell in layout.header_cells if cell}


def find_side_tables(layouts: Sequence[Layout], topology: Sequence[Draft], is_whole: bool) -> None:
    """Links that a topology of another format has already are details of those, and no more."""
    guessed = [t for t in layouts if t.kind == "links" and not (t.is_stated or t.draft.verbatim)]
    if not guessed:
        return
    known: dict[frozenset[str], set[str | None]] = {}
    for link in (link for draft in topology for link in draft.links):
        ends = frozenset((loose(link.source), loose(link.target)))
        known.setdefault(ends, set()).add(link.id if link.has_own_id else None)
    for layout in guessed:
        if is_whole or (known and 2 * _count_known(layout, known) > len(layout.body)):
            layout.kind = "interfaces"


def _count_known(layout: Layout, known: dict[frozenset[str], set[str | None]]) -> int:
    count = 0
    for name, *ends in zip(*map(layout.values, ("id", "source", "target")), strict=True):
        ids = known.get(frozenset(map(loose, ends)), set())
        count += bool(ids) and (not name or None in ids or name in ids)
    return count


def choose_ends(layouts: Sequence[Layout]) -> None:
    """Devices are the nodes, not their sites, unless the other tables speak of the sites."""
    for layout in layouts:
        if sites := layout.site_ends():
            others = [t for t in layouts if t.kind != "links" and not t.site_ends()]
            named = {loose(c) for t in others for row in t.body[:200] for c in row.cells[:200]}
            if not _devices_will_do(layout, sites, named):
                layout.use_sites()


def _devices_will_do(layout: Layout, sites: Sequence[int], named: Collection[str]) -> bool:
    devices = [*layout.values("source"), *layout.values("target")]
    places = [cell for index in sites for cell in layout.cells_under(index)]
    pairs = set(zip(devices, places, strict=True))
    site_of = {device: site for device, site in pairs if site}
    # Each site may have its own PE1, and some rows may name no device.
    if "" in site_of or any(site and site_of[device] != site for device, site in pairs):
        return False
    is_named = [any(loose(name) in named for name in set(ns) - {""}) for ns in (devices, places)]
    return is_named != [False, True]
