"""Names of nodes, links and SRLGs: tidying them, comparing them and listing them in one cell."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress

from simulations.engine.errors import InputError

_LONGEST_LIST = 1_000_000
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\ud800-\udfff\ufeff\ufffe\uffff]"
)
_ODD_SPACE = re.compile(r"\s*[^\S ]\s*")
_LIST_SEPARATOR = re.compile(r"[,;|\r\n\t，；、]")
_ONE_NAME = re.compile(r"[A-Za-z][\w -]*", re.ASCII)
_SPACED_NUMBERS = re.compile(r"\d+( +\d+)+")
_ACCENT = re.compile(r"[\u0300-\u036f]")
_NUMBER = re.compile(r"0*(\d+)")
_PUNCTUATION = re.compile(r"[\s_.,:;/'’()–—-]")
_BLANK_WORDS = frozenset({"", "-", "--", "–", "—", "n/a", "none", "null", "nan"})


def tidy(name: str) -> str:
    """The name as it looks: without the differences that nobody can see."""
    if name.isascii() and name.isprintable():
        return name.strip()
    visible = _INVISIBLE.sub("", name)
    spaced = _ODD_SPACE.sub(" ", re.sub(" {8,}", " ", visible))
    return unicodedata.normalize("NFC", spaced).strip()


def loose(name: str) -> str:
    """A key that is equal for names that differ only in case, spacing, width or a final stop."""
    return " ".join(unicodedata.normalize("NFKC", tidy(name)).casefold().split()).removesuffix(".")


def similar(name: str) -> str:
    """A key that also ignores punctuation, accents and leading zeros: `Duct-04` is `Duct 4`."""
    letters = loose(name)
    if not letters.isascii():
        letters = _ACCENT.sub("", unicodedata.normalize("NFKD", letters))
    # The numbers stay apart, since 1-12 is not 11-2.
    return _PUNCTUATION.sub("", "<".join(_NUMBER.split(letters))) or letters


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds what people type to say so."""
    return text.strip().lower() in _BLANK_WORDS


def is_spreadsheet_error(text: str) -> bool:
    """Whether a cell shows a formula that failed, such as `#REF!`."""
    return text.startswith("#") and text.endswith(("!", "?", "N/A"))


def split_names(text: str) -> list[str]:
    """The names in a cell such as `a, b`, `101 102`, `['a', 'b']` or `["a, west", "b"]`."""
    text = text.strip()
    if len(text) > _LONGEST_LIST:
        raise InputError(f"the list of names is past the limit of {_LONGEST_LIST:,} characters")
    if _ONE_NAME.fullmatch(text):
        return [] if is_blank(text) else [text]
    if text.startswith('["'):
        with suppress(ValueError, RecursionError):
            names = json.loads(text)
            if all(isinstance(name, str) and is_unicode(name) for name in names):
                return [name for name in names if name]
    if text[:1] + text[-1:] in ("[]", "{}"):
        parts = [part.strip().strip("'\"") for part in _LIST_SEPARATOR.split(text[1:-1])]
    else:
        parts = [text] if is_blank(text) else _LIST_SEPARATOR.split(text)
    return [
        name
        for part in map(tidy, parts)
        for name in (part.split() if _SPACED_NUMBERS.fullmatch(part) else [part])
        if not is_blank(name)
    ]


def join_names(names: Sequence[str]) -> str:
    """A cell that `split_names` turns back into exactly these names."""
    plain = "; ".join(names)
    reads_back = split_names(plain) == list(names) and not is_spreadsheet_error(plain)
    return plain if reads_back else json.dumps(names)


def is_unicode(text: str) -> bool:
    """JSON escapes can spell half a character, which no file or database can store."""
    return text.isascii() or not re.search(r"[\ud800-\udfff]", text)


class UniqueIds:
    """Hands out each id once: the second `A` becomes `A#2`."""

    def __init__(self, wanted: Iterable[str | None]) -> None:
        # A made-up id must not take one that a later item asks for.
        self._wanted = set(wanted)
        self._taken: set[str] = set()
        self._last_number: dict[str, int] = {}
        self.repeated: dict[str, None] = {}

    def take(self, wanted: str | None, fallback: str) -> str:
        if wanted in self._taken:
            self.repeated[wanted] = None
        stem = chosen = wanted or fallback
        while chosen in self._taken or (chosen != wanted and chosen in self._wanted):
            self._last_number[stem] = self._last_number.get(stem, 1) + 1
            chosen = f"{stem}#{self._last_number[stem]}"
        self._taken.add(chosen)
        return chosen
