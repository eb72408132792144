"""The facts about a run that several parts of a report draw on, each worked out once."""

from collections.abc import Sequence
from functools import cached_property
from math import nan

from simulations.engine.errors import InputError
from simulations.engine.failures import FailureModel, failure_model
from simulations.engine.failures.sweep import Case, Stress
from simulations.engine.metrics import METRICS
from simulations.engine.plan import AnyPlan
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.engine.tally import Estimate
from simulations.engine.weak_spots import WeakSpots, find_weak_spots

from .command import comparison_command
from .plan import PlanFacts
from .report import AnyReport, Report

PASSED, SAMPLED, FAILED, NOT_AUDITED = "passed", "passed on a sample", "FAILED", "not audited"


class RunFacts:
    """The facts that come from plans."""

    def __init__(
        self,
        report: AnyReport,
        ranking: list[str],
        shown: str,
        command: list[str],
        *,
        own_settings: Sequence[tuple[str, str]] = (),
        subject: str = "Protection report",
    ) -> None:
        """`shown` is what a plan is called in a sentence. `command` repeats the run.

        `own_settings` are those that the experiment does not hold, as labelled lines.
        """
        self.report = report
        self.network = report.network
        self.unit = report.network.unit
        self.title = report.title or f"{subject}: {report.network.name}"
        self.ranking, self.shown, self.command = ranking, shown, command
        self.own_settings = own_settings
        # `in` on a lazy mapping would load the plan.
        stored = set(report.plans)
        self.planned = [name for name in self.ranking if name in stored]
        self.routed = [name for name in self.ranking if name in ROUTED_STRATEGIES]
        self.is_deduced = report.experiment.traffic.is_estimated_on(self.network)
        self._plan: AnyPlan | None = None
        self._model: FailureModel | None = None
        self._facts: dict[str, PlanFacts] = {}

    def plan(self, strategy: str) -> AnyPlan:
        """Plans can be large, so only the latest is held."""
        if self._plan is None or self._plan.strategy != strategy:
            self._plan, self._model = self.report.plans[strategy], None
        return self._plan

    def model(self, strategy: str) -> FailureModel:
        plan = self.plan(strategy)
        self._model = self._model or failure_model(plan)
        return self._model

    def facts(self, strategy: str) -> PlanFacts:
        if strategy not in self._facts:
            self._facts[strategy] = PlanFacts.of(self.model(strategy))
        return self._facts[strategy]

    @property
    def featured(self) -> list[str]:
        """The plans that the PDF goes into: today's, else the best routed one; then the best."""
        today = self.report.experiment.today or next(iter(self.routed), None)
        return [name for name in dict.fromkeys([today, *self.planned[:1]]) if name in self.planned]

    def named(self, strategy: str) -> str:
        return f"{strategy} (today)" if strategy == self.report.experiment.today else strategy

    def audit(self, strategy: str) -> str:
        found = self.report.audits.get(strategy)
        if found is None:
            return NOT_AUDITED
        return FAILED if not found.passed else SAMPLED if found.sampled_from else PASSED

    def with_audit(self, result: str) -> list[str]:
        return [name for name in self.ranking if self.audit(name) == result]

    def double_failures(self, strategy: str) -> list[Case]:
        """Those that were given without utilizations have NaN for them."""
        cases = (
            given if isinstance(given, Case) else Case(given, Stress(nan, nan, nan, -1, nan))
            for given in self.report.double_failures.get(strategy, ())
        )
        return [case for case in cases if len(case.scenario.risks) == 2]

    @cached_property
    def weak_spots(self) -> WeakSpots:
        return find_weak_spots(self.network)


class ComparisonFacts(RunFacts):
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
