"""The form that launches a comparison."""

from dataclasses import asdict, fields
from typing import Any, ClassVar

from django import forms

from simulations.engine import limits
from simulations.engine.experiment import Experiment
from simulations.engine.network import PROTECTION_CLASSES, Network
from simulations.engine.planning import OPTIMIZABLE
from simulations.engine.settings import TIMINGS, Settings
from simulations.engine.strategies import ROUTED_STRATEGIES, STRATEGIES, Strategy
from simulations.engine.traffic import Traffic
from simulations.engine.wording import counted
from simulations.runs.defaults import FAST_REROUTE_MS, default_experiment, generated_traffic

from .base import Form, amount, count, switch

_OWN = "own"
_OFFERED: dict[str, Strategy] = {**ROUTED_STRATEGIES, **STRATEGIES}
_ADVANCED = {
    "Protection": "risks shortfall max_backup_hops max_backup_km nearest_merge operative_bypasses",
    "Capacity": "capacity pooling protection_share unlimited_primaries",
    "Trials": "seed symmetric offered_load max_rejections faults sample_every",
    "Assumed for times and delays": " ".join(TIMINGS),
}
_RECOVERY_TIMES = {str(FAST_REROUTE_MS): "50 ms", "1000": "1 s", "": "Any time"}


class RunForm(Form):
    today = forms.ChoiceField(
        label="What do the routers run today?",
        help_text="It is always compared, and the verdict says what a change would gain.",
        required=False,
        choices=[
            *((name, f"{s.title} ({name})") for name, s in _OFFERED.items()),
            ("", "Nothing yet, or something else"),
        ],
    )
    strategies = forms.MultipleChoiceField(
        choices=[(name, name) for name in _OFFERED], required=False
    )
    pattern = forms.ChoiceField(label="Traffic")
    demands = count("Demands", max_value=limits.MAX_DEMANDS)
    least = amount("Least bandwidth")
    most = amount("Most bandwidth")
    scale = amount("Scale", "A factor on every demand's bandwidth.", required=True)
    shuffle = switch("Offer them in a new order in each trial", "The first keeps the file's order.")
    trials = count(
        "Trials", "More trials narrow the intervals.", required=True, max_value=limits.MAX_TRIALS
    )

    risks = forms.MultipleChoiceField(
        label="Protect against",
        choices=[("link", "Links"), ("node", "Nodes"), ("srlg", "SRLGs")],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one kind of failure."},
    )
    shortfall = forms.ChoiceField(
        label="A demand that cannot be fully protected",
        choices=[
            ("degrade", "is carried with what protection there is"),
            ("reject", "is rejected"),
        ],
    )
    capacity = amount("Set every link to", "Blank keeps the network's capacities.")
    pooling = forms.ChoiceField(
        label="Capacity is pooled",
        choices=[
            ("per-direction", "per direction"),
            ("per-link", "per link, both directions together"),
        ],
    )
    protection_share = amount("Set aside for backups (%)", "Blank keeps one pool.", max_value=100)
    unlimited_primaries = switch("Unlimited primaries", "The whole capacity is for backups.")
    symmetric = switch("Symmetric demands", "Every demand also flows back.")
    max_backup_hops = count("Longest backup (hops)", "Only the lean strategies keep to it.")
    max_backup_km = amount("Longest backup (km)", "Only the lean strategies keep to it.")
    nearest_merge = switch("Nearest merge point", "A detour rejoins at the first node that it can.")
    operative_bypasses = switch("Operative bypasses", "Reserve only for traffic that gets there.")
    offered_load = amount(
        "Offered load (erlangs)",
        "Demands arrive at random, and leave again. Blocking is counted after three times this "
        "many have arrived, so offer more than that.",
    )
    max_rejections = count("Stop at rejection number", "Blank offers every demand.")
    faults = count("Random faults after each trial", "Counts what each class loses.")
    sample_every = count("Demands between curve points", "Blank gives about sixty points.")
    seed = count("Seed", "The same seed gives the same numbers.", required=True, min_value=0)

    field_of_place: ClassVar = {"bandwidth": "least", "class shares": "share_up"}

    def __init__(self, data: Any, network: Network, start_from: Experiment) -> None:
        super().__init__(data, initial=_values_of(start_from, generated_traffic(network)))
        noun = "estimated demand" if network.estimated else "demand"
        own = (
            [(_OWN, f"The network's own {counted(len(network.demands), noun)}")]
            if network.demands
            else []
        )
        self.fields["pattern"] = forms.ChoiceField(
            label="Traffic",
            choices=[
                *own,
                ("uniform", "Generated, between any two nodes alike"),
                ("gravity", "Generated, more between the larger nodes"),
            ],
        )
        for name in ("least", "most", "capacity"):
            self.fields[name].label = f"{self.fields[name].label} ({network.unit})"
        for name in PROTECTION_CLASSES:
            self.fields[f"share_{name}"] = amount(name)
        for name, title in TIMINGS.items():
            self.fields[name] = amount(title)
        asked = str(self.initial["max_recovery_ms"])
        other = {} if asked in _RECOVERY_TIMES else {asked: f"{asked} ms"}
        self.fields["max_recovery_ms"] = forms.TypedChoiceField(
            label="How soon must traffic be back?",
            help_text="Slower strategies are shown, but not recommended.",
            required=False,
            coerce=float,
            empty_value=None,
            choices=list((_RECOVERY_TIMES | other).items()),
            widget=forms.RadioSelect,
        )

    def ticked(self) -> dict[str, list[Strategy]]:
        """By family."""
        return self._families(ticked=True)

    def unticked(self) -> dict[str, list[Strategy]]:
        return self._families(ticked=False)

    def _families(self, ticked: bool) -> dict[str, list[Strategy]]:
        chosen = {self["today"].value(), *(self["strategies"].value() or ())}
        found: dict[str, list[Strategy]] = {}
        for name, strategy in _OFFERED.items():
            if (name in chosen) == ticked:
                found.setdefault(strategy.family, []).append(strategy)
        return found

    def advanced(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (title, [self[name] for name in names.split()]) for title, names in _ADVANCED.items()
        ]

    def share_fields(self) -> list[forms.BoundField]:
        return [self[f"share_{name}"] for name in PROTECTION_CLASSES]

    def clean(self) -> None:
        if self.cleaned_data.get("strategies") == [] and not self.cleaned_data.get("today"):
            self.add_error("strategies", "Choose at least one strategy.")
        if self.cleaned_data.get("pattern") != _OWN:
            for name in ("demands", "least", "most"):
                if name not in self.errors and self.cleaned_data[name] is None:
                    self.add_error(name, "Generated traffic needs this.")

    def experiment(self) -> Experiment:
        given = dict(self.cleaned_data)
        given["today"] = given.get("today") or None
        shares = {name: given.get(f"share_{name}") for name in PROTECTION_CLASSES}
        if any(share is not None for share in shares.values()):
            given["class_shares"] = {name: share or 0 for name, share in shares.items()}
        if given.get("protection_share") is not None:
            given["protection_share"] = round(given["protection_share"] / 100, 12)
        if given["pattern"] == _OWN:
            del given["pattern"], given["demands"]
        else:
            given |= {"bandwidth": (given["least"], given["most"]), "shuffle": False}
        traffic, settings = Traffic(**_for(Traffic, given)), Settings(**_for(Settings, given))
        return Experiment(**_for(Experiment, given), traffic=traffic, settings=settings)


