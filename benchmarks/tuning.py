"""Tuned metrics against their lower bound, and against reserved tunnels.

`python -m benchmarks.tuning [TABLE...] [--only NETWORK] [--changes five|any]` runs some of it.
"""

import argparse
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from math import dist

from simulations.engine.experiment import Experiment
from simulations.engine.geography import link_lengths
from simulations.engine.network import Demand, Network
from simulations.engine.plan import AnyPlan
from simulations.engine.runner import make_plan
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic, draw_demands
from simulations.engine.tuning import TuningRules, tune
from simulations.formats import load_example

# The search's constants were chosen on these, `backbone` and `gabriel/200/0`, and on no others.
_DEVELOPED_ON = ("polska", "nobel-us", "nobel-eu", "janos-us", "cost266", "germany50")
_HELD_OUT = ("nobel-germany", "geant", "norway", "india35", "giul39", "pioro40")
_LARGE = "gabriel/200/1"
_LINKS, _LINKS_AND_NODES = ("link",), ("link", "node")
_TABLES = {
    "igp": ("igp", _LINKS, _DEVELOPED_ON),
    "igp-held-out": ("igp", _LINKS, _HELD_OUT),
    "igp-large": ("igp", _LINKS, (_LARGE,)),
    "ti-lfa": ("ti-lfa", _LINKS_AND_NODES, _DEVELOPED_ON),
    "ti-lfa-held-out": ("ti-lfa", _LINKS_AND_NODES, _HELD_OUT),
}
_CHANGES = {"five": 5, "any": None}
_COLUMNS = (
    *("Network", "Allowed", "Before / bound", "After / bound", "Changes", "Seconds", "Moves/s"),
    *("lean-local / before, after: total capacity", "The same with equal links"),
)


@cache
def _network(name: str) -> Network:
    """Metrics by length, demands both ways, and equal links that could each carry them all."""
    network = load_example(name if "/" in name else f"sndlib/{name}").network
    places = {node.id: (node.x or 0, node.y or 0) for node in network.nodes}
    links = tuple(
        replace(link, metric=max(round(km or dist(places[link.source], places[link.target])), 1))
        for link, km in zip(network.links, link_lengths(network), strict=True)
    )
    demands = network.demands or _generated(network)
    back = (Demand(f"{d.id} back", d.target, d.source, d.bandwidth) for d in demands)
    network = replace(network, links=links, demands=(*demands, *back))
    return network.with_capacity(network.total_demand)


def _generated(network: Network) -> tuple[Demand, ...]:
    drawn = draw_demands(network, Traffic(demands=10_000, bandwidth=(1, 10)), 1, 0)
    rows = zip(drawn.source, drawn.target, drawn.bandwidth.tolist(), strict=True)
    nodes = network.nodes
    return tuple(Demand(f"d{n}", nodes[s].id, nodes[t].id, b) for n, (s, t, b) in enumerate(rows))


def _print_row(cells: Iterable[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _needs(plan: AnyPlan) -> list[float]:
    """By direction."""
    return [sum(side[:3]) for link in plan.links for side in (link.forward, link.reverse)]


def _least_equal_capacity(network: Network, asked: Experiment, enough: float) -> float:
    """With which every demand is fully protected, by bisection to half a percent."""

    def suffices(capacity: float) -> bool:
        plan = Simulator(network.with_capacity(capacity), asked).plan(asked.strategies[0])
        return all(demand.status == "protected" for demand in plan.demands)

    too_little = 0.0
    while enough > 1.005 * too_little:
        middle = (enough + too_little) / 2
        too_little, enough = (too_little, middle) if suffices(middle) else (middle, enough)
    audited = make_plan(network.with_capacity(enough), asked)
    assert all(demand.status == "protected" for demand in audited.demands)
    return enough


def _against_lean_local(network: Network, routed: Experiment, tuned: Network) -> list[str]:
    """What it needs over what the routed strategy does: in all, and with every link alike."""
    reserved = replace(routed, strategies=("lean-local",))
    total = sum(_needs(make_plan(network, reserved)))
    equal = _least_equal_capacity(network, reserved, network.total_demand)
    needs = [_needs(make_plan(each, routed)) for each in (network, tuned)]
    return [
        ", ".join(f"{total / sum(each):.2f}" for each in needs),
        ", ".join(f"{equal / max(each):.2f}" for each in needs),
    ]


def _row(name: str, asked: Experiment, changes: str, seconds: float) -> list[str]:
    network, rules = _network(name), TuningRules(max_changes=_CHANGES[changes], time_limit=seconds)
    found = tune(network, asked, rules, timer=time.process_time)
    tuned = found.applied_to(network)
    is_compared = found.strategy == "ti-lfa" and changes == "any"
    return [
        *(name + " (bound cut short)" * (not found.is_bound_exact), changes),
        *(f"{worst / found.lower_bound:.3f}" for worst in (found.before, found.after)),
        *(str(len(found.changes)), f"{found.seconds:.0f}", f"{found.moves / found.seconds:,.0f}"),
        *(_against_lean_local(network, asked, tuned) if is_compared else ["", ""]),
    ]


def main(
    tables: Iterable[str] = _TABLES,
    only: Sequence[str] = (),
    changes: Sequence[str] = tuple(_CHANGES),
    seconds: float = 60,
) -> None:
    for table in tables:
        strategy, risks, names = _TABLES[table]
        asked = Experiment(strategies=(strategy,), settings=Settings(risks=risks), trials=1)
        print(f"\n{table}, {' and '.join(risks)} failures\n")
        _print_row(_COLUMNS)
        _print_row(["---"] * len(_COLUMNS))
        for name, allowed in product(names, changes):
            if name in only or not only:
                _print_row(_row(name, asked, allowed, seconds))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tuning")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(_TABLES))
    parser.add_argument("--only", action="append", default=[], metavar="NETWORK")
    parser.add_argument("--changes", action="append", choices=_CHANGES)
    parser.add_argument("--seconds", type=float, default=60, help="of this process's own time")
    given = parser.parse_args()
    if unknown := set(given.tables) - set(_TABLES):
        parser.error(f"there is no table {unknown.pop()!r}")
    main(given.tables or _TABLES, given.only, given.changes or tuple(_CHANGES), given.seconds)
