from dataclasses import replace

from ninja import Router, Schema, Status
from pydantic import BaseModel

from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.engine.tuning import DEFAULT_RESERVED, TuningRules
from simulations.models import Run
from simulations.runs import launching
from simulations.runs.defaults import default_experiment
from simulations.storage import deductions, fixes, store

from .. import access
from ..access import Right, SignedIn
from .runs import _NO_OTHER_FIELDS, RunOut, _described, _SettingsIn, _TrafficIn

router = Router(tags=["fixes"])


class FixIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    version: int | None = None
    strategy: str
    max_changes: int | None = None
    min_metric: int = TuningRules.min_metric
    max_metric: int | None = None
    pinned: list[str] | None = None
    max_delay_growth: float | None = None
    time_limit: float = TuningRules.time_limit
    reserved: str = DEFAULT_RESERVED
    module: float | None = None
    traffic: _TrafficIn | None = None
    settings: _SettingsIn | None = None
    seed: int | None = None


class SavedOut(Schema):
    network: int
    version: int


@router.post("/networks/{int:key}/fixes", response={201: RunOut})
def start_fix(request: SignedIn, key: int, asked: FixIn) -> Status[RunOut]:
    """Tune the metrics, and weigh the other options. Its results are those of `tune --json`."""
    version = access.version_for(request.user, key, asked.version, Right.EDIT)
    rules = asked.model_dump(exclude_none=True, include=set(TuningRules.__dataclass_fields__))
    given = asked.model_dump(exclude_none=True, include={"traffic", "settings", "seed"})
    for name, kind in (("traffic", Traffic), ("settings", Settings)):
        if name in given:
            given[name] = kind(**given[name])
    given |= {"strategies": (asked.strategy,), "today": asked.strategy, "trials": 1}
    experiment = replace(default_experiment(store.network_of(version)), **given)
    others = asked.reserved, asked.module
    run = launching.fix(request.user, version, experiment, TuningRules(**rules), *others)
    return Status(201, _described(run))


@router.post("/runs/{int:key}/version", response=SavedOut)
def save_version(request: SignedIn, key: int) -> SavedOut:
    """Save tuned metrics or deduced demands as a new version. Asking again gives the same one."""
    run = access.run_for(request.user, key, Right.EDIT)
    version = (deductions if run.kind == Run.Kind.DEDUCTION else fixes).save(request.user, run)
    return SavedOut(network=version.network_id, version=version.number)
