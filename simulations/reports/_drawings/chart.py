"""Curves with 95% bands, or bars for a metric that has no curve."""

from collections.abc import Mapping, Sequence
from itertools import count
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from simulations.engine.figures import format_number
from simulations.engine.limits import UNBOUNDED
from simulations.engine.metrics import METRICS
from simulations.engine.tally import Estimate

from .._facts.run import ComparisonFacts, RunFacts
from .._wording.metrics import is_fraction, means_in_words, metric_heading
from .svg import ALARM, INK, MUTED, PART_COLOURS, RULE, WIDTH, Drawing, doubts, path, text_width

# Told apart with the common kinds of colour blindness. Past seven, the dashes change.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#333333")
_DASHES = ("none", "5 2.5", "1.5 2")
_TOP, _LINE_HEIGHT, _FONT = 38, 10, 8.5

Curve = list[tuple[float, Estimate]]


class _Axis(NamedTuple):
    """Maps values to a span of the drawing. It always includes zero, so no gap is magnified."""

    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        least, most = self.ticks[0], self.ticks[-1]
        share = (min(max(value, least), most) - least) / (most - least)
        return self.start + share * (self.end - self.start)


def chart_svg(run: ComparisonFacts, metric: str) -> str:
    curves = {name: _curve(run, name, metric) for name in run.ranking}
    drawn = {name: curve for name, curve in curves.items() if curve}
    return str(_curve_chart(run, metric, drawn) if drawn else _bar_chart(run, metric))


def _curve(run: ComparisonFacts, strategy: str, metric: str) -> Curve:
    comparison = run.report.comparison
    tally = comparison.tallies[strategy]
    if metric not in tally.curves or not METRICS[metric].has_curve:
        return []
    points = zip(comparison.sample_points, tally.curves[metric].estimates(), strict=True)
    # Once trials begin to stop, the mean is of the luckiest alone.
    reached = tally.curves["accepted"].count == tally.trials
    # A routed strategy is measured at only some of the points, and its line spans the others.
    return [
        (at, found) for (at, found), by_all in zip(points, reached, strict=True) if by_all and found
    ]


def _drawing(run: ComparisonFacts, metric: str, height: float, subtitle: str) -> Drawing:
    return Drawing(height, metric_heading(run, metric), subtitle, doubts(run, run.ranking))


def _curve_chart(run: ComparisonFacts, metric: str, curves: Mapping[str, Curve]) -> Drawing:
    estimates = [found for curve in curves.values() for _, found in curve]
    ticks = _value_ticks(metric, estimates)
    drawing = _drawing(run, metric, _bottom(curves) + 32, _curve_caption(run, estimates, ticks[-1]))
    labels = {tick: _tick_label(tick, is_fraction(metric)) for tick in ticks}
    order, limit = run.report.experiment.strategies, 1 if metric == "utilization" else None
    _plot(drawing, curves, order, labels, "Demands offered", whole=True, limit=limit)
    return drawing


def search_svg(run: RunFacts, history: Sequence[tuple[float, float, float]]) -> str:
    """The planner's best plan and its bound, as they close in. `history` is its milestones."""
    curves: dict[str, Curve] = {
        "Best plan": [(seconds, Estimate(spare, None)) for seconds, spare, _ in history],
        "Lower bound": [(seconds, Estimate(bound, None)) for seconds, _, bound in history],
    }
    title, subtitle = f"Spare capacity ({run.unit})", "The least that is possible lies between them"
    drawing = Drawing(_bottom(curves) + 32, title, subtitle, doubts(run, run.ranking))
    ticks = _ticks(0, max(spare for _, spare, _ in history) or 1)
    labels = {tick: _tick_label(tick, False) for tick in ticks}
    _plot(drawing, curves, list(curves), labels, "Seconds", whole=False)
    return str(drawing)


def _bottom(curves: Mapping[str, Curve]) -> float:
    return _TOP + max(150, _LINE_HEIGHT * len(curves))


