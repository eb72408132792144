"""The forms that ask for configuration. They change nothing, so they are sent in the address."""

from collections.abc import Mapping
from typing import Any

from django import forms

from simulations.engine.network import Network
from simulations.export import (
    METRIC_DIALECTS,
    TUNNEL_DIALECTS,
    Export,
    Igp,
    TunnelOptions,
    export_metrics,
    units_to_choose_from,
)

from .base import Form, count


def _word(label: str, **more: Any) -> forms.CharField:
    widget = forms.TextInput({"size": 14})
    return forms.CharField(label=label, required=False, empty_value=None, widget=widget, **more)


class ConfigurationForm(Form):
    def shown_when(self) -> Mapping[str, list[str]]:
        """For a field that is not always asked: the values of `to`, or of `to` and `igp`."""
        raise NotImplementedError


class MetricsForm(ConfigurationForm):
    to = forms.ChoiceField(
        label="Routers", choices=[(name, each.title) for name, each in METRIC_DIALECTS.items()]
    )
    igp = forms.ChoiceField(label="IGP", choices=[("isis", "IS-IS"), ("ospf", "OSPF")])
    level = forms.TypedChoiceField(
        label="Level",
        required=False,
        coerce=int,
        empty_value=None,
        choices=[("", "Not stated"), (1, "1"), (2, "2")],
    )
    area = _word("Area")
    instance = _word("Process name")

    def shown_when(self) -> Mapping[str, list[str]]:
        when: dict[str, list[str]] = {"level": [], "area": [], "instance": []}
        for to, dialect in METRIC_DIALECTS.items():
            for igp, needed in dialect.needs.items():
                for name in {*needed, *["level"] * (igp == "isis")}:
                    when[name].append(f"{to} {igp}")
        return when

    def export(self, before: Network, after: Network) -> Export:
        given = self.cleaned_data
        chosen = f"{given['to']} {given['igp']}"
        places = {name: given[name] for name, when in self.shown_when().items() if chosen in when}
        return export_metrics(before, after, given["to"], Igp(given["igp"], **places))


class TunnelsForm(ConfigurationForm):
    to = forms.ChoiceField(
        label="Routers", choices=[(name, each.title) for name, each in TUNNEL_DIALECTS.items()]
    )
    loopback = _word("Loopback interface")
    first_tunnel = count("First tunnel number", min_value=0)
    instance = _word("Network instance")

    def __init__(self, asked: Mapping[str, Any], network: Network) -> None:
        usual = {"first_tunnel": TunnelOptions.first_tunnel, "instance": TunnelOptions.instance}
        super().__init__({"to": next(iter(TUNNEL_DIALECTS)), **usual, **asked})
        if units := units_to_choose_from(network):
            self.fields["unit"] = forms.TypedChoiceField(
                label="Bandwidths are in",
                required=False,
                empty_value=None,
                choices=[("", "Not stated"), *((unit, unit) for unit in units)],
            )

    def shown_when(self) -> Mapping[str, list[str]]:
        return {"loopback": ["iosxr"], "first_tunnel": ["iosxr"], "instance": ["openconfig"]}

    def options(self) -> TunnelOptions:
        to, when = self.cleaned_data["to"], self.shown_when()
        given = {
            name: value
            for name, value in self.cleaned_data.items()
            if name != "to" and value is not None and to in when.get(name, [to])
        }
        return TunnelOptions(**given)
