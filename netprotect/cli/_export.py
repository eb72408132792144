"""`export`."""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from simulations.engine.audit import audit_plan
from simulations.engine.errors import InputError
from simulations.engine.network import Network
from simulations.engine.plan import PLAN_FORMAT, ROUTED_PLAN_FORMAT
from simulations.engine.runner import require_passed
from simulations.engine.wording import counted
from simulations.export import (
    METRIC_DIALECTS,
    TUNNEL_DIALECTS,
    Export,
    Igp,
    TunnelOptions,
    export_metrics,
    export_tunnels,
)
from simulations.formats import Source, load_json, read_files

from ._output import (
    add_json,
    check_output,
    listed,
    print_json,
    say,
    say_wrapped,
    warn,
    write_output,
)
from ._plans import read_plan_file

_FOR_METRICS, _FOR_TUNNELS = ("igp", "level", "area"), ("unit", "loopback", "first_tunnel")


def export_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("plan", metavar="PLAN", help="a plan file; for metrics, a network file will do")
    add("--to", required=True, choices=list(TUNNEL_DIALECTS | METRIC_DIALECTS))
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="made if it is not there")
    add("--instance", help="IOS XR's IGP process, or OpenConfig's network instance")
    add_json(parser)
    add = parser.add_argument_group(f"metrics, for {', '.join(METRIC_DIALECTS)}").add_argument
    add("--baseline", metavar="FILE", help="the network or plan as it runs now")
    add("--igp", choices=("isis", "ospf"))
    add("--level", type=int, choices=(1, 2), help="of IS-IS")
    add("--area", help="of OSPF")
    add = parser.add_argument_group(f"tunnels, for {', '.join(TUNNEL_DIALECTS)}").add_argument
    add("--unit", help="of a plan that states none, such as Gb/s")
    add("--loopback", metavar="NAME", help="whose address IOS XR's tunnels borrow")
    default = TunnelOptions.first_tunnel
    add("--first-tunnel", type=int, metavar="N", help=f"IOS XR's first number (default: {default})")


def export(arguments: argparse.Namespace) -> None:
    made = _metrics(arguments) if arguments.baseline else _tunnels(arguments)
    folder: Path = arguments.output
    texts = {folder / name: text for name, text in made.contents()}
    _prepare(list(texts), [arguments.plan, arguments.baseline])
    for path, text in texts.items():
        write_output(path, text.encode())
    paths, count = list(map(str, texts)), len(made.files)
    notes = [*made.notes, *_left_over(list(texts))]
    if arguments.json:
        print_json({"files": paths[:count], "rollback": paths[count:], "notes": notes})
        return
    say(f"Wrote {counted(count, 'file')} to {folder}: {listed([f.name for f in made.files])}")
    say(f"Their rollbacks are in {Path(paths[-1]).parent}.")
    for note in notes:
        say_wrapped(f"- {note}")


def _metrics(arguments: argparse.Namespace) -> Export:
    _refuse(arguments, _FOR_TUNNELS, "is for tunnels, but --baseline asks for metrics")
    if arguments.to not in METRIC_DIALECTS:
        raise InputError(f"--to: metrics are written for {', '.join(METRIC_DIALECTS)}")
    if not arguments.igp:
        raise InputError("--igp: say whether the routers run isis or ospf")
    igp = Igp(arguments.igp, arguments.level, arguments.area, arguments.instance)
    if igp.instance and arguments.to != "iosxr":
        raise InputError("--instance: only IOS XR's metrics are written for a named process")
    before = _network_in(arguments.baseline)
    return export_metrics(before, _network_in(arguments.plan), arguments.to, igp)


def _network_in(name: str) -> Network:
    if _is_plan(name):
        return read_plan_file(Path(name)).network
    reading = read_files([name])
    for warning in reading.warnings:
        warn(warning)
    return reading.network


def _is_plan(name: str) -> bool:
    with suppress(InputError):
        document = load_json(Source.from_path(Path(name)))
        formats = (PLAN_FORMAT, ROUTED_PLAN_FORMAT)
        return isinstance(document, dict) and document.get("format") in formats
    return False


def _tunnels(arguments: argparse.Namespace) -> Export:
    _refuse(arguments, _FOR_METRICS, "is for metrics: add --baseline with the network as it is now")
    if arguments.to not in TUNNEL_DIALECTS:
        raise InputError(f"--to: {arguments.to} has no RSVP-TE; for its metrics, add --baseline")
    given = {name: getattr(arguments, name) for name in (*_FOR_TUNNELS, "instance")}
    options = TunnelOptions(**{name: value for name, value in given.items() if value is not None})
    try:
        plan = read_plan_file(Path(arguments.plan))
    except InputError as error:
        hint = "" if _is_plan(arguments.plan) else ". For a network's metrics, add --baseline"
        raise InputError(f"{error}{hint}") from None
    if plan.scope != "routed":
        require_passed(plan.strategy, audit_plan(plan.to_dict()))
    return export_tunnels(plan, arguments.to, options)


def _refuse(arguments: argparse.Namespace, flags: tuple[str, ...], why: str) -> None:
    for name in flags:
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} {why}")


def _prepare(paths: list[Path], inputs: list[str | None]) -> None:
    """Before any file is written, so that a refusal leaves no half of an export."""
    for folder in dict.fromkeys(path.parent for path in paths):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from error
    for path in paths:
        check_output(path, inputs=[name for name in inputs if name])


def _left_over(written: list[Path]) -> Iterator[str]:
    folder, suffix = written[0].parent, written[0].suffix
    if others := sorted(path.name for path in set(folder.glob(f"*{suffix}")) - set(written)):
        yield f"These were in {folder} already, and are no part of this export: {listed(others)}."
