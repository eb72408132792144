"""What a report is made from."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from simulations.engine.audit import AuditReport
from simulations.engine.comparison import Comparison
from simulations.engine.experiment import Experiment
from simulations.engine.failures.sweep import Case, Scenario
from simulations.engine.network import Network
from simulations.engine.plan import AnyPlan, Plan

from .table import Table

# A report on a comparison should not have to load the solver.
if TYPE_CHECKING:
    from simulations.engine.planning import Optimization, Purchases
    from simulations.engine.tuning import Options, Tuning, TuningRules

ASSUMED = "Assumed in reading"


@dataclass(frozen=True, kw_only=True)
class _Surroundings:
    title: str = ""
    date: datetime.date | None = None
    double_failures: Mapping[str, Sequence[Scenario | Case]] = field(default_factory=dict)
    """By strategy, the worst first."""
    extra_tables: Sequence[Table] = ()
    file_name: str | Sequence[str] = "NETWORK-FILE"
    """The network, as the command that repeats the run should name it."""
    assumptions: Sequence[str] = ()
    """What was assumed in reading the network's files."""

    def __post_init__(self) -> None:
        # Rows from a generator would be missing from every output but the first.
        kept = tuple(replace(table, rows=tuple(table.rows)) for table in self.extra_tables)
        object.__setattr__(self, "extra_tables", kept)

    @property
    def _further_tables(self) -> list[Table]:
        assumed = Table(ASSUMED, ["Assumption"], [(text,) for text in self.assumptions])
        return [*self.extra_tables, *([assumed] if self.assumptions else [])]


@dataclass(frozen=True)
class Report(_Surroundings):
    """On a comparison."""

    network: Network
    """As the trials saw it."""
    experiment: Experiment
    comparison: Comparison
    plans: Mapping[str, AnyPlan]
    """Each strategy's first trial. An output looks up only those that it shows."""
    audits: Mapping[str, AuditReport]
    version: str


@dataclass(frozen=True)
class PlannerReport(_Surroundings):
    """On what the capacity planner found."""

    experiment: Experiment
    optimization: "Optimization"
    time_limit: float
    version: str

    @property
    def network(self) -> Network:
        return self.optimization.plan.network

    @property
    def plans(self) -> Mapping[str, Plan]:
        return {self.optimization.plan.strategy: self.optimization.plan}

    @property
    def audits(self) -> Mapping[str, AuditReport]:
        return {self.optimization.plan.strategy: self.optimization.audit}


class _OnOnePlan:
    plan: AnyPlan
    audit: AuditReport

    @property
    def network(self) -> Network:
        return self.plan.network

    @property
    def plans(self) -> Mapping[str, AnyPlan]:
        return {self.plan.strategy: self.plan}

    @property
    def audits(self) -> Mapping[str, AuditReport]:
        return {self.plan.strategy: self.audit}


@dataclass(frozen=True)
class PurchaseReport(_Surroundings, _OnOnePlan):
    """On what to buy for one strategy."""

    experiment: Experiment
    purchases: "Purchases"
    plan: AnyPlan
    """That strategy's first trial on the network as it is, before anything is bought."""
    audit: AuditReport
    version: str


@dataclass(frozen=True)
class FixReport(_Surroundings, _OnOnePlan):
    """On tuned metrics, and the other options beside them."""

    experiment: Experiment
    rules: "TuningRules"
    tuning: "Tuning"
    options: "Options"
    plan_before: AnyPlan
    plan: AnyPlan
    """With the tuned metrics."""
    audit: AuditReport
    version: str


AnyReport = Report | PlannerReport | PurchaseReport | FixReport
