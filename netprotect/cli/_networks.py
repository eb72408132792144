"""`inspect`, `convert` and `diff`."""

import argparse
from dataclasses import replace
from pathlib import Path

from simulations.engine.changes import find_changes
from simulations.engine.weak_spots import find_weak_spots
from simulations.engine.wording import counted
from simulations.formats import WRITABLE_SUFFIXES, Reading, read_files, write_network

from ._output import (
    add_json,
    check_output,
    listed,
    print_json,
    print_table,
    say,
    warn,
    write_output,
)
from ._reading import add_files, read_network


def _summary(reading: Reading) -> dict[str, object]:
    network = reading.network
    return {
        "name": network.name,
        "unit": network.unit,
        "nodes": len(network.nodes),
        "links": len(network.links),
        "srlgs": len(network.srlgs),
        "demands": len(network.demands),
        "total_demand": network.total_demand,
        "warnings": list(reading.warnings),
    } | ({"estimated": True} if network.estimated else {})


def _counts(reading: Reading) -> str:
    network = reading.network
    parts = {"node": network.nodes, "link": network.links, "SRLG": network.srlgs}
    parts["demand"] = network.demands
    return ", ".join(counted(len(items), noun) for noun, items in parts.items())


def inspect_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add_json(parser)


def inspect(arguments: argparse.Namespace) -> None:
    reading = read_network(arguments)
    network, weak = reading.network, find_weak_spots(reading.network)
    if arguments.json:
        print_json(_summary(reading) | {"components": weak.components, "weak_spots": weak.risks})
        return
    say(f"{network.name}: {_counts(reading)}")
    if capacities := [capacity for link in network.links for capacity in link.capacities]:
        say(f"Capacity: {min(capacities):,.15g} to {max(capacities):,.15g} {network.unit}")
    if network.demands:
        basis = ", estimated from counters" * network.estimated
        say(f"Total demand: {network.total_demand:,.15g} {network.unit}{basis}")
    elif network.has_counters:
        say("It has counters but no demands; `netprotect deduce` works them out.")
    if weak.components > 1:
        say(f"The network is in {weak.components:,} separate parts.")
    if not weak.risks:
        say("Weak spots: none. No single failure splits the network.")
        return
    say("Weak spots, which no strategy can protect:")
    say(f"  Bridges: {listed(weak.bridges)}")
    say(f"  Cut nodes: {listed(weak.cut_nodes)}")
    say(f"  SRLGs that split the network: {listed(weak.splitting_srlgs)}")


def convert_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    suffixes = ", ".join(WRITABLE_SUFFIXES)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=suffixes)
    add_json(parser)


def convert(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, WRITABLE_SUFFIXES, arguments.files)
    reading = read_network(arguments)
    write_output(arguments.output, write_network(reading.network, arguments.output.suffix.lower()))
    if arguments.json:
        print_json(_summary(reading))
    else:
        say(f"Wrote {arguments.output}: {_counts(reading)}")


def diff_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("before", metavar="BEFORE", help="a network file, or a router's dump")
    parser.add_argument("after", metavar="AFTER", help="its later version")
    add_json(parser)


def diff(arguments: argparse.Namespace) -> None:
    before, after = (read_files([name]) for name in (arguments.before, arguments.after))
    for warning in (*before.warnings, *after.warnings):
        warn(warning)
    # A file that does not name its network is named after itself.
    changes = find_changes(replace(before.network, name=after.network.name), after.network)
    if arguments.json:
        print_json({"changes": [change.to_dict() for change in changes]})
    elif changes:
        rows = ((change.item, change.id, change.kind, change.describe()) for change in changes)
        print_table(("Item", "Name", "Change", "What differs"), rows, "<")
    else:
        say("Nothing differs.")