def _plot(
    drawing: Drawing,
    curves: Mapping[str, Curve],
    order: Sequence[str],
    y_labels: Mapping[float, str],
    x_title: str,
    *,
    whole: bool,
    limit: float | None = None,
) -> None:
    """`order` settles each curve's look. With `whole`, the ticks along x are whole numbers.

    A red line marks the `limit`, if the axis goes past it.
    """
    bottom = _bottom(curves)
    y = _Axis(list(y_labels), bottom, _TOP)
    left = 12 + max(text_width(label, _FONT) for label in y_labels.values())
    right = WIDTH - 40 - max(text_width(name, _FONT) for name in curves)
    last = max(curve[-1][0] for curve in curves.values()) or 1
    x = _Axis([0, last], left, right)
    for tick, label in y_labels.items():
        drawing.line([(left, y.at(tick)), (right, y.at(tick))], RULE if tick else MUTED, 0.5)
        drawing.text((left - 5, y.at(tick) + 3), label, _FONT, MUTED, text_anchor="end")
    if limit and limit < y.ticks[-1]:
        drawing.line([(left, y.at(limit)), (right, y.at(limit))], ALARM, 0.8)
        drawing.text((left + 3, y.at(limit) - 3), "Capacity", _FONT, ALARM)
    for tick in _ticks(0, last, whole=whole):
        if tick <= last:
            drawing.line([(x.at(tick), bottom), (x.at(tick), bottom + 3)], MUTED, 0.5)
            at = (x.at(tick), bottom + 13)
            drawing.text(at, _tick_label(tick, False), _FONT, MUTED, text_anchor="middle")
    drawing.text(((left + right) / 2, bottom + 26), x_title, _FONT, MUTED, text_anchor="middle")

    # The best is drawn last, on top.
    ends = {
        name: _draw_curve(drawing, _style(order, name), curves[name], x, y)
        for name in [*curves][::-1]
    }
    _name_curves(drawing, order, {name: ends[name] for name in curves}, right, bottom)


def _curve_caption(run: ComparisonFacts, estimates: list[Estimate], top: float) -> str:
    caption = run.trials
    if any(found.ci95 is not None for found in estimates):
        caption = f"Mean of {run.trials}, with its 95% band"
    if any(found.mean + (found.ci95 or 0) > 1.001 * top for found in estimates):
        caption += ", which in places runs off the top"
    if run.report.comparison.stops_early:
        caption += "; a curve ends where the first of its trials stopped"
    return caption


def _style(order: Sequence[str], name: str) -> tuple[str, str]:
    """By the order of the experiment, so a strategy looks the same in every chart."""
    round_, place = divmod(order.index(name), len(_COLOURS))
    return _COLOURS[place], _DASHES[round_ % len(_DASHES)]


def _draw_curve(
    drawing: Drawing, style: tuple[str, str], curve: Curve, x: _Axis, y: _Axis
) -> tuple[float, float]:
    """Returns where it ends."""
    colour, dashes = style
    points = [(x.at(at), found.mean, found.ci95 or 0) for at, found in curve]
    upper = [(at, y.at(mean + margin)) for at, mean, margin in points]
    lower = [(at, y.at(mean - margin)) for at, mean, margin in reversed(points)]
    drawing.add("path", d=path(upper + lower) + "Z", fill=colour, fill_opacity=0.16)
    means = [(at, y.at(mean)) for at, mean, _ in points]
    drawing.line(means, colour, 1.3, stroke_dasharray=dashes, stroke_linejoin="round")
    drawing.add("circle", cx=means[-1][0], cy=means[-1][1], r=1.5, fill=colour)
    return means[-1]


def _name_curves(
    drawing: Drawing,
    order: Sequence[str],
    ends: Mapping[str, tuple[float, float]],
    right: float,
    bottom: float,
) -> None:
    """Each name stands level with its curve's end, so curves that coincide are all named."""
    names = sorted(ends, key=lambda name: ends[name][1])
    steps = _LINE_HEIGHT * np.arange(len(names))
    wanted = np.array([ends[name][1] for name in names]) - steps
    levels = np.minimum(np.maximum.accumulate(wanted), bottom - steps[-1]) + steps
    for name, level in zip(names, levels.tolist(), strict=True):
        colour, dashes = _style(order, name)
        if ends[name][0] >= right - 0.01:
            drawing.line([(right + 3, ends[name][1]), (right + 12, level)], MUTED, 0.25)
        sample = [(right + 14, level), (right + 29, level)]
        drawing.line(sample, colour, 1.6, stroke_dasharray=dashes)
        drawing.text((right + 33, level + 2.8), name, _FONT)


