"""The lean strategies against the published ones: `python -m benchmarks.lean [--each]`."""

import argparse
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


_LOCAL, _FACILITY = _Pair("lean-local", "frbpc"), _Pair("lean-facility", "npp")
_SINGLE, _DOUBLE = _Pair("lean-path", "sh-sfp"), _Pair("lean-path", "sh-dfp")
# By study, case and pair: the metrics, each with the number of demands at which it is read.
_ON_STUDIES: dict[tuple[str, str | None, _Pair], dict[str, int | None]] = {
    ("srlg", None, _LOCAL): {"reserved": 400, "backup_hops": 400, "rrp": 1_500},
    ("classes", None, _SINGLE): {"accepted": None},
    ("classes", "sh-dfp", _DOUBLE): {"accepted": None},
    ("facility", None, _FACILITY): {"accepted": 1_000},
}
_MEASURES = (
    "Fully protected, heavy load",
    "Accepted, heavy load",
    "Backup hops, heavy load",
    "Bandwidth per demand, light load",
    "Primary hops, light load",
    "Backup hops, light load",
    "Processor time, heavy load",
)


@cache
def _load(name: str) -> Network:
    return load_example(name).network


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n{title}\n")
    _print_row(columns)
    _print_row(["---"] * len(columns))


def _print_studies() -> None:
    columns = ("Study", "Metric", "Lean", "Published", "Ratio")
    _print_head("On the studies, each at its own number of trials", columns)
    for (study, case_name, pair), metrics in _ON_STUDIES.items():
        cases = STUDIES[study].cases(_load, strategies=pair)
        case = next(case for case in cases if case.name == case_name)
        rows = STUDIES[study].rows({case_name: compare(case.network, case.experiment)})
        means = {(row.strategy, row.metric, row.at): row.mean for row in rows}
        for metric, at in metrics.items():
            ours, theirs = (means[name, metric, at] for name in pair)
            _print_row(
                (
                    study,
                    metric if at is None else f"{metric} at {at:,}",
                    f"{pair.lean} {format_number(ours)}",
                    f"{pair.published} {format_number(theirs)}",
                    f"{ours / theirs:.3f}",
                )
            )


def _mean(estimate: Estimate | None) -> float:
    assert estimate is not None
    return estimate.mean


def _figures(simulator: Simulator, strategy: str) -> tuple[float, ...]:
    """One for each of _MEASURES."""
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


def _written(measure: str, ratio: float) -> str:
    return f"{ratio:.1f}x" if measure == _MEASURES[-1] else f"{ratio - 1:+.1%}"


def _summary(measure: str, ratios: Sequence[float]) -> str:
    mean, least, most = (_written(measure, of(ratios)) for of in (geometric_mean, min, max))
    return f"{mean} ({least} to {most})"


def _print_held_out(*, each: bool) -> None:
    pairs = (_LOCAL, _SINGLE, _DOUBLE, _FACILITY)
    found = {
        f"`{pair.lean}` on `{pair.published}`": [_ratios(name, pair) for name in _HELD_OUT]
        for pair in pairs
    }
    _print_head("On other networks: the geometric mean, and the range", ("Measure", *found))
    for place, measure in enumerate(_MEASURES):
        columns = ([ratios[place] for ratios in by_network] for by_network in found.values())
        _print_row((measure, *(_summary(measure, column) for column in columns)))
    for title, by_network in found.items() if each else ():
        _print_head(title, ("Network", *_MEASURES))
        for name, ratios in zip(_HELD_OUT, by_network, strict=True):
            _print_row((name, *map(_written, _MEASURES, ratios)))


def main(*, each: bool = False) -> None:
    warm_up(("lean-path", "lean-local"))
    _print_studies()
    _print_held_out(each=each)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", action="store_true", help="also print every network's figures")
    main(each=parser.parse_args().each)
