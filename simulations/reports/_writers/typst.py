"""Runs typst. User text reaches it only as data, so it is never read as markup."""

import json
import logging
import re
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import typst

from simulations.engine.wording import counted

from .._facts.text import isolated

_PNG_PPI = 216
_IMAGE_PAGE = b"""
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.data), format: "svg")
"""
_EACH_CHARACTER = b"""
#set document(date: datetime(year: 2000, month: 1, day: 1))
#sys.inputs.data.codepoints().join(" ")
"""
# Anything but Latin, Greek, Cyrillic, punctuation and arrows.
_BEYOND_BUNDLED_FONTS = re.compile(r"[^\x00-\u052f\u1e00-\u21ff]")
_NOT_DISPLAYED = re.compile(r'the text `?"(?:\\u\{(\w+)\}|(.))"`? could not be displayed')
_CHARACTERS_NAMED = 5
_log = logging.getLogger(__name__)


def typeset(document: dict[str, Any]) -> bytes:
    data = json.dumps(document, ensure_ascii=False)
    fonts, lack = _fonts_for(data)
    data = json.dumps(_with_isolates(document) | {"lack": lack}, ensure_ascii=False)
    return _compile((files(__package__) / "document.typ").read_bytes(), data, fonts, "pdf")


def svg_to_png(svg: str) -> bytes:
    return _compile(_IMAGE_PAGE, svg, _fonts_for(svg)[0], "png")


def _compile(source: bytes, data: str, fonts: typst.Fonts, kind: Literal["pdf", "png"]) -> bytes:
    return typst.compile(
        source, font_paths=fonts, format=kind, ppi=_PNG_PPI, sys_inputs={"data": data}
    )


def _with_isolates(part: Any) -> Any:
    if isinstance(part, str):
        return isolated(part)
    if isinstance(part, list | tuple):
        return [*map(_with_isolates, part)]
    # A command is there to be pasted, and a drawing has isolated its own text.
    if isinstance(part, dict) and part.get("kind") not in ("command", "image"):
        return {name: _with_isolates(value) for name, value in part.items()}
    return part


def _fonts_for(text: str) -> tuple[typst.Fonts, str]:
    """With a warning, which is also logged, if they lack some of its characters."""
    # Where the bundled fonts suffice, a report looks the same on every machine.
    if not _BEYOND_BUNDLED_FONTS.search(text) and not _missing(text, _bundled_fonts()):
        return _bundled_fonts(), ""
    fonts = typst.Fonts(include_system_fonts=True)
    if not (missing := _missing(text, fonts)):
        return fonts, ""
    named = ", ".join(f"U+{code:04X}" for code in missing[:_CHARACTERS_NAMED])
    warning = (
        f"No installed font has {counted(len(missing), 'character')} of these names ({named}"
        f"{', …' * (len(missing) > _CHARACTERS_NAMED)}), so a box stands for each. Install one "
        "that does, such as Noto, where NetProtect runs. The workbook has the names whole."
    )
    _log.warning(warning)
    return fonts, warning


def _missing(text: str, fonts: typst.Fonts) -> list[int]:
    """typst prints a box in silence, except in PDF/A, where it names each such character."""
    characters = "".join(letter for letter in set(text) if not letter.isascii())
    try:
        typst.compile(
            _EACH_CHARACTER,
            font_paths=fonts,
            format="pdf",
            pdf_standards="a-2b",
            sys_inputs={"data": characters + "."},
        )
    except typst.TypstError as error:
        found = _NOT_DISPLAYED.findall(error.diagnostic)
        return sorted({int(code, 16) if code else ord(letter) for code, letter in found})
    return []


@cache
def _bundled_fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)