class OptimizeForm(RunForm):
    strategy = forms.ChoiceField(
        label="Strategy",
        choices=[(name, f"{name}: {STRATEGIES[name].title}") for name in OPTIMIZABLE],
    )
    time_limit = amount(
        "Time limit (s)", "The best plan by then is kept.", required=True, initial=60
    )

    def __init__(self, data: Any, network: Network) -> None:
        super().__init__(data, network, default_experiment(network))
        kept = "strategy time_limit risks shortfall pattern demands least most scale capacity seed"
        self.fields = {name: self.fields[name] for name in kept.split()}

    def experiment(self) -> Experiment:
        self.cleaned_data |= {"strategies": (self.cleaned_data["strategy"],), "trials": 1}
        return super().experiment()


def _for(kind: type, given: dict[str, Any]) -> dict[str, Any]:
    return {f.name: given[f.name] for f in fields(kind) if given.get(f.name) is not None}


def _values_of(experiment: Experiment, suggested: Traffic) -> dict[str, Any]:
    traffic, share = experiment.traffic, experiment.settings.protection_share
    least, most = traffic.bandwidth or suggested.bandwidth or (None, None)
    values = asdict(experiment) | asdict(traffic) | asdict(experiment.settings)
    values |= {f"share_{name}": weight for name, weight in (traffic.class_shares or {}).items()}
    values |= {
        "pattern": traffic.pattern if traffic.demands else _OWN,
        "demands": traffic.demands or suggested.demands,
        "least": least,
        "most": most,
        "today": experiment.today or "",
        "max_recovery_ms": experiment.max_recovery_ms or "",
        "faults": experiment.faults or None,
        "protection_share": share and round(100 * share, 10),
    }
    return {k: int(v) if isinstance(v, float) and v.is_integer() else v for k, v in values.items()}
