"""A terminal's log as the text that the router printed."""

import re

from simulations.engine.errors import InputError

from .._document import Document
from .._text import decode

_PAGER = (
    r"(?:<?--+ ?\(?[Mm]ore(?: \d+%)?\)? ?--+>?(?:\(\d+%\))?"
    r"|Press any key to continue \(Q to quit\))"
)
_BACK = r"(?:[\x08\x7f]{1,200}|\x1b\[\d{1,3}D)"
_COLOUR = r"(?:\x1b\[[\d;]{0,20}m)?"
# A pager rubs itself out, and the next line of output follows on the same line.
_PAGER_AND_ERASER = re.compile(rf" {{0,2}}{_PAGER} ?{_COLOUR}(?:{_BACK} {{0,200}}{_BACK})?")
_LAST_PAGER = re.compile(rf"{_PAGER}\W*(?:\S+[#>] *\s*)?\Z")
_ESCAPE = re.compile(r"\x1b(?:\[[\d;?]{0,20}[A-Za-z]|\][^\x07\n]{0,200}\x07|[=>]|\(B)|\x07")
_TIME_STAMP = re.compile(r"^\[[\d/. -]{0,11}\d\d:\d\d:\d\d[\d.]{0,7}\] ?", re.MULTILINE)
_BACKSPACES = "\x08\x7f"


def log_text(document: Document) -> str:
    try:
        return document.text
    except InputError:
        # A log can have so many backspaces that it does not pass for text.
        data = document.data.replace(b"\x08", b"\x7f")
        return decode(data, document.options.encoding, document.warnings.append)


def ends_at_pager(text: str) -> bool:
    return bool(_LAST_PAGER.search(_ESCAPE.sub("", text.rstrip()[-300:])))


def printed(text: str) -> str:
    """Without pagers, colours, time stamps and what was rubbed out."""
    if "ore" in text or "Press " in text:
        text = "\n".join(
            _PAGER_AND_ERASER.sub("", line) if "--" in line or "Press " in line else line
            for line in text.split("\n")
        )
    text = _TIME_STAMP.sub("", _ESCAPE.sub("", text)).replace("\xa0", " ")
    if any(key in text for key in _BACKSPACES):
        text = "\n".join(map(_rubbed_out, text.split("\n")))
    return text


def _rubbed_out(line: str) -> str:
    if line.isprintable():
        return line
    kept: list[str] = []
    for character in line:
        if character not in _BACKSPACES:
            kept.append(character)
        elif kept:
            kept.pop()
    return "".join(kept)
