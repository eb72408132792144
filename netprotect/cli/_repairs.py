"""`repairs`."""

import argparse

from simulations.engine.repairs import Repairs, RepairSummary
from simulations.engine.risks import RISK_KINDS, describe_risks
from simulations.engine.settings import Settings
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.engine.wording import counted

from ._experiments import names
from ._output import add_json, print_json, print_table, say
from ._reading import add_files, read_network

_ROWS_SHOWN = 15


def repairs_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--strategy", required=True, metavar="S", help=", ".join(ROUTED_STRATEGIES))
    add(
        "--risks",
        type=names,
        default=RISK_KINDS,
        metavar="KINDS",
        help=f"(default: {','.join(RISK_KINDS)})",
    )
    add_json(parser)
    add_files(parser)


def repairs(arguments: argparse.Namespace) -> None:
    settings = Settings(risks=arguments.risks)
    found = Repairs(read_network(arguments).network, arguments.strategy, settings)
    if arguments.json:
        print_json({"repairs": [repair._asdict() for repair in found]})
        return
    summary = found.summary()
    for sentence in summary.in_words():
        say(sentence)
    least_first = sorted(summary.coverage, key=lambda c: c.fully_repaired / (c.next_hops or 1))
    rows = [c for c in least_first[:_ROWS_SHOWN] if c.fully_repaired < c.next_hops]
    if rows:
        say()
        print_table(
            ["Least covered", "Next hops", "Repaired", "Around every risk", "Most labels"],
            rows,
            "<>",
        )
    _print_gaps(found, summary)
    if summary.loops:
        say(f"{counted(summary.loop_count, 'repair')} can end in a loop:", gap=True)
        loops = (
            [loop.plr, loop.destination, describe_risks(found.network, [loop.risk])]
            for loop in summary.loops[:_ROWS_SHOWN]
        )
        print_table(["Router", "Destination", "When this fails"], loops, "<")


def _print_gaps(found: Repairs, summary: RepairSummary) -> None:
    if missing := summary.kinds.get(None):
        say(f"{counted(missing, 'next hop')} with no repair; --json lists them all:", gap=True)
        places = summary.places("none")[:_ROWS_SHOWN]
        repairs = (found.find(*found.ends_at(summary, place)) for place in places)
        rows = ([r.plr, r.destination, r.link, r.why] for r in repairs)
        print_table(["Router", "Destination", "Link", "Why"], rows, "<")
