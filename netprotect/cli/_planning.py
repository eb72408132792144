"""`optimize` and `buy`."""

import argparse
from pathlib import Path

from simulations.engine import planning
from simulations.engine.audit import audit_plan
from simulations.engine.figures import format_number
from simulations.engine.simulator import Simulator
from simulations.formats import WRITABLE_SUFFIXES, write_network
from simulations.reports import PlannerReport, PurchaseReport, command_line
from simulations.reports.purchase_tables import purchase_tables
from simulations.version import VERSION

from ._experiments import add_experiment, read_experiment
from ._output import (
    add_json,
    check_output,
    print_json,
    print_table,
    progress_bar,
    say,
    say_wrapped,
    write_output,
)
from ._plans import add_plan_output, count_statuses, describe_statuses, write_plan
from ._reports import add_report, check_report, surroundings, write_report


def optimize_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_output(parser)
    help_ = "then the best plan so far is written (default: 60)"
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS", help=help_)
    add_report(parser)
    add_experiment(parser, planning.OPTIMIZABLE)


def optimize(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, inputs=arguments.files)
    check_report(arguments)
    network, experiment, assumed = read_experiment(arguments, (arguments.strategy,))
    limit = arguments.time_limit
    with progress_bar("s") as show:
        found = planning.optimize(
            network,
            experiment,
            time_limit=limit,
            on_progress=lambda now: show(int(min(now.seconds, limit)), max(int(limit), 1)),
        )
    write_plan(arguments.output, found.plan)
    if arguments.report:
        about = surroundings(arguments, assumed)
        write_report(arguments, PlannerReport(experiment, found, limit, VERSION, **about))
    if arguments.json:
        figures = ("spare", "lower_bound", "gap", "shortest_spare", "seconds", "assumptions")
        document = {name: getattr(found, name) for name in figures} | count_statuses(found.plan)
        print_json(document, estimated=experiment.traffic.is_estimated_on(network))
        return
    spare, bound, shortest = map(
        format_number, (found.spare, found.lower_bound, found.shortest_spare)
    )
    say(f"{found.plan.strategy}: {describe_statuses(found.plan)}")
    say(f"Spare capacity: {spare} {network.unit}, against {shortest} with shortest backups")
    say(f"Lower bound: {bound} {network.unit}, so at most {found.gap:.1%} more could be saved")
    for assumption in found.assumptions:
        say_wrapped(f"- {assumption}")
    say(f"The audit passed. Wrote {arguments.output} after {found.seconds:.1f} s")
    if arguments.report:
        say(f"Wrote {arguments.report}")


def buy_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--strategy", required=True, metavar="S")
    add(
        "--module",
        type=float,
        required=True,
        metavar="M",
        help="the step in which capacity is sold",
    )
    add("-o", "--output", type=Path, metavar="OUT", help="write the network with the upgrades made")
    add("--new-links", action="store_true", help="with -o: build the new links too")
    add_report(parser)
    add_json(parser)
    add_experiment(parser)


def buy(arguments: argparse.Namespace) -> None:
    if arguments.output:
        check_output(arguments.output, WRITABLE_SUFFIXES, arguments.files)
    check_report(arguments)
    network, experiment, assumed = read_experiment(arguments, (arguments.strategy,))
    network = experiment.applied_to(network)
    with progress_bar("%") as show:
        found = planning.what_to_buy(
            network,
            experiment,
            arguments.strategy,
            module=arguments.module,
            on_progress=lambda share: show(int(100 * share), 100),
        )
    after = planning.proposal(
        network, experiment, found, upgrades=True, new_links=arguments.new_links
    )
    if arguments.output:
        write_output(arguments.output, write_network(after[0], arguments.output.suffix.lower()))
    if arguments.report:
        plan = Simulator(network, experiment).plan(arguments.strategy)
        today, about = (plan, audit_plan(plan.to_dict())), surroundings(arguments, assumed)
        write_report(arguments, PurchaseReport(experiment, found, *today, VERSION, **about))
    if arguments.json:
        print_json(found.to_dict(), estimated=experiment.traffic.is_estimated_on(network))
        return
    for table in purchase_tables(found, network):
        rows = [[_text(cell) for cell in row] for row in table.rows]
        say(f"{table.title}{'' if rows else ': none'}")
        if table.note:
            say_wrapped(table.note)
        if rows:
            print_table(table.headers, rows, "<<<>><" if "Removes" in table.headers else "<<<>")
        say()
    for note in found.notes:
        say_wrapped(f"- {note}")
    if arguments.report:
        say(f"Wrote {arguments.report}")
    if arguments.output:
        say(f"Wrote {arguments.output}. To check it:")
        say(f"  {command_line(after[1], str(arguments.output))}")


def _text(cell: str | float | None) -> str:
    return cell if isinstance(cell, str) else "–" if cell is None else f"{cell:,.12g}"
