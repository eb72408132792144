"""The example backbone as its operator has it: one router's database, and interface counters."""

from dataclasses import replace

from simulations.formats import load_example

from ..engine.routed.test_deduction import traffic_of
from .printing import ISIS, printed


def _with_hostnames(network):
    name = {node.id: node.id.lower().replace(" ", "-") for node in network.nodes}

    def renamed(item, **more):
        return replace(item, source=name[item.source], target=name[item.target], **more)

    return replace(
        network,
        nodes=tuple(replace(node, id=name[node.id]) for node in network.nodes),
        links=tuple(
            renamed(link, delay_ms=link.km / 200, reservable=1, srlgs=("1",))
            for link in network.links
        ),
        demands=tuple(map(renamed, network.demands)),
    )


TRUTH = _with_hostnames(load_example("backbone").network)
# Junos's template has no SRLGs.
DUMP = printed(TRUTH, ISIS["junos"])


def counters():
    """As a monitoring system exports them, with one interface for each router's customers."""
    read = {key: 1e9 * gbits for key, gbits in traffic_of(TRUTH).items()}
    rows = []
    for k in TRUTH.links:
        there, back = (read.get((k.id, field), 0) for field in ("load", "reverse_load"))
        rows.append((k.source, k.interface, f"{k.address}/31", back, there))
        rows.append((k.target, k.reverse_interface, f"{k.reverse_address}/31", there, back))
    for node in TRUTH.nodes:
        rows.append((node.id, "ae99.0", "", read[node.id, "ingress"], read[node.id, "egress"]))
    lines = ("{},{},{},{:.0f},{:.0f}\n".format(*row) for row in sorted(rows))
    return "Device,Interface,IP address,In (bps),Out (bps)\n" + "".join(lines)
