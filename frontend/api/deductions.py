from ninja import Router, Status
from pydantic import BaseModel

from simulations.runs import launching

from .. import access
from ..access import Right, SignedIn
from .runs import _NO_OTHER_FIELDS, RunOut, _described

router = Router(tags=["deductions"])


class DeductionIn(BaseModel):
    model_config = _NO_OTHER_FIELDS
    version: int | None = None


@router.post("/networks/{int:key}/deductions", response={201: RunOut})
def start_deduction(request: SignedIn, key: int, asked: DeductionIn) -> Status[RunOut]:
    """Deduce demands from the network's counters. Its results are those of `deduce --json`."""
    version = access.version_for(request.user, key, asked.version, Right.EDIT)
    return Status(201, _described(launching.deduce(request.user, version)))
