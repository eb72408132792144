"""The facts about a run that several parts of a report draw on, each worked out once."""

from collections.abc import Iterator
from functools import cached_property
from math import fsum
from typing import NamedTuple

from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.failures.sweep import Scenario, Sweep, sweep
from simulations.engine.metrics import METRICS
from simulations.engine.plan import Parts, Plan
from simulations.engine.tally import Estimate
from simulations.engine.weak_spots import WeakSpots, find_weak_spots

from .command import comparison_command
from .report import PlannerReport, Report

PASSED, FAILED, NOT_AUDITED = "passed", "FAILED", "not audited"


class Outcome(NamedTuple):
    """What one plan comes to. It is small, so it is kept when the plan is not."""

    carried: int
    exposed: int
    """The carried demands that some single failure cuts."""
    reserved: Parts
    """Added up over all directions."""
    failures: Sweep

    @property
    def worst(self) -> Scenario | None:
        return next((found for found in self.failures.scenarios() if found.lost), None)


class Run:
    """The facts that come from plans."""

    def __init__(
        self, report: Report | PlannerReport, ranking: list[str], shown: str, command: list[str]
    ) -> None:
        """`shown` is what a plan is called in a sentence. `command` repeats the run."""
        self.report = report
        self.network = report.network
        self.unit = report.network.unit
        self.title = report.title or f"Protection report: {report.network.name}"
        self.ranking, self.shown, self.command = ranking, shown, command
        # `in` on a lazy mapping would load the plan.
        stored = set(report.plans)
        self.planned = [name for name in self.ranking if name in stored]
        self._latest: Plan | None = None
        self._outcomes: dict[str, Outcome] = {}

    def plan(self, strategy: str) -> Plan:
        """Plans can be large, so only the latest is held."""
        if self._latest is None or self._latest.strategy != strategy:
            self._latest = self.report.plans[strategy]
        return self._latest

    def outcome(self, strategy: str) -> Outcome:
        if strategy not in self._outcomes:
            plan = self.plan(strategy)
            directions = [way for link in plan.links for way in (link.forward, link.reverse)]
            self._outcomes[strategy] = Outcome(
                carried=sum(bool(demand.primary) for demand in plan.demands),
                exposed=sum(bool(demand.primary and demand.exposed) for demand in plan.demands),
                reserved=Parts(*map(fsum, zip(*directions, strict=True))),
                failures=sweep(Recovery(plan)),
            )
        return self._outcomes[strategy]

    def audit(self, strategy: str) -> str:
        found = self.report.audits.get(strategy)
        return NOT_AUDITED if found is None else PASSED if found.passed else FAILED

    def with_audit(self, result: str) -> list[str]:
        return [name for name in self.ranking if self.audit(name) == result]

    def double_failures(self, strategy: str) -> Iterator[Scenario]:
        given = self.report.double_failures.get(strategy, ())
        return (scenario for scenario in given if len(scenario.risks) == 2)

    @cached_property
    def weak_spots(self) -> WeakSpots:
        return find_weak_spots(self.network)


class ComparisonRun(Run):
    """With the means over the trials."""

    report: Report

    def __init__(self, report: Report) -> None:
        if not report.comparison.tallies:
            raise InputError("report: no trial has finished yet")
        command = comparison_command(report.experiment, report.file_name)
        super().__init__(report, report.comparison.ranking(), "the first trial", command)

    def final(self, strategy: str, metric: str) -> Estimate | None:
        return self.report.comparison.tallies[strategy].final(metric)

    def heading(self, metric: str) -> str:
        unit = self.report.comparison.unit_of(metric)
        return f"{METRICS[metric].title} ({unit})" if unit else METRICS[metric].title

    @cached_property
    def metrics(self) -> list[str]:
        """Those that apply to at least one strategy."""
        return [m for m in METRICS if any(self.final(name, m) for name in self.ranking)]

    @cached_property
    def trials(self) -> str:
        """How many finished. In a run that was cut short, strategies differ."""
        counts = [tally.trials for tally in self.report.comparison.tallies.values()]
        least, most = min(counts), max(counts)
        span = f"{least:,}" if least == most else f"{least:,} to {most:,}"
        return f"{span} trial{'' if most == 1 else 's'}"
