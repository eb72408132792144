"""Reads a table of MTBF and MTTR, in hours, by risk, or takes them from a Net2Plan design."""

import re
from collections.abc import Collection
from unicodedata import normalize

from ..engine.errors import InputError
from ..engine.network import Network, check_quantity
from ..engine.risks import check_risk, links_by_risk
from ._document import Document
from ._numbers import read_number
from ._readers import net2plan
from ._readers.delimited import split_rows
from ._readers.net2plan_srgs import srg_rates
from ._types import ReadOptions, Source

__all__ = ["read_rates"]


_COLUMNS = ("risk", "mtbf", "mttr")
_HOURS = ("", "h", "hours", "hrs")
_GUARD = re.compile(r"""(?<=;)'(?=[\s"]*[=+\-@＝＋－＠])""")
"""What NetProtect puts in its CSV files so that no spreadsheet takes a name for a formula."""


def read_rates(source: Source, network: Network) -> dict[str, tuple[float, float]]:
    known = links_by_risk(network)
    # macOS may save an accented letter as a letter and an accent.
    spellings = {normalize("NFC", risk): risk for risk in known}
    try:
        document = Document(source, ReadOptions())
        if net2plan.matches(document):
            return _of_design(document, known)
        listed, separator = split_rows(document.text)
        rows = iter(listed)
        columns = next(filter(None, (_columns(row.cells) for row in rows)), None)
        if columns is None:
            raise InputError("no row has the headers risk, mtbf_hours and mttr_hours")
        rates: dict[str, tuple[float, float]] = {}
        for row in rows:
            try:
                if separator == "," and any(row.cells[columns[-1] :]):
                    raise InputError("it has more cells than there are headers")
                risk, mtbf, mttr = ([*row.cells, *[""] * columns[-1]][at] for at in columns[:3])
                if risk not in known:
                    unguarded = _GUARD.sub("", risk)
                    forms = (spellings.get(normalize("NFC", form)) for form in (risk, unguarded))
                    risk = next(filter(None, forms), risk)
                if risk in rates:
                    raise InputError(f"{risk} is listed twice")
                check_risk(network, risk)
                rates[risk] = _hours(mtbf, "MTBF", separator), _hours(mttr, "MTTR", separator)
            except InputError as error:
                raise InputError(f"row {row.number}: {error}") from None
        return rates
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def _of_design(document: Document, known: Collection[str]) -> dict[str, tuple[float, float]]:
    """Those of a Net2Plan design's groups."""
    rates = {f"srlg:{name}": hours for name, hours in srg_rates(document.xml).items()}
    if not (rates := {risk: hours for risk, hours in rates.items() if risk in known}):
        raise InputError("none of its SRGs with failure rates is an SRLG of the network")
    return rates


def _columns(cells: list[str]) -> list[int] | None:
    """Where each of the three is, and then how many there are in all."""
    words = ["".join(filter(str.isalnum, cell.casefold())) for cell in cells]
    found = [
        next(
            (at for at, word in enumerate(words) if word in (name + unit for unit in _HOURS)), None
        )
        for name in _COLUMNS
    ]
    return None if None in found else [*(at for at in found if at is not None), len(cells)]


def _hours(text: str, what: str, separator: str) -> float:
    def settle(digits: str) -> str:
        if separator != ",":
            raise InputError(f"{digits} can be read two ways; write it with no thousands separator")
        return "."

    try:
        hours = read_number(text, settle)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    check_quantity(hours, what, may_be_zero=what == "MTTR")
    return hours
