"""The lean strategies against the published ones: `python -m benchmarks.lean`."""

import time
from collections.abc import Iterable, Sequence
from functools import cache
from statistics import geometric_mean
from typing import NamedTuple

from simulations.engine.experiment import Batch, Experiment
from simulations.engine.figures import format_number
from simulations.engine.network import Network
from simulations.engine.runner import compare, require_passed, warm_up
from simulations.engine.simulator import Simulator
from simulations.engine.studies import STUDIES
from simulations.engine.studies._study import plain
from simulations.engine.tally import Estimate
from simulations.engine.traffic import Traffic, suggest_demand_count
from simulations.formats import load_example

# The constants were chosen on germany50, norway, us20, cost239 and janos-us, and on none of these.
_HELD_OUT = (
    "abilene",
    "polska",
    "nobel-us",
    "atlanta",
    "newyork",
    "nobel-germany",
    "geant",
    "france",
    "nobel-eu",
    "india35",
    "cost266",
    "pioro40",
    "ta2",
)
_CAPACITY = 200
_TRIALS = 10
# As multiples of the number of demands that suits a network.
_LIGHT_LOAD, _HEAVY_LOAD = 0.5, 2.5


class _Pair(NamedTuple):
    lean: str
    published: str


class _Target(NamedTuple):
    metric: str
    at: int | None
    least: float = 0
    most: float = float("inf")


_LOCAL, _FACILITY = _Pair("lean-local", "frbpc"), _Pair("lean-facility", "npp")
_SINGLE, _DOUBLE = _Pair("lean-path", "sh-sfp"), _Pair("lean-path", "sh-dfp")
_TARGETS = {
    ("srlg", None, _LOCAL): (
        _Target("reserved", 400, most=0.7),
        _Target("backup_hops", 400, most=1.25),
        _Target("rrp", 1_500, most=0.5),
    ),
    ("classes", None, _SINGLE): (_Target("accepted", None, least=1.12),),
    ("classes", "sh-dfp", _DOUBLE): (_Target("accepted", None, least=1),),
    ("facility", None, _FACILITY): (_Target("accepted", 1_000, least=1.02),),
}


@cache
def _load(name: str) -> Network:
    return load_example(name).network


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n{title}\n")
    _print_row(columns)
    _print_row(["---"] * len(columns))


def _print_targets() -> None:
    columns = ("Study", "Metric", "Lean", "Published", "Ratio", "Target", "Met")
    _print_head("Targets, at each study's own number of trials", columns)
    for (study, case_name, pair), targets in _TARGETS.items():
        cases = STUDIES[study].cases(_load, strategies=pair)
        case = next(case for case in cases if case.name == case_name)
        rows = STUDIES[study].rows({case_name: compare(case.network, case.experiment)})
        means = {(row.strategy, row.metric, row.at): row.mean for row in rows}
        for metric, at, least, most in targets:
            ours, theirs = (means[name, metric, at] for name in pair)
            _print_row(
                (
                    study,
                    metric if at is None else f"{metric} at {at:,}",
                    f"{pair.lean} {format_number(ours)}",
                    f"{pair.published} {format_number(theirs)}",
                    f"{ours / theirs:.3f}",
                    f"over {least:.2f}" if least else f"at most {most:.2f}",
                    "yes" if least < ours / theirs <= most else "NO",
                )
            )


def _mean(estimate: Estimate | None) -> float:
    assert estimate is not None
    return estimate.mean


def _figures(simulator: Simulator, strategy: str) -> tuple[float, ...]:
    """Three figures under heavy load, three under light load, and the seconds taken."""
    audit = simulator.run(Batch(strategy, 0, 1)).audit
    assert audit is not None
    require_passed(strategy, audit)
    began = time.process_time()
    tally = simulator.run(Batch(strategy, 1, _TRIALS)).tally
    seconds = time.process_time() - began
    heavy = (_mean(tally.final(metric)) for metric in ("protected", "accepted", "backup_hops"))
    usage, primary, carried, backup_hops = (
        _mean(tally.curves[metric].estimates()[0])
        for metric in ("usage", "link_primary", "accepted_bandwidth", "backup_hops")
    )
    # In proportion to the primaries' mean hops, which is enough for a ratio.
    return (*heavy, usage, primary / carried, backup_hops, seconds)


def _ratios(name: str, pair: _Pair) -> list[float]:
    network = plain(_load(f"sndlib/{name}"), name, _CAPACITY)
    suited = suggest_demand_count(network)
    traffic = Traffic(
        demands=round(_HEAVY_LOAD * suited),
        bandwidth=(1, 10),
        class_shares={"sh-dfp": 1} if pair == _DOUBLE else None,
    )
    experiment = Experiment(
        strategies=pair, traffic=traffic, sample_every=round(_LIGHT_LOAD * suited)
    )
    simulator = Simulator(network, experiment)
    ours, theirs = (_figures(simulator, strategy) for strategy in pair)
    return [one / other if one != other else 1 for one, other in zip(ours, theirs, strict=True)]


def _print_ratios(label: str, ratios: Sequence[float]) -> None:
    *changes, slower = ratios
    _print_row((label, *(f"{ratio - 1:+.1%}" for ratio in changes), f"{slower:.1f}x"))


def _print_held_out(pair: _Pair) -> None:
    columns = (
        "Network",
        "Protected",
        "Accepted",
        "Backup, heavy",
        "Bandwidth",
        "Primary",
        "Backup, light",
        "Time",
    )
    _print_head(f"{pair.lean} against {pair.published}", columns)
    found = []
    for name in _HELD_OUT:
        found.append(_ratios(name, pair))
        _print_ratios(name, found[-1])
    _print_ratios("Geometric mean", [geometric_mean(column) for column in zip(*found, strict=True)])


def main() -> None:
    warm_up(("lean-path", "lean-local"))
    _print_targets()
    for pair in (_LOCAL, _SINGLE, _DOUBLE, _FACILITY):
        _print_held_out(pair)


if __name__ == "__main__":
    main()
