from pathlib import Path

import pytest

from simulations.engine.errors import InputError
from simulations.formats import ReadOptions, Source, read_sources

SAMPLES = Path(__file__).parent / "samples"
OSPF_FILES = [f"ip_ospf_database_{kind}.txt" for kind in ("router", "network", "opaque-area")]


def sample(name):
    """Output of FRR 8.4.4 for the network in truth.json."""
    return (SAMPLES / name).read_text()


def read(*texts, base=None, **options):
    sources = [
        Source(f"dump{at}.txt", text.encode() if isinstance(text, str) else text)
        for at, text in enumerate(texts)
    ]
    return read_sources(sources, ReadOptions(**options), base=base)


def refusal(*texts, **options):
    with pytest.raises(InputError) as caught:
        read(*texts, **options)
    return str(caught.value)


def directions(network, *fields, by="id"):
    """Each direction's ends, metric and `fields`, however the links are named and turned."""
    name = {node.id: "LAN" if node.lan else getattr(node, by) for node in network.nodes}
    rows = []
    for link in network.links:
        sided = {"capacity": link.capacities, "address": (link.address, link.reverse_address)}
        for side, ends in enumerate([(link.source, link.target), (link.target, link.source)]):
            values = [sided[f][side] if f in sided else getattr(link, f) for f in fields]
            far = [sided["address"][1 - side]] if "address" in fields else []
            if name[ends[0]] != "LAN":
                rows.append((*map(name.get, ends), link.metrics[side], *values, *far))
    return sorted(rows, key=lambda row: row[:3] + tuple(map(str, row[3:])))


def lsp(name, *neighbours, more="", header="0x00000001 0x1a2b 900 0/0/0"):
    """As IOS prints it. A neighbour is `"b"`, `"b.01"`, or either with a metric and more lines."""
    lines = [f"{name if '-0' in name[-3:] else name + '.00-00'}  {header}", "  NLPID: 0xCC", more]
    for neighbour in neighbours:
        far, metric, *rest = (neighbour, 10) if isinstance(neighbour, str) else neighbour
        lines.append(f"  Metric: {metric}  IS-Extended {far if '.0' in far else far + '.00'}")
        lines += [f"    {line}" for line in rest]
    return "\n".join(filter(None, lines)) + "\n"


def level(number, *lsps):
    return f"IS-IS Level-{number} Link State Database:\n" + "".join(lsps)
