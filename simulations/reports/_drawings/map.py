"""The network, with each link as a stacked bar of what one strategy's plan reserves on it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from simulations.engine.figures import format_share
from simulations.engine.limits import utilization
from simulations.engine.plan import AnyPlan, Parts

from .._facts.report import PlannerReport
from .._facts.run import RunFacts
from .courses import link_courses, stretch_of
from .labels import Label, LabelPlacer
from .positions import Points, place_nodes
from .svg import (
    ALARM,
    INK,
    MUTED,
    PART_COLOURS,
    RULE,
    WIDTH,
    Drawing,
    Point,
    doubts,
    fitted,
    path,
    text_width,
)

_BRIDGE, _SPLITTING_SRLG = "#E060B0", "#F0D400"
_TOP, _MOST_HEIGHT, _LEGEND_HEIGHT = 34, 540, 44
_MOST_NAMES, _MOST_BADGES = 80, 30
_BADGE_FONT = 7.5
_THINNEST_BAR = 2.4
_WINDOWS = (0.02, 0.1, 0.25)
_ROUTED_PARTS = {"primary": "Normal load", "shared": "Most that one failure adds", "free": "Free"}


class _Bar(NamedTuple):
    """A link's fuller direction."""

    parts: Parts
    fullness: float

    @property
    def is_overloaded(self) -> bool:
        return self.parts.free < 0


