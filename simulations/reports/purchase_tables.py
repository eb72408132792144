"""What to buy, in words and tables, for pages, commands and reports alike."""

from collections.abc import Iterator, Sequence

from ..engine.figures import format_number
from ..engine.network import Network
from ..engine.planning import Growth, NewLink, Purchases, Upgrade
from ._facts.table import Table

__all__ = ["growth_in_words", "purchase_tables"]


def growth_in_words(growth: Growth) -> str:
    if growth.factor is None:
        return "No growth in the traffic leaves a demand short of bandwidth."
    first = f"The first to fall short is {growth.demand} ({growth.source} to {growth.target})."
    if not growth.factor:
        return f"Bandwidth is short however little traffic there is. {first}"
    factor = f"{format_number(growth.factor)} times today's"
    if growth.factor < 1:
        return f"Bandwidth suffices for all only up to {factor} traffic. {first}"
    return f"Traffic can grow to {factor} before a demand lacks bandwidth. {first}"


def shortfall_in_words(purchases: Purchases) -> str:
    """How things stand before anything is bought."""
    short = f"{purchases.short_now:,} of {purchases.demands:,} demands lack bandwidth today. "
    return short * bool(purchases.short_now) + growth_in_words(purchases.growth)


def left_over_in_words(purchases: Purchases, *, with_new_links: bool = False) -> str:
    """What is still not protected after one of the two proposals."""
    groups = purchases.unprotectable_with_new_links if with_new_links else purchases.unprotectable
    if with_new_links and groups == purchases.unprotectable:
        return "The new links remove weak spots, but protect no more of these demands."
    if not groups:
        bought = "the new links and their upgrades" if with_new_links else "the upgrades"
        opening = f"With {bought}, every" if with_new_links or purchases.upgrades else "Every"
        return f"{opening} demand is fully protected."
    causes = "; ".join(f"{group.demands:,} because {group.why}" for group in groups)
    even = ", even with the new links" * with_new_links
    return f"Demands that no capacity can fully protect{even}: {causes}."


def _upgrade_table(
    title: str, upgrades: Sequence[Upgrade], purchases: Purchases, network: Network, note: str
) -> Table:
    ends = {link.id: (link.source, link.target) for link in network.links}
    ends |= {link.id: (link.source, link.target) for link in purchases.new_links}
    unit = network.unit
    modules = f"Modules of {format_number(purchases.module)} {unit}"
    return Table(
        f"{title}, {purchases.strategy}",
        ["Link", "From", "To", f"Now ({unit})", modules, f"After ({unit})"],
        [(up.id, *ends[up.id], up.capacity, up.modules, up.capacity_after) for up in upgrades],
        note,
    )


def _removes(link: NewLink) -> str:
    parts = [
        *(f"bridge {name}" for name in link.bridges),
        *(f"cut node {n}" for n in link.cut_nodes),
    ]
    return ", ".join(["joins separate parts"] * link.joins_parts + parts)


def purchase_tables(purchases: Purchases, network: Network) -> Iterator[Table]:
    """The upgrades alone; then, if there are weak spots, the new links and their upgrades."""
    note = f"{shortfall_in_words(purchases)} {left_over_in_words(purchases)}"
    yield _upgrade_table("Upgrades", purchases.upgrades, purchases, network, note)
    if not purchases.new_links:
        return
    yield Table(
        f"New links, {purchases.strategy}",
        ["Link", "From", "To", "Distance (km)", f"Capacity ({network.unit})", "Removes"],
        [
            (new.id, new.source, new.target, new.km and round(new.km), new.capacity, _removes(new))
            for new in purchases.new_links
        ],
        "In the order in which to build them." if purchases.new_links[1:] else "",
    )
    upgrades = purchases.upgrades_with_new_links
    note = left_over_in_words(purchases, with_new_links=True)
    yield _upgrade_table("Upgrades with the new links", upgrades, purchases, network, note)
