"""What a run of the kind `deduction` has found, and saving its demands."""

from typing import Any

from django.contrib.auth.models import User

from ..engine.errors import InputError
from ..formats import network_from_dict
from ..models import Run, Version
from . import store


def summary_of(run: Run) -> dict[str, Any]:
    """As `deduce --json` gives it. It is empty until the run is done."""

    def load() -> dict[str, Any]:
        return {key: value for key, value in store.findings_of(run).items() if key != "network"}

    if run.state != Run.State.DONE:
        return {}
    key, size = ("deduction", run.pk, run.created), store.footprint_of(run.version)
    return store.kept(run.version, key, size, load)


def save(user: User, run: Run) -> Version:
    """The demands, as a new version of the network. A second call gives the same one."""
    if run.kind != Run.Kind.DEDUCTION or run.state != Run.State.DONE:
        raise InputError(f"run {run.pk} has no deduced demands to save")
    note = f"Version {run.version.number} with the demands deduced in run {run.pk}, by {user}."
    return store.save_once(run, network_from_dict(store.findings_of(run)["network"]), note)
