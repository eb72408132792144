"""Long tables, searched and paged on the server. Only the rows on the page are formatted."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import isclose
from typing import NamedTuple, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

from simulations.engine.figures import format_amounts

_T = TypeVar("_T")
_ROWS = 25
_MOST_ZEROS = 4


class Pick(NamedTuple):
    """A cell that shows something on the map when it is pressed."""

    kind: str
    key: object
    text: str


class Badge(NamedTuple):
    tone: str
    text: str


class Given(NamedTuple):
    """A figure of the user's own. It may gain zeros to match its column, but is never rounded."""

    value: float | None


@dataclass(frozen=True)
class PagedTable:
    headers: list[tuple[str, bool]]
    """Each with whether its column holds numbers."""
    rows: list[list[tuple[object, bool]]]
    page: Page[object]
    query: str


def paged(
    request: HttpRequest,
    items: Sequence[_T],
    headers: Sequence[str],
    cells: Callable[[_T], Sequence[object]],
    words: Callable[[_T], str],
) -> PagedTable:
    """A header that starts with `#` is that of a column of numbers. `words` is what is searched."""
    return paged_together(request, items, headers, lambda shown: map(cells, shown), words)


def paged_together(
    request: HttpRequest,
    items: Sequence[_T],
    headers: Sequence[str],
    rows: Callable[[list[_T]], Iterable[Sequence[object]]],
    words: Callable[[_T], str],
) -> PagedTable:
    """Like `paged`, for rows whose cells depend on the others on the page."""
    query = request.GET.get("q", "").strip()
    if terms := query.casefold().split():
        texts = ((item, words(item).casefold()) for item in items)
        items = [item for item, text in texts if all(term in text for term in terms)]
    page = Paginator(items, _ROWS).get_page(request.GET.get("page"))
    numeric = [header.startswith("#") for header in headers]
    columns = [
        _to_one_precision(column) if is_numeric else column
        for column, is_numeric in zip(zip(*rows(list(page)), strict=True), numeric, strict=False)
    ]
    return PagedTable(
        headers=[
            (header.removeprefix("#"), flag) for header, flag in zip(headers, numeric, strict=True)
        ],
        rows=[list(zip(row, numeric, strict=True)) for row in zip(*columns, strict=True)],
        page=page,  # type: ignore[arg-type]
        query=query,
    )


def _to_one_precision(column: Sequence[object]) -> Sequence[object]:
    """Floats are rounded alike, and text is kept."""
    if all(cell is None or isinstance(cell, float) for cell in column):
        return format_amounts([cell if isinstance(cell, float) else None for cell in column])
    given = [cell.value for cell in column if isinstance(cell, Given) and cell.value is not None]
    for decimals in range(_MOST_ZEROS + 1):
        if all(isclose(value, round(value, decimals), rel_tol=1e-12) for value in given):
            return [exact(c.value, f".{decimals}f") if isinstance(c, Given) else c for c in column]
    return [exact(cell.value) if isinstance(cell, Given) else cell for cell in column]


def exact(value: float | None, digits: str = ".12g") -> str:
    """A figure as it was given, not rounded."""
    return "–" if value is None else f"{value:,{digits}}"


def share_cell(text: str) -> Badge | str:
    """A utilization, as `format_share` writes it, stands out past 100%. Other text is kept."""
    digits = text.replace(",", "").removesuffix("%")
    is_past = text == "∞" or (text.endswith("%") and digits.isdecimal() and int(digits) > 100)
    return Badge("bad", text) if is_past else text


def some(names: Sequence[str], most: int = 4, count: int = 0) -> str:
    """`count` is how many there are, where `names` has only the first."""
    more = max(count, len(names)) - len(names[:most])
    return ", ".join(names[:most]) + f" and {more:,} more" * (more > 0)
