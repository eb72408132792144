"""Chooses the network's unit and brings every capacity and bandwidth into it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from .._draft import Draft, DraftLink, DraftNode, Rate
from .._fields import LINK_RATES, NODE_RATES
from .._types import ReadOptions
from .._units import NO_UNIT, PERCENT, conversion_factor, named_unit, scaled, whole
from .._wording import located, quoted


class RateConverter:
    def __init__(self, drafts: Sequence[Draft], options: ReadOptions, stored: Draft | None) -> None:
        self._chosen = named_unit(options.unit)
        self._factors: dict[tuple[int, str | None], float] = {}
        self.unit = (
            (stored.unit if stored else None)
            or self._chosen
            or next(_stated_units(drafts), NO_UNIT)
        )

    def convert_items(self, draft: Draft) -> None:
        """Bring the capacities and counters of the draft's links and nodes into the unit."""
        for item, name, rate in _rates(draft):
            if rate.unit != PERCENT:
                value = self.convert(rate.value, rate.unit, draft, item.place)
                if rate.unit or value is not rate.value:
                    setattr(item, name, Rate(value))

    def convert(self, value: float, unit: str | None, draft: Draft, place: str) -> float:
        key = (id(draft), unit)
        if key not in self._factors:
            self._factors[key] = self._factor(unit or draft.unit or self._chosen, draft, place)
        factor = self._factors[key]
        return whole(value) if factor == 1 else scaled(value, factor)

    def _factor(self, unit: str | None, draft: Draft, place: str) -> float:
        if unit is None:
            if self.unit != NO_UNIT:
                draft.warn(
                    f"numbers without a unit (first in {place}) were read as {self.unit}. "
                    "If they are in another, set the unit."
                )
            return 1
        if unit == self.unit:
            return 1
        with located(f"{draft.file}: {place}"):
            factor = conversion_factor(unit, self.unit)
        if factor is None:
            raise draft.error(
                place,
                f"{quoted(unit)} cannot be converted to the network's unit, {quoted(self.unit)}",
            )
        if factor != 1:
            draft.warn(f"numbers in {unit} were converted to {self.unit}.")
        return factor


def _stated_units(drafts: Sequence[Draft]) -> Iterator[str]:
    """In order of their claim: a file's own unit, that of most capacities, demands, counters."""
    for draft in drafts:
        if draft.unit:
            yield draft.unit
        of_links = Counter(link.capacity.unit for link in draft.links if link.capacity)
        yield from (unit for unit, _ in of_links.most_common() if unit)
        of_demands = Counter(demand.unit for demand in draft.demands)
        yield from (unit for unit, _ in of_demands.most_common() if unit)
    for draft in drafts:
        yield from (rate.unit for *_, rate in _rates(draft) if rate.unit and rate.unit != PERCENT)


def _rates(draft: Draft) -> Iterator[tuple[DraftLink | DraftNode, str, Rate]]:
    rows = [row for table in draft.side_tables for row in table.rows]
    for items, names in (([*draft.links, *rows], LINK_RATES), (draft.nodes, NODE_RATES)):
        for item in items:
            for name in names:
                if rate := getattr(item, name):
                    yield item, name, rate
