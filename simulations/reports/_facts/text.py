"""Names and numbers as every output words them."""

import re

# Control characters, what XML forbids, and the marks that reverse the text around them.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)

# Hebrew, Arabic and the other scripts that run from the right, and the mark that does.
_FROM_RIGHT = (
    "\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
)
_NAME_FROM_RIGHT = re.compile(
    rf"[{_FROM_RIGHT}](?:[-_./'\" \u200c\u200d]?[\d\u0300-\u036f{_FROM_RIGHT}])*"
)


def isolated(text: str) -> str:
    """Keeps a name that runs from the right from taking numbers, or the next name, along."""
    return _NAME_FROM_RIGHT.sub("\u2067\\g<0>\u2069", text)


def printable(text: str) -> str:
    """Spells out what cannot be shown, so that names which differ there still differ."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def shorten(text: str, most: int) -> str:
    """Cuts from the middle, because names of one family tend to differ at their ends."""
    text = printable(text)
    if len(text) <= most:
        return text
    tail = most // 3
    return f"{text[: most - tail - 1]}…{text[-tail:]}"


def percent(fraction: float) -> str:
    """Never rounds a part to all of it, or to none."""
    if 0 < fraction < 0.001:
        return "under 0.1%"
    if 0.999 < fraction < 1:
        return "over 99.9%"
    return f"{fraction:.1%}".replace(".0%", "%")