class NetworkMap:
    """Lays the network out once, for any number of plans."""

    def __init__(self, run: RunFacts, most_height: float = _MOST_HEIGHT) -> None:
        self._run = run
        network = run.network
        room = float(np.clip(30 / len(network.links) ** 0.5, 0.5, 5))
        # In a crowd the nodes shrink, and leave the bars what room there is.
        self._bar, self._radius = min(max(room, _THINNEST_BAR), 3 * room), 0.8 * room + 0.1
        self._is_crowded = room < _THINNEST_BAR
        self._font = 9 if len(network.nodes) <= 25 else 7.5
        self._positions = place_nodes(
            network, WIDTH, most_height, gap=max(5 * self._radius, 2.5 * self._bar)
        )
        self._nodes = self._positions.nodes + np.array([0, _TOP])
        self.height = self._positions.height
        self._bottom = _TOP + self.height
        self._courses = link_courses(network, self._nodes, self._bar, self._radius)
        self._placer = LabelPlacer(
            WIDTH, self._positions.height, self._positions.nodes, self._radius
        )
        self._placer.avoid((course - np.array([0, _TOP]) for course in self._courses), self._bar)

    def svg(self, strategy: str) -> str:
        run = self._run
        plan = run.plan(strategy)
        whole = "load and protection pool" if plan.settings.unlimited_primaries else "capacity"
        bars = list(_bars(plan))
        window = self._window(max(bar.fullness for bar in bars))
        part = f"the first {window:.0%} of " if window < 1 else ""
        drawing = Drawing(
            self._bottom + _LEGEND_HEIGHT,
            f"{run.network.name}: {run.named(strategy)}",
            f"In {run.shown}. Each link is a bar of {part}its {whole}, in the fuller direction.",
            doubts(run, [strategy]),
        )
        self._draw_land(drawing)
        self._mark_weak_links(drawing)
        # Where links cross, the fuller one is on top.
        order = sorted(range(len(bars)), key=lambda index: bars[index].fullness)
        for index in order:
            self._draw_bar(drawing, self._courses[index], bars[index], window)
        cut_nodes = set(run.weak_spots.cut_nodes)
        places = zip(run.network.nodes, self._nodes.tolist(), self._positions.guessed, strict=True)
        for node, at, is_guessed in places:
            _draw_node(drawing, at, self._radius, node.id in cut_nodes, is_guessed)
        placer = deepcopy(self._placer)
        overloaded = [index for index in reversed(order) if bars[index].is_overloaded]
        badges = 0
        for index in overloaded:
            badges += self._draw_badge(drawing, placer, self._courses[index], bars[index].fullness)
            if badges == _MOST_BADGES:
                break
        labels = list(self._place_labels(placer))
        halo: dict[str, str | float] = {"stroke": "white", "stroke_width": 2.2}
        for style in (halo | {"stroke_linejoin": "round"}, {}):
            for text, *at in labels:
                drawing.text(at, text, self._font, INK, text_anchor="middle", **style)
        self._draw_legend(drawing, strategy, len(labels), len(overloaded))
        return str(drawing)

    def _window(self, fullest: float) -> float:
        """The share of a link's capacity that its bar spans.

        The planner often works on links that are far wider than they need be. A comparison's maps
        are seen side by side, so they keep one scale.
        """
        if isinstance(self._run.report, PlannerReport) and fullest > 0:
            return min((window for window in _WINDOWS if window >= fullest), default=1)
        return 1

    def _place_labels(self, placer: LabelPlacer) -> Iterator[Label]:
        """Cut nodes and hubs choose first."""
        network, cut_nodes = self._run.network, set(self._run.weak_spots.cut_nodes)
        degree = Counter(end for link in network.links for end in (link.source, link.target))
        names = sorted(network.node_index, key=lambda name: (name not in cut_nodes, -degree[name]))
        clearance, placed = 1 if len(names) <= _MOST_NAMES else 14, 0
        for name in names:
            at = self._positions.nodes[network.node_index[name]]
            text = fitted(name, self._font, 11 * self._font)
            if label := placer.place(text, at, self._font, clearance=clearance):
                yield label._replace(baseline=label.baseline + _TOP)
                placed += 1
                if placed == _MOST_NAMES:
                    return

    def _draw_land(self, drawing: Drawing) -> None:
        frame = {"width": WIDTH, "height": self._positions.height}
        if self._positions.land:
            drawing.add("rect", None, y=_TOP, fill="#F1F6FA", **frame)
            # A nested drawing clips what it holds.
            window = drawing.add("svg", None, y=_TOP, **frame)
            outline = "".join(path(ring.tolist()) + "Z" for ring in self._positions.land)
            drawing.add("path", window, d=outline, fill="white", stroke="#E0DCD0", stroke_width=0.5)
        drawing.add("rect", None, y=_TOP, fill="none", stroke=RULE, **frame)

    def _mark_weak_links(self, drawing: Drawing) -> None:
        network, weak = self._run.network, self._run.weak_spots
        in_srlgs = dict.fromkeys(k for name in weak.splitting_srlgs for k in network.srlgs[name])
        for links, colour in ((in_srlgs, _SPLITTING_SRLG), (weak.bridges, _BRIDGE)):
            for link in links:
                course = self._courses[network.link_index[link]].tolist()
                _draw_casing(drawing, course, colour, self._bar)

    def _draw_bar(self, drawing: Drawing, course: Points, bar: _Bar, window: float) -> None:
        parts = bar.parts
        if bar.is_overloaded:
            self._draw_overload(drawing, course.tolist(), self._bar)
            if self._is_crowded:
                return
            parts = parts._replace(free=0)
        if not sum(parts):
            drawing.line(course.tolist(), MUTED, self._bar / 4, stroke_dasharray="1 2")
            return
        stops = np.minimum(np.cumsum([0, *parts]) / sum(parts) / window, 1)
        for index, colour in enumerate(PART_COLOURS.values()):
            if parts[index] > 0:
                drawing.line(
                    stretch_of(course, *stops[index : index + 2]).tolist(), colour, self._bar
                )

    def _draw_overload(self, drawing: Drawing, course: Sequence[Point], bar: float) -> None:
        """A casing round the bar. In a crowd, where casings run together, it takes its place."""
        if self._is_crowded:
            drawing.line(course, ALARM, 1.25 * bar)
            return
        drawing.line(course, ALARM, 1.3 * bar + 3.4)
        drawing.line(course, "white", bar + 0.8)

    def _draw_badge(
        self, drawing: Drawing, placer: LabelPlacer, course: Points, fullness: float
    ) -> bool:
        """On its link, as near the middle as earlier badges leave room, if they leave any."""
        text = format_share(fullness)
        size = np.array([1.1 * text_width(text, _BADGE_FONT) + 2, _BADGE_FONT + 2.5])
        places = (stretch_of(course, share, share)[0] for share in (0.5, 0.35, 0.65, 0.2, 0.8))
        for x, y in places:
            if placer.take(np.array([x, y - _TOP]), size, clearance=10 * self._is_crowded):
                box = {"x": x - size[0] / 2, "y": y - size[1] / 2, "width": size[0]}
                drawing.add("rect", None, height=size[1], rx=2, fill=ALARM, stroke="white", **box)
                look = {"text_anchor": "middle", "font_weight": "bold"}
                drawing.text((x, y + 2.5), text, _BADGE_FONT, "white", **look)
                return True
        return False

    def _draw_legend(self, drawing: Drawing, strategy: str, named: int, overloaded: int) -> None:
        weak, nodes = self._run.weak_spots, len(self._run.network.nodes)
        x, y = 4.0, self._bottom + 12

        def caption(text: str) -> None:
            nonlocal x
            drawing.text((x + 20, y + 3), text, 8.5)
            x += 30 + text_width(text, 8.5)

        reserved = {part: part.capitalize() for part in PART_COLOURS}
        for part, text in (_ROUTED_PARTS if strategy in self._run.routed else reserved).items():
            drawing.line([(x, y), (x + 16, y)], PART_COLOURS[part], 5)
            caption(text)
        if overloaded:
            self._draw_overload(drawing, [(x, y), (x + 16, y)], 2.5)
            if not self._is_crowded:
                drawing.line([(x, y), (x + 16, y)], PART_COLOURS["shared"], 2.5)
            caption(f"Past its capacity ({overloaded:,})")
        if named < nodes:
            text = f"{named:,} of {nodes:,} nodes are named"
            drawing.text((WIDTH - 4, self._bottom + 40), text, 8.5, MUTED, text_anchor="end")
        x, y = 4, y + 14
        for present, colour, text in (
            (weak.bridges, _BRIDGE, "Bridge"),
            (weak.splitting_srlgs, _SPLITTING_SRLG, "In an SRLG that splits the network"),
        ):
            if present:
                _draw_casing(drawing, [(x, y), (x + 16, y)], colour, 3)
                drawing.line([(x, y), (x + 16, y)], PART_COLOURS["free"], 3)
                caption(text)
        if weak.cut_nodes:
            _draw_node(drawing, (x + 10, y), 3, is_cut=True, is_guessed=False)
            caption("Cut node")
        if self._positions.guessed.any():
            _draw_node(drawing, (x + 10, y), 3, is_cut=False, is_guessed=True)
            caption("Position unknown")


