"""What it takes to repeat a run, as labelled lines."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from simulations.engine.settings import TIMINGS
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.traffic import suggest_bandwidth
from simulations.engine.wording import counted, listed

from .._facts.command import OF_TRIALS, written
from .._facts.report import Report
from .._facts.run import RunFacts
from .._facts.text import percent

_WHEN_UNSET = {"demands": "the network's own", "capacity": "each link's own"}
_LABELS = {"max_recovery_ms": "Traffic back within"}
_UNITS = {
    "demands": "generated in each trial",
    "faults": "after each trial",
    "max_recovery_ms": "ms",
    "max_rejections": "demands",
    "offered_load": "erlangs",
    "sample_every": "demands",
}


def network_in_words(run: RunFacts) -> str:
    counts = {"node": run.network.nodes, "link": run.network.links, "SRLG": run.network.srlgs}
    return ", ".join(counted(len(items), noun) for noun, items in counts.items())


def ignoring_length_limit(run: RunFacts) -> list[str]:
    settings = run.report.experiment.settings
    is_limited = settings != settings.without_length_limit()
    return [n for n in run.ranking if is_limited and not ALL_STRATEGIES[n].limits_length]


def settings_rows(run: RunFacts, *, with_command: bool = True) -> Iterator[tuple[str, str]]:
    report = run.report
    yield "Network", f"{run.network.name} ({network_in_words(run)})"
    yield from run.own_settings
    yield from _rows(run, report.experiment)
    yield "Version", f"NetProtect {report.version}"
    if report.date:
        yield "Date", report.date.isoformat()
    if with_command:
        yield "Command", " ".join(run.command)


def _rows(run: RunFacts, group: Any) -> Iterator[tuple[str, str]]:
    for field in fields(group):
        value = getattr(group, field.name)
        if is_dataclass(value):
            yield from _rows(run, value)
        elif text := _in_words(run, field.name, value):
            yield _LABELS.get(field.name, field.name.replace("_", " ").capitalize()), text


def _in_words(run: RunFacts, name: str, value: Any) -> str:
    """Empty for a setting that played no part."""
    if name in ("pattern", "bandwidth") and run.report.experiment.traffic.demands is None:
        return ""
    if name in OF_TRIALS and not isinstance(run.report, Report):
        return ""
    if name in TIMINGS:
        # They are spelt out beside the times that rest on them.
        return ""
    if name == "demands" and run.is_deduced:
        return "deduced from the network's link counters"
    if name == "bandwidth":
        return f"{written(value or suggest_bandwidth(run.network), ' to ')} {run.unit}"
    if value is None:
        return _WHEN_UNSET.get(name, "")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if name == "protection_share":
        return percent(value)
    if name in ("max_backup_hops", "max_backup_km") and (ignoring := ignoring_length_limit(run)):
        return f"{written(value, '')}, which {listed(ignoring)} did not keep to"
    unit = run.unit if name == "capacity" else _UNITS.get(name, "")
    return f"{written(value, ', ')} {unit}".strip()
