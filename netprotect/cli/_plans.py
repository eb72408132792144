"""`plan` and `audit`."""

import argparse
import json
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from simulations.engine.audit import audit_plan
from simulations.engine.figures import format_number, format_share
from simulations.engine.plan import STATUSES, AnyPlan, RoutedPlan, count_given_up
from simulations.engine.runner import require_passed
from simulations.engine.simulator import Simulator
from simulations.engine.wording import counted, given_up_on
from simulations.formats import Source
from simulations.formats.plan_file import read_plan

from ._experiments import add_experiment, read_experiment
from ._output import add_json, check_output, print_json, say, warn_of_estimates, write_output


def add_plan_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a plan file, as `plan` writes")


def read_plan_file(path: Path) -> AnyPlan:
    made = read_plan(Source.from_path(path))
    warn_of_estimates(is_estimated(made))
    return made


def is_estimated(made: AnyPlan) -> bool:
    """Whether it carries deduced demands: a plan on such a network may have generated ones."""
    if not made.network.estimated:
        return False
    own = {(demand.id, demand.source, demand.target) for demand in made.network.demands}
    return any((demand.id, demand.source, demand.target) in own for demand in made.demands[:1])


def add_plan_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--strategy", required=True, metavar="S")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the plan")
    add_json(parser)


def write_plan(path: Path, made: AnyPlan) -> None:
    write_output(path, json.dumps(made.to_dict(), ensure_ascii=False).encode() + b"\n")


def count_statuses(made: AnyPlan) -> dict[str, int]:
    counts = dict.fromkeys(STATUSES, 0) | Counter(demand.status for demand in made.demands)
    return counts | {"given_up": count_given_up(made)}


def describe_statuses(made: AnyPlan) -> str:
    counts = count_statuses(made)
    statuses = ", ".join(f"{counts[status]:,} {status}" for status in STATUSES)
    if not counts["given_up"]:
        return statuses
    return f"{statuses}. {given_up_on(counted(counts['given_up'], 'demand'))}"


def plan_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_output(parser)
    add_experiment(parser)


def plan(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, inputs=arguments.files)
    made = Simulator(*read_experiment(arguments, (arguments.strategy,))[:2]).plan(
        arguments.strategy
    )
    require_passed(made.strategy, report := audit_plan(made.to_dict()))
    write_plan(arguments.output, made)
    sides = [side for link in made.links for side in (link.forward, link.reverse)]
    totals = {
        part: float(f"{sum(getattr(side, part) for side in sides):.15g}")
        for part in ("primary", "dedicated", "shared")
    }
    if isinstance(made, RoutedPlan):
        totals["utilization"] = made.worst_utilization
    if arguments.json:
        found = {"strategy": made.strategy} | count_statuses(made) | totals
        print_json(found, estimated=is_estimated(made))
        return
    say(f"{made.strategy}: {describe_statuses(made)}")
    if isinstance(made, RoutedPlan):
        normal, added = format_number(totals["primary"]), format_number(totals["shared"])
        say(f"Load on all links, in {made.network.unit}: {normal}; failures add up to {added}")
        say(f"Worst utilization: {format_share(totals['utilization'])}")
    else:
        reserved = ", ".join(f"{format_number(total)} {part}" for part, total in totals.items())
        say(f"Reserved over all links, in {made.network.unit}: {reserved}")
    tried = (
        f" on {report.risks:,} of {report.sampled_from:,} failures" if report.sampled_from else ""
    )
    say(f"The audit passed{tried}. Wrote {arguments.output}")


def audit_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_file(parser)
    add_json(parser)


def audit(arguments: argparse.Namespace) -> int:
    made = read_plan_file(arguments.plan)
    report = audit_plan(made.to_dict())
    if arguments.json:
        print_json({"passed": report.passed} | asdict(report), estimated=is_estimated(made))
    elif report.passed:
        pairs = " and every pair of them" if report.double_faults else ""
        failures = counted(report.risks, "single failure")
        say(f"Passed: {counted(report.demands, 'demand')} under {failures}{pairs}.")
        if report.sampled_from:
            say(f"That is a sample: the network is too large to try all {report.sampled_from:,}.")
    else:
        say("Failed. Do not rely on this plan:")
        for finding in report.findings:
            say(f"  {finding}")
    return 0 if report.passed else 1
