from dataclasses import fields, replace
from typing import Annotated, Any, Literal, get_type_hints

from django.http import HttpResponse, HttpResponseBase
from ninja import Router, Schema, Status
from pydantic import BaseModel, ConfigDict, Field, create_model

from simulations.engine.experiment import Experiment
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.models import Run
from simulations.runs import jobs, launching, scenarios
from simulations.runs.defaults import default_experiment
from simulations.storage import deductions, store

from .. import access
from ..access import Right, SignedIn
from ..presenters import runs
from ..presenters.analyses import has_stress, sweep_cases
from ..presenters.repairs import repairs_of
from ..views.downloads import plan_response, report_response

router = Router(tags=["runs"])
_NO_OTHER_FIELDS = ConfigDict(extra="forbid")


def _schema_of(kind: type) -> Any:
    """The fields of one of the engine's classes. A misspelt one is refused, not ignored."""
    hints = get_type_hints(kind)
    declared: dict[str, Any] = {
        field.name: (hints[field.name], field.default) for field in fields(kind)
    }
    return create_model(kind.__name__, __config__=_NO_OTHER_FIELDS, **declared)


_TrafficIn, _SettingsIn = _schema_of(Traffic), _schema_of(Settings)


class ComparisonIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    version: int | None = None
    strategies: list[str] | None = None
    traffic: _TrafficIn | None = None  # type: ignore[valid-type]
    settings: _SettingsIn | None = None  # type: ignore[valid-type]
    trials: int | None = None
    seed: int | None = None
    capacity: float | None = None
    faults: int | None = None
    sample_every: int | None = None
    today: str | None = None
    max_recovery_ms: float | None = None


class FailuresIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    strategy: str
    risks: Annotated[list[str], Field(min_length=1, max_length=scenarios.MAX_EVENTS)]


class SweepIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    strategy: str
    depth: Literal[1, 2] = 1


class RunOut(Schema):
    id: int
    network: int
    version: int
    kind: str
    state: Literal["queued", "running", "done", "failed", "cancelled"]
    message: str
    progress: float
    plans: list[str]
    """The strategies whose plan is ready and has passed the audit."""


class ComparisonOut(RunOut):
    notes: list[str]
    """What was asked for, or is stated in the network, that some strategy does not heed."""


def _described(run: Run) -> RunOut:
    status = runs.status(run)
    return RunOut(
        id=run.pk,
        network=run.version.network_id,
        version=run.version.number,
        kind=run.kind,
        state=status["state"],
        message=run.message,
        progress=status["progress"],
        plans=list(store.audits_of(run)),
    )


@router.post("/networks/{int:key}/runs", response={201: ComparisonOut})
def start_comparison(request: SignedIn, key: int, asked: ComparisonIn) -> Status[ComparisonOut]:
    """Start a comparison. What is left out is as on the form, which suits the network."""
    version = access.version_for(request.user, key, asked.version, Right.EDIT)
    given = asked.model_dump(exclude_none=True, exclude={"version"})
    for name, kind in (("traffic", Traffic), ("settings", Settings)):
        if name in given:
            given[name] = kind(**given[name])
    network = store.network_of(version)
    experiment: Experiment = replace(default_experiment(network), **given)
    run = _described(launching.compare(request.user, version, experiment))
    return Status(201, ComparisonOut(**run.model_dump(), notes=experiment.notes(network)))


@router.get("/runs/{int:key}", response=RunOut)
def run_status(request: SignedIn, key: int) -> RunOut:
    """A run's state, and its progress from 0 to 1."""
    return _described(access.run_for(request.user, key))


@router.post("/runs/{int:key}/cancel", response=RunOut)
def cancel_run(request: SignedIn, key: int) -> RunOut:
    """Stop a run. The trials that were finished are kept."""
    jobs.cancel(access.run_for(request.user, key, Right.EDIT))
    return _described(access.run_for(request.user, key))


@router.get("/runs/{int:key}/results", response=dict[str, Any])
def run_results(request: SignedIn, key: int, curves: bool = False) -> dict[str, Any]:
    """A comparison's `rows` so far, as `compare --json` gives them, or a sweep's `scenarios`."""
    run = access.run_for(request.user, key)
    return _marked(run, _results(run, curves))


def _marked(run: Run, results: dict[str, Any]) -> dict[str, Any]:
    return results | {"estimated": True} if results and store.is_estimated(run) else results


def _results(run: Run, curves: bool) -> dict[str, Any]:
    if run.kind == Run.Kind.DEDUCTION:
        return deductions.summary_of(run)
    if run.kind == Run.Kind.COMPARISON:
        return {"rows": [row._asdict() for row in store.comparison_of(run).rows(curves=curves)]}
    findings = store.findings_of(run) or {}
    if run.kind != Run.Kind.SWEEP or not findings:
        return dict(findings)
    depths = range(1, 1 + run.parameters["depth"])
    cases = (case for depth in depths for case in sweep_cases(findings, depth))
    is_whole = has_stress(findings)
    return {"scenarios": [c.to_dict() if is_whole else c.scenario._asdict() for c in cases]}


@router.get("/runs/{int:key}/plans/{slug:strategy}")
def download_plan(request: SignedIn, key: int, strategy: str) -> HttpResponseBase:
    """A strategy's first trial, as a `netprotect-plan` or `netprotect-routed-plan` document."""
    return plan_response(access.run_for(request.user, key), strategy)


@router.post("/runs/{int:key}/failures", response=dict[str, Any])
def apply_failures(request: SignedIn, key: int, asked: FailuresIn) -> dict[str, Any]:
    """The outcomes after each failure in turn, as `fail --json` gives them. Stores nothing."""
    run = access.run_for(request.user, key)
    launching.check_plan(run, asked.strategy)
    steps = store.recovery_of(run, asked.strategy).steps_as_dicts(asked.risks)
    return _marked(run, {"steps": steps})


@router.get("/runs/{int:key}/repairs/{slug:strategy}", response=dict[str, Any])
def list_repairs(request: SignedIn, key: int, strategy: str, destination: str) -> dict[str, Any]:
    """Every router's repairs towards one node, as `repairs --json` gives them."""
    found = repairs_of(access.run_for(request.user, key), strategy).towards(destination)
    return {"repairs": [repair._asdict() for repair in found]}


@router.post("/runs/{int:key}/sweeps", response={201: RunOut})
def start_sweep(request: SignedIn, key: int, asked: SweepIn) -> Status[RunOut]:
    """Try every single, or double, failure. The sweep is a run of its own."""
    run = access.run_for(request.user, key, Right.EDIT)
    return Status(
        201, _described(launching.sweep(request.user, run, asked.strategy, asked.depth, 500))
    )


@router.get("/runs/{int:key}/report.{slug:extension}")
def download_report(
    request: SignedIn, key: int, extension: Literal["pdf", "xlsx", "csv", "zip"]
) -> HttpResponse:
    """The report on a comparison, a run of the planner or what to buy, once it is done."""
    return report_response(access.run_for(request.user, key), extension)
