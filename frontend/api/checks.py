from ninja import Router, Status
from pydantic import BaseModel

from simulations.engine.check import Criteria, experiment_for
from simulations.engine.risks import RISK_KINDS
from simulations.runs import launching

from .. import access
from ..access import Right, SignedIn
from .runs import _NO_OTHER_FIELDS, RunOut, _described

router = Router(tags=["checks"])


class CheckIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    version: int | None = None
    strategy: str
    max_utilization: float = Criteria.max_utilization
    down: tuple[str, ...] = ()
    baseline: int | None = None
    baseline_network: int | None = None
    risks: tuple[str, ...] = RISK_KINDS
    scale: float = 1


@router.post("/networks/{int:key}/checks", response={201: RunOut})
def start_check(request: SignedIn, key: int, asked: CheckIn) -> Status[RunOut]:
    """Check a version. `baseline` is a version's number, of `baseline_network` if that is given."""
    version, baseline = access.version_for(request.user, key, asked.version, Right.EDIT), None
    if asked.baseline is not None or asked.baseline_network is not None:
        other = key if asked.baseline_network is None else asked.baseline_network
        baseline = access.version_for(request.user, other, asked.baseline)
    experiment = experiment_for(asked.strategy, asked.risks, asked.scale)
    criteria = Criteria(max_utilization=asked.max_utilization, down=asked.down)
    run = launching.check(request.user, version, experiment, criteria, baseline)
    return Status(201, _described(run))
