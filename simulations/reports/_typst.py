"""Runs typst. User text reaches it only as data, so it is never read as markup."""

import re
from functools import cache
from importlib.resources import files
from typing import Literal

import typst

_PNG_PPI = 216
_IMAGE_PAGE = b"""
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.data), format: "svg")
"""
# Anything but Latin, Greek, Cyrillic, punctuation and arrows.
_BEYOND_BUNDLED_FONTS = re.compile(r"[^\x00-\u052f\u1e00-\u21ff]")


def typeset(document_json: str) -> bytes:
    return _compile((files(__package__) / "_document.typ").read_bytes(), document_json, "pdf")


def svg_to_png(svg: str) -> bytes:
    return _compile(_IMAGE_PAGE, svg, "png")


def _compile(source: bytes, data: str, kind: Literal["pdf", "png"]) -> bytes:
    # Where the bundled fonts suffice, a report looks the same on every machine.
    fonts = _fonts(with_installed=bool(_BEYOND_BUNDLED_FONTS.search(data)))
    return typst.compile(
        source, font_paths=fonts, format=kind, ppi=_PNG_PPI, sys_inputs={"data": data}
    )


@cache
def _fonts(*, with_installed: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=with_installed)
