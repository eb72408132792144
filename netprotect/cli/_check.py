"""`check`."""

import argparse
from copy import copy

from simulations.engine import check as checking
from simulations.engine.network import Network
from simulations.engine.risks import RISK_KINDS

from ._experiments import names
from ._output import (
    add_json,
    print_json,
    print_table,
    progress_bar,
    say,
    say_wrapped,
    warn,
    warn_of_estimates,
)
from ._reading import add_files, read_network

_ROWS_SHOWN, _DEMANDS_SHOWN = 25, 2


def check_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--strategy", required=True, metavar="S", help="what the routers run, such as ti-lfa")
    add("--max-utilization", type=float, default=1, metavar="U", help="(default: 1, for 100%%)")
    add(
        "--down", action="append", default=[], metavar="RISK", help="take this out; may be repeated"
    )
    help_ = "fail only on what is worse than in this network; repeat it if that is several files"
    add("--baseline", action="append", metavar="FILE", help=help_)
    kinds = ",".join(RISK_KINDS)
    add("--risks", type=names, default=RISK_KINDS, metavar="KINDS", help=f"(default: {kinds})")
    add("--scale", type=float, default=1, metavar="F", help="multiply every demand by F")
    add_json(parser)
    add_files(parser)


def check(arguments: argparse.Namespace) -> int:
    criteria = checking.Criteria(max_utilization=arguments.max_utilization, down=arguments.down)
    experiment = checking.experiment_for(arguments.strategy, arguments.risks, arguments.scale)
    network, baseline = read_network(arguments).network, None
    if arguments.baseline:
        alone = copy(arguments)
        alone.files, alone.over, alone.table = arguments.baseline, None, []
        baseline = read_network(alone).network
    warn_of_estimates(network.estimated)
    if criteria.max_utilization >= 10:
        warn(f"--max-utilization is a fraction: this allows {criteria.max_utilization:.0%}")
    with progress_bar("%") as show:
        verdict = checking.check(
            network, experiment, criteria, baseline, lambda share: show(round(100 * share), 100)
        )
    if arguments.json:
        print_json(verdict.to_dict(), estimated=network.estimated)
    else:
        say_wrapped(
            f"{'Passed' if verdict.passed else 'Did not pass'}. {verdict.in_words(criteria)}"
        )
        for note in verdict.notes:
            say_wrapped(note)
        _print_findings(verdict, network)
    return 0 if verdict.passed else 1


def _print_findings(verdict: checking.Verdict, network: Network) -> None:
    demands = {demand.id: demand for demand in network.demands}
    rows = [
        [
            f.describe_failure(network),
            f.describe(network),
            f.describe_demands(demands, _DEMANDS_SHOWN),
        ]
        for f in verdict.findings[:_ROWS_SHOWN]
    ]
    if rows:
        say()
        print_table(["Failure", "Finding", "Demands"], rows, "<")
    if verdict.finding_count > len(rows):
        say(f"These are the first {len(rows)}; --json lists {len(verdict.findings):,}.")
