"""Long tables, searched and paged on the server. Only the rows on the page are formatted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

_T = TypeVar("_T")
_ROWS = 25


class Pick(NamedTuple):
    """A cell that shows something on the map when it is pressed."""

    kind: str
    key: object
    text: str


class Badge(NamedTuple):
    tone: str
    text: str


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
    query = request.GET.get("q", "").strip()
    if terms := query.casefold().split():
        texts = ((item, words(item).casefold()) for item in items)
        items = [item for item, text in texts if all(term in text for term in terms)]
    page = Paginator(items, _ROWS).get_page(request.GET.get("page"))
    numeric = [header.startswith("#") for header in headers]
    return PagedTable(
        headers=[
            (header.removeprefix("#"), flag) for header, flag in zip(headers, numeric, strict=True)
        ],
        rows=[list(zip(cells(item), numeric, strict=True)) for item in page],
        page=page,  # type: ignore[arg-type]
        query=query,
    )


def exact(value: float | None) -> str:
    """A figure as it was given, not rounded."""
    return "–" if value is None else f"{value:,.12g}"


def share_cell(text: str) -> Badge | str:
    """A utilization, as `format_share` writes it, stands out past 100%. Other text is kept."""
    digits = text.replace(",", "").removesuffix("%")
    is_past = text == "∞" or (text.endswith("%") and digits.isdecimal() and int(digits) > 100)
    return Badge("bad", text) if is_past else text


def some(names: Sequence[str], most: int = 4, count: int = 0) -> str:
    """`count` is how many there are, where `names` has only the first."""
    more = max(count, len(names)) - len(names[:most])
    return ", ".join(names[:most]) + f" and {more:,} more" * (more > 0)
