"""What an end-to-end demand's backups add to the running totals."""

from ..graph import Graph
from ..jit import inner
from ..placing.book import OUT, Book
from ..placing.gauges import ENTRIES, SHARED_BACKUP_BANDWIDTH, Gauges, count_tunnel
from ..placing.lists import Lists, items
from .reservation import SH_DFP, SH_SFP, Footprint, risks_in


@inner
def count_backups(
    graph: Graph,
    book: Book,
    lists: Lists,
    footprint: Footprint,
    gauges: Gauges,
    demand: int,
    sign: int,
) -> None:
    """Add (+1) or take away (-1) a demand whose footprint is marked."""
    kind, ways = book.protection_class[demand], sign * (1 + book.symmetric)
    for index, handle in enumerate(items(lists, book.backups[demand, OUT])):
        path = items(lists, handle)
        count_tunnel(graph, gauges, path, ways, ways)
        if kind in (SH_SFP, SH_DFP):
            gauges.totals[SHARED_BACKUP_BANDWIDTH] += ways * len(path) * book.bandwidth[demand]
        if kind == SH_DFP and index == 1:
            # Each link of a second backup lists the risks that cut just one of the earlier paths.
            for risk in risks_in(footprint):
                if footprint.paths_cut[risk] in (1, 2):
                    gauges.totals[ENTRIES] += ways * len(path)
