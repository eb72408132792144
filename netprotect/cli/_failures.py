"""`fail`, `sweep` and `availability`."""

import argparse
from collections import Counter
from dataclasses import fields
from itertools import islice
from pathlib import Path

from simulations.engine.audit import audit_plan
from simulations.engine.errors import InputError
from simulations.engine.failures import (
    OUTCOMES,
    FailureModel,
    FailureState,
    availability as availabilities,
    failure_model,
    sweep as sweeps,
)
from simulations.engine.failures.model import LOST
from simulations.engine.failures.reliability import Reliability
from simulations.engine.figures import format_number, format_share
from simulations.engine.risks import RISK_KINDS, describe_direction, describe_risks
from simulations.engine.settings import check_choice
from simulations.formats import Source
from simulations.formats.rates_file import read_rates
from simulations.reports.failure_tables import (
    case_headers,
    case_rows,
    fullest_directions,
    users_in_words,
)

from ._experiments import names
from ._output import add_json, listed, print_json, print_table, progress_bar, say, warn
from ._plans import add_plan_file, is_estimated, read_plan_file

_ROWS_SHOWN, _LINKS_SHOWN = 15, 5


def _model(path: Path) -> FailureModel:
    plan = read_plan_file(path)
    report = audit_plan(plan.to_dict())
    if not report.passed:
        warn(f"{path} does not pass the audit: {report.findings[0]}")
    return failure_model(plan)


def fail_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    parser.add_argument("risks", nargs="+", metavar="RISK", help="link:ID, node:ID or srlg:ID")
    add_json(parser)


def fail(arguments: argparse.Namespace) -> None:
    model = _model(arguments.plan)
    try:
        model.indices(arguments.risks)
    except InputError as error:
        raise InputError(f"{arguments.plan}: {error}") from None
    if arguments.json:
        steps = model.steps_as_dicts(arguments.risks)
        print_json({"steps": steps}, estimated=is_estimated(model.plan))
        return
    for number, state in enumerate(model.steps(arguments.risks), start=1):
        failed = describe_risks(model.plan.network, [arguments.risks[number - 1]])
        say(f"{number}. {failed} fails. Demands hit so far: {len(state.outcomes):,}")
        if state.outcomes:
            _print_outcomes(model, state)
        _print_timeline(model, arguments.risks[:number])
        say()


def _print_outcomes(model: FailureModel, state: FailureState) -> None:
    class_of = {demand.id: model.class_of(demand) for demand in model.demands}
    counts = Counter((class_of[demand], outcome) for demand, outcome in state.outcomes.items())
    rows = [[name, *(counts[name, outcome] for outcome in OUTCOMES)] for name in model.classes]
    print_table(["class", *OUTCOMES], (row for row in rows if any(row[1:])), "<>")
    if lost := [demand for demand, outcome in state.outcomes.items() if outcome in LOST]:
        say(f"Lost{' or congested' * (model.plan.scope == 'routed')}: {listed(lost)}")


def _print_timeline(model: FailureModel, risks: list[str]) -> None:
    network, rows = model.plan.network, []
    for moment in model.timeline(risks):
        shares = model.utilizations(moment.loads.sum(axis=1))
        fullest = describe_direction(network, int(shares.argmax()))
        figures = format_number(moment.at_ms), format_number(moment.dropped)
        rows.append([moment.stage, *figures, format_share(shares.max()), fullest])
    headers = ["Stage", "At about (ms)", f"Dropped ({network.unit})", "Utilization", "Fullest"]
    print_table(headers, rows, "<>>><")


def sweep_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    add = parser.add_argument
    add("--depth", type=int, default=1, metavar="1|2", help="2 adds every pair of failures")
    add(
        "--risks", type=names, metavar="KINDS", help="(default: those that the plan guards against)"
    )
    add("--by", choices=sweeps.RANKINGS, default="loss", help="what ranks first (default: loss)")
    add_json(parser)


def sweep(arguments: argparse.Namespace) -> None:
    for kind in arguments.risks or ():
        check_choice(kind, RISK_KINDS, "--risks")
    model = _model(arguments.plan)
    with progress_bar("failures") as show:
        found = sweeps.sweep(model, arguments.depth, kinds=arguments.risks, on_progress=show)
    if arguments.json:
        scenarios = [case.to_dict() for case in found.cases(by=arguments.by)]
        print_json({"scenarios": scenarios}, estimated=is_estimated(model.plan))
        return
    network, is_routed = model.plan.network, model.plan.scope == "routed"
    for faults, word in enumerate(("Single", "Double")[: arguments.depth], start=1):
        total, losing = found.count(faults)
        congesting = f"; {found.count_congesting(faults):,} congest a link" * is_routed
        say(f"{word} failures: {losing:,} of {total:,} lose traffic{congesting}.")
        shown = min(losing if arguments.by == "loss" else total, _ROWS_SHOWN)
        cases = list(islice(found.cases(faults, arguments.by), shown))
        rows = [
            [describe_risks(network, case.scenario.risks), *cells]
            for case, cells in zip(cases, case_rows(model, cases), strict=True)
        ]
        if rows:
            print_table(["Worst failures", *case_headers(model)], rows, "<>")
        say()
    _print_fullest_links(model, found)


def _print_fullest_links(model: FailureModel, found: sweeps.Sweep) -> None:
    network = model.plan.network
    rows = (
        [
            describe_direction(network, link.direction),
            format_share(link.utilization),
            describe_risks(network, link.cause) or "nothing",
            users_in_words(model, link),
        ]
        for link in fullest_directions(model, found.worst_loads)[:_LINKS_SHOWN]
    )
    print_table(["Fullest links", "At worst", "When this fails", "Demands"], rows, "<><")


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
    recovery, target = _model(arguments.plan), arguments.target / 100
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
        document = {"depth": found.depth, "assumptions": assumptions, "demands": demands}
        print_json(document, estimated=is_estimated(recovery.plan))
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
