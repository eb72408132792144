"""What declares a study."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..comparison import Comparison, Row
from ..experiment import Experiment
from ..network import Network

Loader = Callable[[str], Network]
"""Gives the example network of a name."""
Figure = tuple[str, str, str | None, int | None]
"""A row's strategy, metric, case and `at`."""


class Case(NamedTuple):
    """One ordinary run."""

    name: str | None
    network: Network
    experiment: Experiment


class Recipe(NamedTuple):
    name: str | None
    example: str
    adapt: Callable[[Network], Network]
    experiment: Experiment
    is_mix: bool = False
    """It is about the classes within one strategy, so another cannot take that one's place."""
    on_request: bool = False
    """It is not the paper's, and runs only when its strategies are asked for."""


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str
    title: str
    citation: str
    stand_in: str
    """A sentence that names our network and the paper's."""
    curves: tuple[str, ...] = ()
    """The metrics to draw against the demands offered."""
    finals: tuple[str, ...] = ()
    """The metrics to list as they stand at the end."""
    paper: Mapping[Figure, float] = field(default_factory=dict)
    findings: tuple[str, ...]
    """What the paper reports, in words: two of them give most results only as drawings."""
    recipes: tuple[Recipe, ...]

    def cases(
        self, load: Loader, trials: int | None = None, strategies: Sequence[str] | None = None
    ) -> list[Case]:
        """`strategies` replace the study's own. A mix runs only if its own are among them."""
        cases = []
        for name, example, adapt, experiment, is_mix, on_request in self.recipes:
            if on_request and strategies is None:
                continue
            if trials is not None:
                experiment = replace(experiment, trials=trials)
            if strategies is not None and not is_mix:
                experiment = replace(experiment, strategies=tuple(strategies))
            if strategies is None or set(experiment.strategies) <= set(strategies):
                cases.append(Case(name, adapt(load(example)), experiment))
        return cases

    def rows(self, comparisons: Mapping[str | None, Comparison]) -> list[Row]:
        """The results of the cases that have run, by name, with `paper` filled in."""
        return [
            row._replace(paper=self.paper.get((row.strategy, row.metric, row.case, row.at)))
            for case, comparison in comparisons.items()
            for row in self._rows_of(case, comparison)
        ]

    def _rows_of(self, case: str | None, comparison: Comparison) -> Iterator[Row]:
        finals = [metric for metric in self.finals if metric not in self.curves]
        for row in (
            *comparison.metric_rows(self.curves, curves=True),
            *comparison.metric_rows(finals),
        ):
            yield row._replace(case=case)
        for row in comparison.fault_rows():
            yield row._replace(strategy=row.case or row.strategy, case=case)


def plain(network: Network, name: str, capacity: float) -> Network:
    """The bare topology: one capacity, a hop metric, and no SRLGs or demands."""
    links = (
        replace(link, metric=1, reverse_metric=None, srlgs=(), no_risk=False)
        for link in network.with_capacity(capacity).links
    )
    return Network(name, network.nodes, tuple(links))
