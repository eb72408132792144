"""The few SVG elements that the map and the charts are drawn with. Lengths are in points."""

from collections.abc import Iterable, Sequence
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement, tostring

from simulations.engine.wording import listed

from .._facts.run import FAILED, NOT_AUDITED, RunFacts
from .._facts.text import isolated, printable, shorten

WIDTH = 500
INK, MUTED, RULE, ALARM = "#1F2933", "#52606D", "#DDE2E7", "#B3261E"
PART_COLOURS = {
    "primary": "#0072B2",
    "dedicated": "#D55E00",
    "shared": "#009E73",
    "free": "#C9D1D9",
}
_FONTS = "'Libertinus Serif', 'Times New Roman', serif"

Point = Sequence[float]


class Drawing:
    """A figure with a title, a line under it, and a warning if its plans are in doubt."""

    def __init__(self, height: float, title: str, subtitle: str, warning: str) -> None:
        self._root = Element(
            "svg",
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {WIDTH} {height:.0f}",
            width=f"{WIDTH}pt",
            height=f"{height:.0f}pt",
            role="img",
        )
        self._root.set("font-family", _FONTS)
        SubElement(self._root, "title").text = printable(title)
        self.add("rect", width=WIDTH, height=height, fill="white")
        room = WIDTH - 16 - text_width(warning, 9) * 1.1
        self.text((4, 14), fitted(title, 11, room / 1.1), 11, font_weight="bold")
        self.text((4, 26), fitted(subtitle, 8.5, WIDTH - 8), 8.5, fill=MUTED)
        if warning:
            self.text((WIDTH - 4, 14), warning, 9, ALARM, font_weight="bold", text_anchor="end")

    def add(self, tag: str, within: Element | None = None, **attributes: str | float) -> Element:
        written = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
            for name, value in attributes.items()
        }
        return SubElement(self._root if within is None else within, tag, written)

    def line(self, points: Iterable[Point], colour: str, width: float, **more: str | float) -> None:
        self.add(
            "path", None, d=path(points), fill="none", stroke=colour, stroke_width=width, **more
        )

    def text(self, at: Point, text: str, size: float, fill: str = INK, **more: str | float) -> None:
        element = self.add("text", None, x=at[0], y=at[1], font_size=size, fill=fill, **more)
        element.text = isolated(printable(text))

    def __str__(self) -> str:
        return tostring(self._root, encoding="unicode")


def path(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def text_width(text: str, size: float) -> float:
    """A generous estimate: a viewer may not have the font."""

    def ems(letter: str) -> float:
        if east_asian_width(letter) in "WF" or letter in "WMЖШЩЮ@%…":
            return 1.0
        if letter.isupper() or letter in "mwжшщю":
            return 0.72
        return 0.3 if letter in " .,:;'ijltfr()" else 0.52

    return size * sum(map(ems, text))


def fitted(text: str, size: float, room: float) -> str:
    most = min(len(printable(text)), 200)
    while most > 6 and text_width(shorten(text, most), size) > room:
        most -= 1
    return shorten(text, most)


def doubts(run: RunFacts, strategies: Sequence[str]) -> str:
    """An image travels without the report, so it carries the warning itself."""
    found = ["Deduced demands"] * run.is_deduced
    for result, words in ((FAILED, "AUDIT FAILED"), (NOT_AUDITED, "NOT AUDITED")):
        if names := [name for name in strategies if run.audit(name) == result]:
            whose = listed(names) if len(names) < 3 else f"{len(names)} strategies"
            return " · ".join([*found, f"{words}: {whose}"])
    return "".join(found)
