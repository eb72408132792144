"""JSON in bounded memory, with errors that name the place."""

import json
from collections import Counter
from collections.abc import Callable
from math import isfinite
from typing import Any

from simulations.engine import limits
from simulations.engine.errors import InputError

from ._text import decode
from ._types import Source
from ._wording import located, quoted

_MAX_DEPTH = 100
_NESTING = frozenset((dict, list))


def load_json(source: Source) -> Any:
    """Any JSON document. NaN, infinity and a key that an object holds twice are refused."""
    with located(source.name):
        check_size(len(source.data), limits.MAX_UNPACKED_BYTES)
        return parse_json(decode(source.data, "utf-8", lambda _: None), _finite)


def check_size(size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise InputError(f"{what} is past the limit of {limit // 2**20} MB")


def parse_json(text: str, read_float: Callable[[str], float] = float) -> Any:
    # An empty list takes 2 bytes in the file and 60 in memory; real documents are far less dense.
    if text.count("[") + text.count("{") > 1_000_000 + len(text) // 16:
        raise InputError("the JSON has too many lists and objects, or is nested too deeply")
    too_deep = InputError(f"the JSON is nested past the limit of {_MAX_DEPTH} levels")
    try:
        document = json.loads(
            text,
            object_pairs_hook=_object,
            parse_float=read_float,
            parse_constant=read_float,
            strict=False,
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in the JSON has too many digits") from None
    if _is_too_deep(document):
        raise too_deep
    return document


def _is_too_deep(document: Any) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(_MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) in _NESTING
        ]
        if not level:
            return False
    return True


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        owner = f"the object with id {quoted(fields['id'])}" if "id" in fields else "an object"
        raise InputError(f"{owner} has the key {quoted(key)} twice")
    return fields


def _finite(text: str) -> float:
    if not isfinite(value := float(text)):
        raise InputError(f"the JSON holds {quoted(text)}, which is not a finite number")
    return value


def objects_in(parent: Any, key: str) -> list[dict[str, Any]]:
    """The list of objects under `key`, which may be absent."""
    items = parent.get(key)
    if items is None:
        return []
    if not isinstance(items, list):
        raise InputError(f"{key} must be a list")
    for position, item in enumerate(items):
        if not isinstance(item, dict):
            raise InputError(f"{key}[{position}] must be an object")
    return items


def object_at(parent: Any, *path: str) -> dict[str, Any]:
    """The object at the end of a path of keys, or an empty one."""
    for key in path:
        parent = parent.get(key) if isinstance(parent, dict) else None
    return parent if isinstance(parent, dict) else {}
