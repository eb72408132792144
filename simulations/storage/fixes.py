"""What a run of the kind `fix` was asked and has found, and saving its metrics."""

from django.contrib.auth.models import User

from ..engine.errors import InputError
from ..engine.network import Network
from ..engine.tuning import Options, Tuning, TuningRules
from ..models import Run, Version
from . import store


def rules_of(run: Run) -> TuningRules:
    return TuningRules(**run.parameters["rules"])


def is_found(run: Run) -> bool:
    return run.kind == Run.Kind.FIX and run.state == Run.State.DONE


def found_by(run: Run) -> tuple[Tuning, Options]:
    findings = store.findings_of(run)
    return Tuning.from_dict(findings), Options.from_dict(findings["options"])


def as_planned(run: Run, network: Network) -> Network:
    """With the metrics that the run's plans have: only a fix changes them."""
    return found_by(run)[0].applied_to(network) if is_found(run) else network


def save(user: User, run: Run) -> Version:
    """The tuned metrics, as a new version of the network. A second call gives the same one."""
    if not is_found(run) or not found_by(run)[0].changes:
        raise InputError(f"run {run.pk} has no tuned metrics to save")
    before, tuned = run.version, as_planned(run, store.network_of(run.version))
    note = f"Version {before.number} with the metrics of fix {run.pk}, by {user}."
    return store.save_once(run, tuned, note)
