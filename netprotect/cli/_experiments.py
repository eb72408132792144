"""The arguments that describe an experiment."""

import argparse
import textwrap
from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from simulations.engine.errors import InputError
from simulations.engine.experiment import DEFAULT_TRIALS, Experiment
from simulations.engine.network import Network
from simulations.engine.risks import RISK_KINDS, can_fail
from simulations.engine.settings import POOLINGS, SHORTFALLS, TIMINGS, Settings
from simulations.engine.strategies import ALL_STRATEGIES, STRATEGIES
from simulations.engine.traffic import (
    PATTERNS,
    Traffic,
    suggest_bandwidth,
    suggest_demand_count,
)

from ._output import warn, warn_of_estimates
from ._reading import add_files, read_network


def names(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip() for name in text.split(","))))


def _range(text: str) -> tuple[float, float]:
    least, _, most = text.partition(":")
    try:
        return float(least), float(most or least)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write it as 1:10 or as 2.5, not {text!r}") from None


def _shares(text: str) -> dict[str, float]:
    try:
        return {name: float(share) for name, share in (part.split("=") for part in names(text))}
    except ValueError:
        raise argparse.ArgumentTypeError(f"write it as up=1,sh-sfp=3, not {text!r}") from None


def add_experiment(
    parser: argparse.ArgumentParser, strategies: Collection[str] = ALL_STRATEGIES
) -> None:
    add_files(parser)
    parser.epilog = "strategies:\n" + "\n".join(
        textwrap.fill(s.summary, 80, initial_indent=f"  {name:17}", subsequent_indent=" " * 19)
        for name, s in ALL_STRATEGIES.items()
        if name in strategies
    )
    add = parser.add_argument_group("traffic").add_argument
    add("--demands", type=int, metavar="N", help="generate N (default: the file's own, in order)")
    add("--seed", type=int, default=1, help="(default: 1)")
    add("--bandwidth", type=_range, metavar="LEAST:MOST", help="of a generated demand")
    add("--pattern", choices=PATTERNS, help="of generated demands (default: uniform)")
    add("--scale", type=float, metavar="F", help="multiply every demand's bandwidth by F")
    add("--shuffle", action="store_true", help="offer the file's demands in a new order each trial")
    add("--class-shares", type=_shares, metavar="CLASS=W,...", help="for mixed (default: equal)")
    add("--offered-load", type=float, metavar="ERLANGS", help="demands arrive at random, and leave")
    add("--max-rejections", type=int, metavar="N", help="end a trial at its Nth rejection")
    add = parser.add_argument_group("rules").add_argument
    add("--capacity", type=float, metavar="C", help="set every link, in each direction")
    add("--risks", type=names, metavar="KINDS", help=f"(default: {','.join(RISK_KINDS)})")
    add("--shortfall", choices=SHORTFALLS, help="for what cannot be protected (default: degrade)")
    add("--symmetric", action="store_true", help="every demand also flows back")
    add("--pooling", choices=POOLINGS, help="(default: per-direction)")
    add("--protection-share", type=float, metavar="F", help="set this fraction aside for backups")
    add("--unlimited-primaries", action="store_true", help="the whole capacity is for backups")
    add(
        "--nearest-merge", action="store_true", help="a detour merges at the first node that it can"
    )
    add(
        "--operative-bypasses", action="store_true", help="reserve only for traffic that gets there"
    )
    add("--max-backup-hops", type=int, metavar="N", help="for the lean strategies only")
    add("--max-backup-km", type=float, metavar="KM", help="for the lean strategies only")
    add("--faults", type=int, metavar="N", help="after each trial, count what N random faults lose")
    add("--sample-every", type=int, metavar="N", help="demands between the points of a curve")
    add = parser.add_argument_group("estimates of time and delay").add_argument
    for name, title in TIMINGS.items():
        help_ = f"{title[0].lower()}{title[1:]}; default: {getattr(Settings, name):g}"
        add(f"--{name.replace('_', '-')}", type=float, metavar="N", help=help_)


def read_experiment(
    arguments: argparse.Namespace, strategies: tuple[str, ...], *, may_generate: bool = False
) -> tuple[Network, Experiment, tuple[str, ...]]:
    """Also gives what was assumed. With `may_generate`, a network without demands gets some."""
    traffic = Traffic(**_given(arguments, Traffic))
    given = _given(arguments, Experiment)
    given.update(strategies=strategies, traffic=traffic)
    experiment = Experiment(**given, settings=Settings(**_given(arguments, Settings)))
    reading, files = read_network(arguments), ", ".join(arguments.files)
    network = reading.network
    as_run = experiment.applied_to(network)
    if experiment.settings.max_backup_hops or experiment.settings.max_backup_km:
        for name in experiment.strategies:
            if name in STRATEGIES and not STRATEGIES[name].limits_length:
                warn(
                    f"{name} does not limit the length of its backups; only the lean strategies do"
                )
    for note in experiment.notes(network):
        warn(note)
    warn_of_estimates(traffic.is_estimated_on(network))
    if not network.links:
        raise InputError(f"{files}: there are no links to carry traffic")
    experiment.check_on(as_run)
    if not can_fail(network, experiment.settings.risks):
        warn("the network has no risk of these kinds, so `protected` means nothing here")
    if traffic.demands is None and not network.demands:
        count = suggest_demand_count(as_run)
        deduce = "get them from its counters with `netprotect deduce`"
        if not may_generate:
            advice = deduce if network.has_counters else "add a file of them"
            raise InputError(
                f"{files}: there are no demands; {advice}, "
                f"or generate some with --demands N (try {count})"
            )
        advice = "set with --demands" + f", or {deduce}" * network.has_counters
        warn(f"{files}: there are no demands, so {count:,} are generated; {advice}")
        traffic = replace(traffic, demands=count)
    if traffic.demands is None and (arguments.bandwidth or arguments.pattern):
        raise InputError("--bandwidth and --pattern describe generated demands: add --demands N")
    if traffic.demands and not traffic.bandwidth:
        least, most = suggest_bandwidth(as_run)
        warn(f"generated demands are {least:g} to {most:g} {network.unit}; set with --bandwidth")
        traffic = replace(traffic, bandwidth=(least, most))
    is_random = traffic.demands or traffic.shuffle or traffic.offered_load or experiment.faults
    trials = given.get(
        "trials", DEFAULT_TRIALS if is_random or "mixed" in experiment.strategies else 1
    )
    return network, replace(experiment, traffic=traffic, trials=trials), reading.warnings


def _given(arguments: argparse.Namespace, kind: type) -> dict[str, Any]:
    """Flags are named after the fields that they set."""
    values = {field.name: getattr(arguments, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}
