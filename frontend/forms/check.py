"""The form that launches a check."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.text import Truncator

from simulations.engine.check import Criteria, experiment_for
from simulations.engine.risks import KIND_WORDS, RISK_KINDS, describe_risks, kind_of, links_by_risk
from simulations.engine.strategies import ROUTED_STRATEGIES, STRATEGIES
from simulations.models import Run, Version
from simulations.runs import launching
from simulations.storage import checks, store

from .analyses import tidy
from .base import Form, amount

_KINDS = {"link": "Links", "node": "Nodes", "srlg": "SRLGs"}


class CheckForm(Form):
    strategy = forms.ChoiceField(
        label="What do the routers run?",
        choices=[
            (name, f"{strategy.title} ({name})")
            for name, strategy in {**ROUTED_STRATEGIES, **STRATEGIES}.items()
        ],
    )
    max_utilization = amount("No link may pass (%)", required=True, initial=100)
    scale = amount("Scale", "A factor on every demand's bandwidth.", required=True, initial=1)
    risks = forms.MultipleChoiceField(
        label="Failures to try",
        choices=list(_KINDS.items()),
        initial=RISK_KINDS,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one kind of failure."},
    )

    def __init__(self, data: Any, version: Version, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self._version, network = version, store.network_of(version)
        self._versions = {str(each.number): each for each in version.network.versions.all()}
        titles = {
            number: f"Version {number}: {Truncator(each.note).chars(60)}"
            for number, each in self._versions.items()
        }
        self.fields["baseline"] = forms.ChoiceField(
            label="Fail only on what is worse than in",
            help_text="Nothing is taken out of it. The same version shows what a window adds.",
            required=False,
            choices=[("", "No baseline: fail on anything"), *titles.items()],
        )
        groups: dict[str, list[tuple[str, str]]] = {}
        for risk in (risk for risk, links in links_by_risk(network).items() if links):
            name = describe_risks(network, [risk]).removeprefix(f"{KIND_WORDS[kind_of(risk)]} ")
            groups.setdefault(_KINDS[kind_of(risk)], []).append((risk, name))
        self.fields["down"] = forms.MultipleChoiceField(
            label="Take out first",
            help_text="Hold Ctrl or ⌘ to choose several, or to take a choice back.",
            required=False,
            choices=list(groups.items()),
            widget=forms.SelectMultiple({"size": 14}),
        )

    def launch(self, user: User) -> Run:
        given = self.cleaned_data
        limit = round(given["max_utilization"] / 100, 12)
        return launching.check(
            user,
            self._version,
            experiment_for(given["strategy"], given["risks"], given["scale"]),
            Criteria(max_utilization=limit, down=given["down"]),
            self._versions.get(given["baseline"]),
        )


def values_of(run: Run) -> dict[str, Any]:
    """For a form that starts from an earlier check."""
    experiment, criteria = store.experiment_of(run), checks.criteria_of(run)
    baseline = checks.baseline_of(run)
    is_own = baseline and baseline.network_id == run.version.network_id
    values = {
        "strategy": experiment.strategies[0],
        "risks": experiment.settings.risks,
        "scale": experiment.traffic.scale,
        "max_utilization": 100 * criteria.max_utilization,
        "down": criteria.down,
        "baseline": baseline.number if baseline and is_own else "",
    }
    return tidy(values)
