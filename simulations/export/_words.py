"""Users' text, made unable to add a line or a command."""

import re
import unicodedata

from ..engine.errors import InputError

WORD = re.compile(r"[A-Za-z0-9][A-Za-z0-9/.:_-]{0,63}")
"""An interface or a process. Such a name is the router's own, so it is never altered to fit."""
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9 .,:()/_%'-]")


def check_word(text: str | None, place: str) -> None:
    if text is not None and not WORD.fullmatch(text):
        raise InputError(f"{place}: {text!r} is not one word of letters, digits and / . : _ -")


def plain(text: str) -> str:
    """For a comment. Pasted into a terminal, even a ? or a tab would be obeyed."""
    return _NOT_PLAIN.sub(lambda found: f"(U+{ord(found[0]):04X})", text)


def identifier(text: str) -> str:
    unaccented = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return "-".join(re.findall(r"[A-Za-z0-9]+", unaccented))


class Names:
    """Gives out names of at most some length, which differ in more than their case."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._taken: set[str] = set()
        self._last_number: dict[str, int] = {}

    def like(self, wanted: str) -> str:
        name = stem = wanted[: self._longest].rstrip("-")
        while name.casefold() in self._taken:
            number = self._last_number[stem] = self._last_number.get(stem, 1) + 1
            name = f"{stem[: self._longest - len(str(number)) - 1]}-{number}"
        self._taken.add(name.casefold())
        return name
