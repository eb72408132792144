"""Measures the capacity planner and what to buy: `python -m benchmarks.planner [TABLE...]`."""

import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from time import perf_counter
from typing import NamedTuple

from simulations.engine.experiment import Experiment
from simulations.engine.planning import Progress, optimize, warm_planner, what_to_buy
from simulations.engine.risks import RISK_KINDS
from simulations.engine.runner import warm_up
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

Row = tuple[str, ...]
LINKS = ("link",)


class Case(NamedTuple):
    example: str
    strategy: str
    risks: tuple[str, ...] = RISK_KINDS
    demands: int | None = None
    """How many to generate; None takes the network's own."""
    capacity: float | None = None

    def experiment(self) -> Experiment:
        return Experiment(
            strategies=(self.strategy,),
            traffic=Traffic(demands=self.demands, bandwidth=(1, 10)),
            settings=Settings(risks=self.risks),
            capacity=self.capacity,
        )

    def cells(self) -> Row:
        return self.example.removeprefix("sndlib/"), f"`{self.strategy}`"


def _planner_cases() -> Iterator[tuple[Case, int]]:
    """Each with its time limit."""
    for name in ("polska", "nobel-germany", "nobel-eu", "germany50"):
        yield Case(f"sndlib/{name}", "sh-sfp", LINKS), 60
    for name in ("nobel-us", "janos-us"):
        yield Case(f"sndlib/{name}", "sh-sfp", LINKS), 15
    yield Case("sndlib/cost266", "sh-sfp"), 15
    for name in ("polska", "nobel-eu", "germany50", "brain"):
        yield Case(f"sndlib/{name}", "frbpc"), 15
    for strategy in ("sh-sfp", "frbpc"):
        yield Case("gabriel/500/0", strategy, demands=5_000, capacity=1e5), 60


def optimizing() -> Iterator[Row]:
    yield (
        *("Network", "Strategy", "Risks", "Demands", "Spare", "Saved", "Gap"),
        *("Seconds", "Longest silence"),
    )
    warm_planner()
    for case, limit in _planner_cases():
        seen: list[Progress] = []
        network = load_example(case.example).network
        result = optimize(network, case.experiment(), time_limit=limit, on_progress=seen.append)
        yield (
            *case.cells(),
            "link" if case.risks == LINKS else "all",
            f"{len(result.plan.demands):,}",
            f"{result.spare:,.0f}",
            f"{1 - result.spare / result.shortest_spare:.1%}",
            f"{result.gap:.2%}",
            f"{result.seconds:.1f} of {limit}",
            f"{max(later.seconds - earlier.seconds for earlier, later in pairwise(seen)):.1f} s",
        )


def buying() -> Iterator[Row]:
    yield (
        *("Network", "Strategy", "Capacity", "Module", "Demands short", "Links to upgrade"),
        *("Modules", "Growth", "New links", "Seconds"),
    )
    for case, module in (
        (Case("sndlib/abilene", "sh-sfp", capacity=500_000), 100_000),
        (Case("sndlib/germany50", "frbpc", capacity=100), 40),
        (Case("sndlib/germany50", "npp", capacity=100), 40),
        (Case("gabriel/500/0", "sh-sfp", demands=5_000, capacity=400), 100),
    ):
        network = load_example(case.example).network
        warm_up((case.strategy,))
        started = perf_counter()
        bought = what_to_buy(network, case.experiment(), case.strategy, module=module)
        yield (
            *case.cells(),
            f"{case.capacity:,}",
            f"{module:,}",
            f"{bought.short_now:,} of {bought.demands:,}",
            f"{len(bought.upgrades):,}",
            f"{sum(upgrade.modules for upgrade in bought.upgrades):,}",
            f"{bought.growth.factor:.3f}",
            f"{len(bought.new_links)}",
            f"{perf_counter() - started:.1f}",
        )


TABLES: dict[str, Callable[[], Iterator[Row]]] = {
    table.__name__: table for table in (optimizing, buying)
}


def main(names: list[str] | None = None) -> None:
    for name in names or TABLES:
        if name not in TABLES:
            sys.exit(f"{name!r} is not one of {', '.join(TABLES)}")
        print(f"\n{name}\n")
        for number, row in enumerate(TABLES[name]()):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|" + " --- |" * len(row))


if __name__ == "__main__":
    main(sys.argv[1:])
