"""`tune`."""

import argparse
from dataclasses import fields
from pathlib import Path

from simulations.engine import tuning
from simulations.engine.audit import AuditReport
from simulations.engine.figures import format_cells
from simulations.engine.network import Network
from simulations.engine.plan import AnyPlan
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.formats import WRITABLE_SUFFIXES, write_network
from simulations.reports import FixReport, Table, fix_tables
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
    warn,
    write_output,
)
from ._reports import add_report, check_report, surroundings, write_report


def tune_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--strategy", required=True, metavar="S", help="what the routers run")
    help_ = "write the network with the new metrics"
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=help_)
    add_report(parser)
    add_json(parser)
    add = parser.add_argument_group("what may change").add_argument
    add("--max-changes", type=int, metavar="K", help="on at most K links (default: any number)")
    add("--min-metric", type=int, metavar="M", help="of a link that changes (default: 1)")
    add("--max-metric", type=int, metavar="M", help="(default: 65535, unless some metric is more)")
    help_ = "keep this link's metric; may be repeated"
    add("--pin", action="append", dest="pinned", metavar="LINK", help=help_)
    help_ = "no demand's delay grows by more than this fraction, such as 0.2"
    add("--max-delay-growth", type=float, metavar="F", help=help_)
    add("--time-limit", type=float, metavar="SECONDS", help="for the metrics (default: 60)")
    add = parser.add_argument_group("the other options").add_argument
    add("--options", action="store_true", help="also weigh reserved tunnels and bought capacity")
    add("--reserved", metavar="S", help=f"their strategy (default: {tuning.DEFAULT_RESERVED})")
    help_ = "the step in which capacity is sold (default: the commonest capacity)"
    add("--module", type=float, metavar="M", help=help_)
    add_experiment(parser, ROUTED_STRATEGIES)


def tune(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, WRITABLE_SUFFIXES, arguments.files)
    check_report(arguments)
    given = {field.name: getattr(arguments, field.name) for field in fields(tuning.TuningRules)}
    rules = tuning.TuningRules(**{name: v for name, v in given.items() if v is not None})
    reserved, module = arguments.reserved or tuning.DEFAULT_RESERVED, arguments.module
    has_options = arguments.options or arguments.report or arguments.reserved or module is not None
    network, experiment, assumed = read_experiment(arguments, (arguments.strategy,))
    network = experiment.applied_to(network)
    if has_options:
        tuning.check_options(experiment, reserved, module)
    with progress_bar("s") as show:
        limit = max(int(rules.time_limit), 1)
        found = tuning.tune(
            network,
            experiment,
            rules,
            on_progress=lambda now: show(min(int(now.seconds), limit), limit),
        )
    tuned = found.applied_to(network)
    write_output(arguments.output, write_network(tuned, arguments.output.suffix.lower()))
    options, plans = None, dict[str, tuple[AnyPlan, AuditReport]]()

    def keep(kind: str, plan: AnyPlan, audit: AuditReport) -> None:
        plans[kind] = plan, audit

    if has_options:
        options = tuning.weigh_options(
            network, experiment, found, reserved=reserved, module=module, on_plan=keep
        )
    if options and arguments.report:
        both, about = (plans["as-it-is"][0], *plans["tuned"]), surroundings(arguments, assumed)
        report = FixReport(experiment, rules, found, options, *both, VERSION, **about)
        write_report(arguments, report)
    for caution in fix_tables.cautions(found):
        warn(caution)
    if arguments.json:
        document = found.to_dict() | ({"options": options.to_dict()} if options else {})
        print_json(document, estimated=experiment.traffic.is_estimated_on(network))
        return
    _print_fix(found, options, network)
    say(f"Wrote {arguments.output} after {found.seconds:.1f} s", gap=True)
    if arguments.report:
        say(f"Wrote {arguments.report}")


def _print_fix(found: tuning.Tuning, options: tuning.Options | None, network: Network) -> None:
    if options:
        _print(fix_tables.options_table(options, network), "<>>><")
        say()
    say_wrapped(" ".join(fix_tables.outcome_in_words(found, network)))
    say_wrapped(" ".join(fix_tables.bound_in_words(found, network)))
    if found.changes:
        say()
        _print(fix_tables.changes_table(found), "><<>")


def _print(table: Table, align: str) -> None:
    print_table(
        table.headers, zip(*map(format_cells, zip(*table.rows, strict=True)), strict=True), align
    )
    say_wrapped(table.note)