def _bars(plan: AnyPlan) -> Iterator[_Bar]:
    def bar(parts: Parts, capacity: float) -> _Bar:
        if parts.free < 0:
            return _Bar(parts, utilization(parts.primary + parts.shared, capacity))
        return _Bar(parts, 1 - parts.free / sum(parts) if sum(parts) else -1)

    for link, planned in zip(plan.network.links, plan.links, strict=True):
        ways = map(bar, (planned.forward, planned.reverse), link.capacities)
        yield max(ways, key=lambda way: way.fullness)


def _draw_casing(drawing: Drawing, course: Sequence[Point], colour: str, bar: float) -> None:
    drawing.line(course, colour, 1.6 * bar + 2)
    drawing.line(course, "white", 1.2 * bar + 0.3)


def _draw_node(drawing: Drawing, at: Point, radius: float, is_cut: bool, is_guessed: bool) -> None:
    x, y = at
    fill = "white" if is_guessed else _BRIDGE if is_cut else INK
    style: dict[str, str | float] = {"fill": fill, "stroke": INK, "stroke_width": radius / 4}
    if is_cut:
        reach = 1.3 * radius + 1
        corners = [(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)]
        drawing.add("path", None, d=path(corners) + "Z", **style)
    else:
        drawing.add("circle", None, cx=x, cy=y, r=radius, **style)
