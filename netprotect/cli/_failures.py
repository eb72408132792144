"""`fail`, `sweep` and `availability`."""

import argparse
from collections import Counter
from dataclasses import fields
from itertools import islice
from pathlib import Path

from simulations.engine.audit import audit_plan
from simulations.engine.comparison import format_number
from simulations.engine.errors import InputError
from simulations.engine.failures import OUTCOMES, FailureState, Recovery
from simulations.engine.failures import availability as availabilities
from simulations.engine.failures import sweep as sweeps
from simulations.engine.failures.reliability import Reliability
from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.risks import RISK_KINDS, describe_risks
from simulations.engine.settings import check_choice
from simulations.formats import Source
from simulations.formats.rates_file import read_rates

from ._experiments import names
from ._output import add_json, listed, print_json, print_table, progress_bar, say, warn
from ._plans import add_plan_file, read_plan_file

_ROWS_SHOWN = 15


def _recovery(path: Path) -> Recovery:
    plan = read_plan_file(path)
    report = audit_plan(plan.to_dict())
    if not report.passed:
        warn(f"{path} does not pass the audit: {report.findings[0]}")
    return Recovery(plan)


def fail_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    parser.add_argument("risks", nargs="+", metavar="RISK", help="link:ID, node:ID or srlg:ID")
    add_json(parser)


def fail(arguments: argparse.Namespace) -> None:
    recovery = _recovery(arguments.plan)
    try:
        steps = list(zip(arguments.risks, recovery.steps(arguments.risks), strict=True))
    except InputError as error:
        raise InputError(f"{arguments.plan}: {error}") from None
    if arguments.json:
        print_json({"steps": [{"risk": risk, "outcomes": state.outcomes} for risk, state in steps]})
        return
    for number, (risk, state) in enumerate(steps, start=1):
        failed = describe_risks(recovery.plan.network, [risk])
        say(f"{number}. {failed} fails. Demands hit so far: {len(state.outcomes):,}")
        if state.outcomes:
            _print_outcomes(recovery, state)
        say()


def _print_outcomes(recovery: Recovery, state: FailureState) -> None:
    class_of = {demand.id: demand.protection_class for demand in recovery.plan.demands}
    counts = Counter((class_of[demand], outcome) for demand, outcome in state.outcomes.items())
    rows = [[name, *(counts[name, outcome] for outcome in OUTCOMES)] for name in PROTECTION_CLASSES]
    print_table(["class", *OUTCOMES], (row for row in rows if any(row[1:])), "<>")
    if lost := [demand for demand, outcome in state.outcomes.items() if outcome in OUTCOMES[1:4]]:
        say(f"Lost: {listed(lost)}")


def sweep_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    add = parser.add_argument
    add("--depth", type=int, default=1, metavar="1|2", help="2 adds every pair of failures")
    add(
        "--risks", type=names, metavar="KINDS", help="(default: those that the plan guards against)"
    )
    add_json(parser)


def sweep(arguments: argparse.Namespace) -> None:
    for kind in arguments.risks or ():
        check_choice(kind, RISK_KINDS, "--risks")
    recovery = _recovery(arguments.plan)
    with progress_bar("failures") as show:
        found = sweeps.sweep(recovery, arguments.depth, kinds=arguments.risks, on_progress=show)
    if arguments.json:
        print_json({"scenarios": [scenario._asdict() for scenario in found.scenarios()]})
        return
    for faults, word in enumerate(("Single", "Double")[: arguments.depth], start=1):
        total, losing = found.count(faults)
        say(f"{word} failures: {losing:,} of {total:,} lose traffic.")
        rows = [
            [
                describe_risks(recovery.plan.network, s.risks),
                f"{s.lost:,}",
                format_number(s.lost_bandwidth),
                f"{s.recovered:,}",
            ]
            for s in islice(found.scenarios(faults), min(losing, _ROWS_SHOWN))
        ]
        if rows:
            unit = recovery.plan.network.unit
            print_table(
                ["Worst failures", "Demands lost", f"Lost ({unit})", "Recovered"], rows, "<>"
            )
        say()


def availability_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    add = parser.add_argument
    add("--target", type=float, default=99.99, metavar="PERCENT", help="(default: %(default)s)")
    add("--rates", type=Path, metavar="CSV", help="with the columns risk, mtbf_hours, mttr_hours")
    for figure in fields(Reliability)[:-1]:
        flag = f"--{figure.name.replace('_', '-')}"
        add(flag, type=float, default=figure.default, metavar="N", help="(default: %(default)s)")
    add_json(parser)


def availability(arguments: argparse.Namespace) -> None:
    if not 0 < arguments.target < 100:
        raise InputError(f"--target: must be above 0 and below 100, not {arguments.target}")
    recovery, target = _recovery(arguments.plan), arguments.target / 100
    network = recovery.plan.network
    figures = {figure.name: getattr(arguments, figure.name) for figure in fields(Reliability)[:-1]}
    given = read_rates(Source.from_path(arguments.rates), network) if arguments.rates else {}
    reliability = Reliability(**figures, given=given)
    with progress_bar("states") as show:
        found = availabilities.availability(recovery, reliability, on_progress=show)
    if arguments.json:
        demands = [
            {"id": d.demand.id, "availability": d.availability, "error": d.error}
            | {"minutes_down": d.minutes_down, "target": d.against(target)}
            for d in found.demands
        ]
        assumptions = reliability.assumptions(network)
        print_json({"depth": found.depth, "assumptions": assumptions, "demands": demands})
        return
    verdicts = Counter(demand.against(target) for demand in found.demands)
    say(
        f"Demands against the target of {arguments.target:g}%: {verdicts['meets']:,} met, "
        f"{verdicts['misses']:,} missed, {verdicts['unsure']:,} within the error bound."
    )
    rows = (
        [d.demand.id, f"{d.availability:.5%}", f"{d.minutes_down:,.1f}", f"+{d.minutes_error:,.2f}"]
        for d in found.demands[:_ROWS_SHOWN]
    )
    print_table(
        ["Least available", "Availability", "Minutes down a year", "Error bound"], rows, "<>"
    )
    say()
    say(f"Counted: {found.states:,} states, of up to {found.depth} failures at once. Assumed:")
    for sentence in reliability.assumptions(network):
        say(f"  {sentence}")
