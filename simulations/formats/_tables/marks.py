"""Cells that say yes or no, and columns of them that each stand for one SRLG."""

from collections.abc import Sequence

from simulations.engine.errors import InputError

from .._draft import Row
from .._names import is_blank
from .._wording import quoted

YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0", "x", "✓", "✔"), True),
    **dict.fromkeys(("ja", "oui", "wahr", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", "nein", "non", "falsch", "faux"), False),
}
_FLAGS = YES_OR_NO | {"t": True, "f": False, "enabled": True, "disabled": False}


def read_yes_or_no(text: str, _: object = None) -> bool:
    answer = _FLAGS.get(text.lower())
    if answer is None:
        raise InputError(f"{quoted(text)} is neither yes nor no")
    return answer


def marked_columns(rows: Sequence[Row], columns: Sequence[int]) -> set[int]:
    """Those of the SRLG columns that hold marks, not names."""
    held = {
        index: {c.lower() for row in rows for c in row.cells[index : index + 1] if not is_blank(c)}
        for index in columns
    }
    marked = {index for index, cells in held.items() if _are_marks(cells)}
    # In one column alone, or beside one with other numbers, 1 and 0 are the numbers of SRLGs.
    digits_are_marks = len(marked) > 1 and all(i in marked or not held[i] for i in columns)
    return {i for i in marked if digits_are_marks or not any(c[0].isdigit() for c in held[i])}


def _are_marks(cells: set[str]) -> bool:
    """Nobody writes yes in two ways in one column, so X and Y are names."""
    return bool(cells) and cells <= YES_OR_NO.keys() and sum(map(YES_OR_NO.__getitem__, cells)) < 2
