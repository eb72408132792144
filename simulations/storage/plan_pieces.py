"""A plan as it is stored: its document without the demands, and those in pieces.

A piece has a column for each field of a demand. Names and backups recur, so a column holds their
numbers, and a piece lists those that no piece before it had. Release 0.1.0 stored no pieces, and
left the demands in the document.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields, replace
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar, cast

from ..engine.footprint import footprint_of
from ..engine.plan import AnyDemand, AnyPlan, Backup, PlannedDemand, RoutedDemand
from ..formats.plan_file import plan_from_dict
from .packing import pack, unpack

_DEMANDS_A_PIECE = 2_000
_ONE_NAME = ("source", "target", "protection_class", "status", "reason")
_MANY_NAMES = ("exposed", "primary")
_T = TypeVar("_T")
Packed = bytes | memoryview


class PackedPlan(NamedTuple):
    head: bytes
    pieces: Sequence[bytes]
    footprint: int


class _Numbering(dict[_T, int]):
    def __missing__(self, key: _T) -> int:
        self[key] = len(self)
        return self[key]


def pack_plan(plan: AnyPlan) -> PackedPlan:
    names, backups, pieces = _Numbering[str | None](), _Numbering[Backup](), []
    for start in range(0, len(plan.demands), _DEMANDS_A_PIECE):
        demands = plan.demands[start : start + _DEMANDS_A_PIECE]
        known_names, known_backups = len(names), len(backups)
        columns = {f.name: [getattr(d, f.name) for d in demands] for f in fields(demands[0])}
        _convert(columns, names.__getitem__, backups.__getitem__)
        new_backups = [
            [names[name] for name in (backup.start, backup.end, *backup.links)]
            for backup in _last(backups, len(backups) - known_backups)
        ]
        new_names = _last(names, len(names) - known_names)
        pieces.append(pack({"names": new_names, "backups": new_backups, "columns": columns}))
    return PackedPlan(
        pack(replace(cast(Any, plan), demands=()).to_dict()), pieces, footprint_of(plan)
    )


def _last(numbering: _Numbering[_T], count: int) -> list[_T]:
    return list(islice(reversed(numbering), count))[::-1]


def _convert(
    columns: dict[str, list[Any]], name: Callable[[Any], object], backup: Callable[[Any], object]
) -> None:
    """From names and backups to their numbers, or back."""
    for field, column in columns.items():
        if field in _ONE_NAME:
            column[:] = map(name, column)
        elif field in _MANY_NAMES or field == "backups":
            convert = backup if field == "backups" else name
            column[:] = (tuple(map(convert, cell)) for cell in column)


def _read(scope: str, pieces: Iterable[Packed]) -> Iterator[list[AnyDemand]]:
    kind = RoutedDemand if scope == "routed" else PlannedDemand
    names: list[str] = []
    backups: list[Backup] = []
    for piece in map(unpack, pieces):
        names += piece["names"]
        for start, end, *links in piece["backups"]:
            backups.append(Backup(names[start], names[end], tuple(names[link] for link in links)))
        _convert(piece["columns"], names.__getitem__, backups.__getitem__)
        yield list(map(kind, *(piece["columns"][field.name] for field in fields(kind))))


def unpack_plan(head: Packed, pieces: Iterable[Packed]) -> AnyPlan:
    plan = plan_from_dict(unpack(head), check_paths=False)
    demands = tuple(chain(plan.demands, chain.from_iterable(_read(plan.scope, pieces))))
    return replace(plan, demands=cast(Any, demands))


def plan_as_json(head: Packed, pieces: Iterable[Packed]) -> Iterator[bytes]:
    """The plan's document, without ever holding more than one piece of it."""
    document = unpack(head)
    for place, (key, value) in enumerate(document.items()):
        yield (b", " if place else b"{") + _json(key) + b": "
        if key != "demands" or value:
            yield _json(value)
            continue
        yield b"["
        for number, demands in enumerate(_read(document["scope"], pieces)):
            yield b", " * bool(number) + _json([demand.to_dict() for demand in demands])[1:-1]
        yield b"]"
    yield b"}"


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()
