"""The form that launches the search for a fix."""

from typing import Any, ClassVar

from django import forms

from simulations.engine.experiment import Experiment
from simulations.engine.network import Network
from simulations.engine.strategies import ROUTED_STRATEGIES, STRATEGIES
from simulations.engine.tuning import DEFAULT_RESERVED, TuningRules, usual_module
from simulations.runs.defaults import default_experiment

from .base import amount, count
from .run import RunForm

USUAL_CHANGES, USUAL_SECONDS = 5, 30
_KEPT = (
    "strategy risks max_changes min_metric max_metric pinned max_delay_growth time_limit "
    "reserved module pattern demands least most scale seed"
)


class FixForm(RunForm):
    strategy = forms.ChoiceField(
        label="What do the routers run today?",
        choices=[(name, f"{s.title} ({name})") for name, s in ROUTED_STRATEGIES.items()],
    )
    max_changes = count("Most metrics to change", "Blank allows any number.", initial=USUAL_CHANGES)
    time_limit = amount(
        "Time limit (s)", "It stops sooner if it can.", required=True, initial=USUAL_SECONDS
    )
    min_metric = count("Least new metric", required=True)
    max_metric = count("Largest new metric", required=True)
    max_delay_growth = amount(
        "A demand's delay may grow by (%)", "With nothing failed. Blank sets no limit."
    )
    pinned = forms.CharField(
        label="Links that keep their metrics",
        help_text="Their ids, one to a line or with commas between them.",
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    reserved = forms.ChoiceField(
        label="Reserved tunnels, placed by",
        choices=[(name, f"{s.title} ({name})") for name, s in STRATEGIES.items()],
        initial=DEFAULT_RESERVED,
    )
    module = amount("Capacity is bought in modules of", required=True)

    field_of_place: ClassVar = {"bandwidth": "least"}

    def __init__(self, data: Any, network: Network, strategy: str) -> None:
        super().__init__(data, network, default_experiment(network))
        self._network = network
        self.fields = {name: self.fields[name] for name in _KEPT.split()}
        self.fields["risks"].label = "Failures to try"
        self.fields["seed"].help_text = "For the search, and for generated traffic."
        self.fields["module"].label = f"{self.fields['module'].label} ({network.unit})"
        least, most = TuningRules().range_on(network)
        self.initial = {
            **self.initial,
            "strategy": strategy,
            "min_metric": least,
            "max_metric": most,
        }
        self.initial["module"] = f"{usual_module(network):.12g}"

    def clean_pinned(self) -> tuple[str, ...]:
        """An id may itself hold a comma."""
        known, lines = self._network.link_index, self.cleaned_data["pinned"].splitlines()
        parts = ([line] if line in known else line.split(",") for line in map(str.strip, lines))
        return tuple(filter(None, (name.strip() for names in parts for name in names)))

    def experiment(self) -> Experiment:
        self.cleaned_data |= {"strategies": (self.cleaned_data["strategy"],), "trials": 1}
        self.cleaned_data["today"] = self.cleaned_data["strategy"]
        return super().experiment()

    def rules(self) -> TuningRules:
        given = {name: self.cleaned_data[name] for name in TuningRules.__dataclass_fields__}
        if given["max_delay_growth"] is not None:
            given["max_delay_growth"] = round(given["max_delay_growth"] / 100, 12)
        return TuningRules(**given)
