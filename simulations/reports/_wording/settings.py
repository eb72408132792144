"""What it takes to repeat a run, as labelled lines."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import suggest_bandwidth
from simulations.engine.wording import counted, listed

from .._facts.command import OF_TRIALS, written
from .._facts.report import PlannerReport
from .._facts.run import Run
from .._facts.text import percent

_WHEN_UNSET = {"demands": "the network's own", "capacity": "each link's own"}
_UNITS = {
    "demands": "generated in each trial",
    "faults": "after each trial",
    "max_rejections": "demands",
    "offered_load": "erlangs",
    "sample_every": "demands",
}


def network_in_words(run: Run) -> str:
    counts = {"node": run.network.nodes, "link": run.network.links, "SRLG": run.network.srlgs}
    return ", ".join(counted(len(items), noun) for noun, items in counts.items())


def ignoring_length_limit(run: Run) -> list[str]:
    settings = run.report.experiment.settings
    is_limited = settings != settings.without_length_limit()
    return [name for name in run.ranking if is_limited and not STRATEGIES[name].limits_length]


def settings_rows(run: Run, *, with_command: bool = True) -> Iterator[tuple[str, str]]:
    report = run.report
    yield "Network", f"{run.network.name} ({network_in_words(run)})"
    if isinstance(report, PlannerReport):
        yield "Strategy", run.ranking[0]
        yield "Time limit", f"{written(report.time_limit, '')} s"
    yield from _rows(run, report.experiment)
    yield "Version", f"NetProtect {report.version}"
    if report.date:
        yield "Date", report.date.isoformat()
    if with_command:
        yield "Command", " ".join(run.command)


def _rows(run: Run, group: Any) -> Iterator[tuple[str, str]]:
    for field in fields(group):
        value = getattr(group, field.name)
        if is_dataclass(value):
            yield from _rows(run, value)
        elif text := _in_words(run, field.name, value):
            yield field.name.replace("_", " ").capitalize(), text


def _in_words(run: Run, name: str, value: Any) -> str:
    """Empty for a setting that played no part."""
    if name in ("pattern", "bandwidth") and run.report.experiment.traffic.demands is None:
        return ""
    if name in OF_TRIALS and isinstance(run.report, PlannerReport):
        return ""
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
