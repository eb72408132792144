"""The forms that launch an analysis of a plan."""

from dataclasses import asdict, fields
from typing import Any

from django import forms
from django.contrib.auth.models import User

from simulations.engine.failures.reliability import Reliability
from simulations.engine.network import Network
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.engine.tuning import usual_module
from simulations.formats.rates_file import read_rates
from simulations.models import Run
from simulations.runs import launching
from simulations.storage import store

from .base import Form, amount, count
from .upload import sources_of

_FEW_ROUTERS = 100


class AnalysisForm(Form):
    def start_from(self, latest: Run | None, network: Network, strategy: str = "") -> None:
        """Offer the values of the last such analysis, or the defaults."""
        raise NotImplementedError

    def launch(self, user: User, run: Run, strategy: str) -> Run:
        raise NotImplementedError


def tidy(values: dict[str, Any]) -> dict[str, Any]:
    return {k: f"{v:.12g}" if isinstance(v, float) else v for k, v in values.items()}


class SweepForm(AnalysisForm):
    depth = forms.TypedChoiceField(
        label="Try",
        coerce=int,
        choices=[(2, "every single and double failure"), (1, "every single failure")],
    )
    sequences = count("Random sequences of five", required=True, max_value=launching.MAX_SEQUENCES)

    def start_from(self, latest: Run | None, network: Network, strategy: str = "") -> None:
        usual = {"depth": 2, "sequences": 500}
        if strategy in ROUTED_STRATEGIES:
            # Routers converge anew after each fault, which a large network makes slow.
            usual = {"depth": 1, "sequences": 500 if len(network.nodes) <= _FEW_ROUTERS else 20}
        self.initial = latest.parameters if latest else usual

    def launch(self, user: User, run: Run, strategy: str) -> Run:
        return launching.sweep(user, run, strategy, **self.cleaned_data)


class AvailabilityForm(AnalysisForm):
    target = amount("Target (%)", required=True, max_value=100)
    km_per_cut = amount("Km of cable per cut a year", required=True)
    cable_mttr_hours = amount("Cable MTTR (h)", required=True)
    node_mtbf_hours = amount("Node MTBF (h)", required=True)
    node_mttr_hours = amount("Node MTTR (h)", required=True)
    default_km = amount("Unknown length (km)", required=True)
    srlg_share = amount("SRLG stretch (% of link)", required=True, max_value=100)
    rates = forms.FileField(label="Own MTBF and MTTR (CSV)", required=False)

    def start_from(self, latest: Run | None, network: Network, strategy: str = "") -> None:
        figures = latest.parameters["reliability"] if latest else asdict(Reliability())
        target = latest.parameters["target"] if latest else 0.9999
        self.initial = tidy(
            figures | {"target": 100 * target, "srlg_share": 100 * figures["srlg_share"]}
        )

    def launch(self, user: User, run: Run, strategy: str) -> Run:
        given, network = self.cleaned_data, store.network_of(run.version)
        figures = {figure.name: given[figure.name] for figure in fields(Reliability)[:-1]}
        figures["srlg_share"] /= 100
        if given["rates"]:
            figures["given"] = read_rates(sources_of([given["rates"]])[0], network)
        target = round(given["target"] / 100, 14)
        return launching.availability(user, run, strategy, Reliability(**figures), target)


class PurchasesForm(AnalysisForm):
    module = amount("Module size", required=True)

    def start_from(self, latest: Run | None, network: Network, strategy: str = "") -> None:
        self.fields["module"].label = f"Module size ({network.unit})"
        usual = {"module": usual_module(network)}
        self.initial = tidy(latest.parameters if latest else usual)

    def launch(self, user: User, run: Run, strategy: str) -> Run:
        return launching.purchases(user, run, strategy, self.cleaned_data["module"])