def _bar_chart(run: ComparisonFacts, metric: str) -> Drawing:
    finals = {name: found for name in run.ranking if (found := run.final(name, metric))}
    if not finals:
        return _drawing(run, metric, 34, "This metric does not apply to any strategy of the run")
    subtitle = f"At the end of a trial; mean of {run.trials}, with its 95% interval"
    if not METRICS[metric].has_curve:
        subtitle = "An estimate, from the first trial"
    drawing = _drawing(run, metric, _TOP + 14 * len(finals) + 6, subtitle)
    words = means_in_words(run, metric)
    left = 12 + max(text_width(name, _FONT) for name in finals)
    x = _Axis(_value_ticks(metric, list(finals.values())), left, WIDTH - 100)
    for level, (name, found) in zip(count(_TOP + 6, 14), finals.items()):
        margin = found.ci95 or 0
        drawing.text((left - 5, level + 3), name, _FONT, text_anchor="end")
        colour, _ = _style(run.report.experiment.strategies, name)
        drawing.line([(x.at(0), level), (x.at(found.mean), level)], colour, 9)
        whisker = [(x.at(found.mean + side * margin), level) for side in (-1, 1)]
        drawing.line(whisker, INK, 0.8)
        drawing.text((whisker[1][0] + 5, level + 3), words[name], _FONT)
    return drawing


def capacity_svg(run: ComparisonFacts) -> str:
    """What each strategy needs in all, beside what it fails to protect with that."""
    needs = {name: found.mean for name in run.ranking if (found := run.final(name, "capacity"))}
    subtitle = f"Over both directions of all links, at the end of a trial; {run.trials}"
    drawing = _drawing(run, "capacity", _TOP + 14 * len(needs) + 22, subtitle)
    left = 12 + max(text_width(run.named(name), _FONT) for name in needs)
    x = _Axis([0, max(needs.values()) or 1], left, WIDTH - 190)
    words = means_in_words(run, "capacity")
    for level, (name, need) in zip(count(_TOP + 6, 14), needs.items()):
        finals = run.report.comparison.tallies[name].finals
        normal = need - float(finals["reserved"].mean())
        drawing.text((left - 5, level + 3), run.named(name), _FONT, text_anchor="end")
        for start, end, part in ((0, normal, "primary"), (normal, need, "shared")):
            drawing.line([(x.at(start), level), (x.at(end), level)], PART_COLOURS[part], 9)
        drawing.text((x.at(need) + 5, level + 3), words[name], _FONT)
        if short := (finals["accepted"] + finals["rejected"] - finals["protected"]).mean():
            amount = format_number(round(short) if short >= 10 else float(f"{short:.2g}"))
            text = f"{amount} not fully protected"
            drawing.text((WIDTH - 4, level + 3), text, _FONT, ALARM, text_anchor="end")
    level = _TOP + 14 * len(needs) + 12
    for at, part, text in ((left, "primary", "Normal load"), (left + 85, "shared", "For failures")):
        drawing.line([(at, level), (at + 16, level)], PART_COLOURS[part], 5)
        drawing.text((at + 20, level + 3), text, _FONT)
    return str(drawing)


def _value_ticks(metric: str, estimates: list[Estimate]) -> list[float]:
    # A load on a link without capacity runs off the top of any axis.
    bounded = [found for found in estimates if metric != "utilization" or found.mean < UNBOUNDED]
    estimates = bounded or [Estimate(2, None)]
    means = [found.mean for found in estimates]
    least, most = min(0, *means), max(0, *means)
    # The band of a few trials can be many times the mean, and would flatten every curve.
    most = min(max(found.mean + (found.ci95 or 0) for found in estimates), 2 * most)
    if is_fraction(metric) and max(means) <= 1:
        most = min(most, 1)
    return _ticks(least, most if most > least else least + 1)


def _ticks(least: float, most: float, *, whole: bool = False) -> list[float]:
    rough = (most - least) / 6
    power = 10.0 ** floor(log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    step = max(step, 1) if whole else step
    return [step * index for index in range(floor(least / step), ceil(most / step - 1e-9) + 1)]


def _tick_label(value: float, as_percent: bool) -> str:
    if as_percent:
        return f"{100 * value:.6g}%"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.6g}"
