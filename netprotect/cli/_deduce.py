"""`deduce`."""

import argparse
from pathlib import Path

from simulations.engine import deduction
from simulations.engine.figures import format_number
from simulations.engine.wording import ESTIMATES, counted
from simulations.formats import WRITABLE_SUFFIXES, write_network
from simulations.reports.counter_tables import (
    counter_headers,
    counter_rows,
    describe_misfit,
    worst_first,
)

from ._output import (
    add_json,
    check_output,
    print_json,
    print_table,
    progress_bar,
    say,
    say_wrapped,
    warn,
    write_output,
)
from ._reading import add_files, read_network

_ROWS = 10


def deduce_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help=f"the network with its demands: a {', '.join(WRITABLE_SUFFIXES)} file",
    )
    parser.add_argument(
        "--all", action="store_true", help=f"list every counter, not the {_ROWS} furthest off"
    )
    add_json(parser)


def deduce(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, WRITABLE_SUFFIXES, arguments.files)
    network = read_network(arguments).network
    with progress_bar("%") as show:
        found = deduction.deduce(network, on_progress=lambda share: show(int(100 * share), 100))
    write_output(arguments.output, write_network(found.network, arguments.output.suffix.lower()))
    doubted = worst_first(found.doubted)
    for counter in doubted:
        measured = f"{format_number(counter.measured or 0)} {network.unit}"
        where = f"{counter.item} {counter.id!r}, {counter.describe(network)}"
        warn(f"{where}: {measured} cannot be right, as {counter.doubt}.")
    if arguments.json:
        print_json(found.summary(), estimated=True)
        return
    shown = worst_first(found.counters)[: None if arguments.all else max(_ROWS, len(doubted))]
    print_table(counter_headers(network), counter_rows(network, shown), "<<>")
    if more := len(found.counters) - len(shown):
        say(f"and {more:,} more, which are no further off; --all lists them.")
    say(
        f"Wrote {arguments.output}: {counted(len(found.network.demands), 'demand')}, "
        f"{format_number(found.network.total_demand)} {network.unit} in all. "
        + describe_misfit(found.misfit),
        gap=True,
    )
    for note in (*found.notes, ESTIMATES):
        say_wrapped(f"- {note}")
