"""A study's rows, laid out as its paper lays them out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..engine.comparison import Row
from ..engine.figures import format_column
from ..engine.metrics import FAULT_METRICS, METRICS, Metric
from ..engine.studies import Study
from ..engine.tally import Estimate

__all__ = ["Cell", "StudyTable", "metric_named", "study_tables", "unit_of"]

_ROUND_STEPS = (200, 300, 500, 1000)
_MOST_COLUMNS = 6


class Cell(NamedTuple):
    mean: str
    margin: str = ""
    paper: str = ""


class StudyTable(NamedTuple):
    title: str
    headers: list[str]
    rows: list[tuple[str, list[Cell]]]


def metric_named(name: str) -> Metric:
    return (METRICS | FAULT_METRICS)[name]


def unit_of(metric: str, network_unit: str) -> str:
    unit = metric_named(metric).unit
    return {"fraction": "%", "bandwidth": network_unit}.get(unit, unit)


def study_tables(study: Study, rows: Sequence[Row], unit: str) -> Iterator[StudyTable]:
    def heading(metric: str) -> str:
        title, shown = metric_named(metric).title, unit_of(metric, unit)
        return (
            title
            if shown == "ratio"
            else f"{title} in {shown}"
            if ")" in title
            else f"{title} ({shown})"
        )

    finals = [row for row in rows if row.metric in study.finals and row.metric not in study.curves]
    if finals:
        metrics = list(dict.fromkeys(row.metric for row in finals))
        yield _table(
            "At the end of the trials", finals, "metric", metrics, list(map(heading, metrics))
        )
    for metric in (*study.curves, *FAULT_METRICS):
        if found := [row for row in rows if row.metric == metric]:
            points = _some_points(found)
            across = "faults" if metric in FAULT_METRICS else "demands offered"
            yield _table(
                f"{heading(metric)}, by {across}", found, "at", points, [f"{at:,}" for at in points]
            )


def _some_points(rows: Sequence[Row]) -> list[int]:
    """Round numbers, the end of each curve, and wherever the paper gives a figure."""
    points = sorted({row.at or 0 for row in rows})
    if len(points) <= _MOST_COLUMNS:
        return points
    step = next((step for step in _ROUND_STEPS if points[-1] / step <= _MOST_COLUMNS), points[-1])
    ends = {(row.case, row.strategy): row.at for row in rows}.values()
    cited = {row.at for row in rows if row.paper is not None}
    return [at for at in points if at % step == 0 or at in ends or at in cited]


def _label(row: Row) -> str:
    return f"{row.case}: {row.strategy}" if row.case else row.strategy


def _table(
    title: str, rows: Sequence[Row], across: str, columns: Sequence[object], headers: list[str]
) -> StudyTable:
    lines: dict[str, dict[object, Cell]] = {_label(row): {} for row in rows}
    for column in columns:
        found = [row for row in rows if getattr(row, across) == column]
        factor = 100 if any(metric_named(r.metric).unit == "fraction" for r in found) else 1
        ours = [Estimate(round(factor * r.mean, 9), r.ci95 and factor * r.ci95) for r in found]
        for row, figure in zip(found, format_column(ours), strict=True):
            paper = "" if row.paper is None else f"{round(factor * row.paper, 9):,g}"
            lines[_label(row)][column] = Cell(*figure, paper)
    cells = [
        (label, [line.get(column, Cell("–")) for column in columns])
        for label, line in lines.items()
    ]
    return StudyTable(title, headers, cells)
