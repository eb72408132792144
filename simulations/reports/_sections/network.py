"""The PDF's maps, and the network's weak spots."""

from collections.abc import Iterator

from simulations.engine.wording import counted, listed

from .._drawings.map import NetworkMap
from .._facts.run import RunFacts
from .._facts.text import shorten
from .blocks import Block, image_block, text_block

_WEAK_SPOTS_NAMED = 30
# Two maps that are this high fit on one page, where they are easily compared.
_HALF_A_PAGE = 270


def paired_map(run: RunFacts) -> NetworkMap:
    network_map = NetworkMap(run)
    if _HALF_A_PAGE < network_map.height < 1.3 * _HALF_A_PAGE:
        return NetworkMap(run, _HALF_A_PAGE)
    return network_map


def capacity_maps(run: RunFacts) -> Iterator[Block]:
    if not run.featured:
        return
    yield text_block("heading", "Where the capacity goes")
    network_map = paired_map(run) if run.featured[1:] else NetworkMap(run)
    for name in run.featured:
        yield image_block(network_map.svg(name), f"Map of the plan of {name}")


def weak_spots(run: RunFacts) -> Iterator[Block]:
    weak = run.weak_spots
    if not weak.risks and weak.components == 1:
        return
    yield text_block("heading", "Weak spots")
    if weak.components > 1:
        text = (
            f"The network is in {weak.components:,} pieces, and no traffic can pass between them."
        )
        yield text_block("paragraph", text)
    if not weak.risks:
        return
    yield text_block(
        "lead",
        "Each of these splits the network when it fails. No strategy can protect the traffic that "
        "crosses it; only a new link can.",
    )
    kinds = {
        "bridge": weak.bridges,
        "cut node": weak.cut_nodes,
        "splitting SRLG": weak.splitting_srlgs,
    }
    for noun, names in kinds.items():
        shown = [shorten(name, 48) for name in names[:_WEAK_SPOTS_NAMED]]
        if len(names) > len(shown):
            shown.append(f"{len(names) - len(shown):,} more")
        if names:
            yield text_block("paragraph", listed(shown), f"{counted(len(names), noun)}: ")
