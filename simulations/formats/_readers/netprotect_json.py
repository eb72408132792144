"""NetProtect's own JSON."""

from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, Any, NotRequired, TypeVar

from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import (
    NETWORK_FORMAT,
    NETWORK_VERSION,
    Demand,
    Link,
    Network,
    Node,
)

from .._document import Document
from .._draft import Draft, draft_of
from .._fields import LINK_DETAILS, LINK_FIELDS, NODE_DETAILS, NODE_FIELDS
from .._names import tidy
from .._units import NO_UNIT, whole
from .._wording import quoted, some_of

T = TypeVar("T")

# Strict, so that `true` is no number. The length makes pydantic check that text is valid Unicode.
_Number = Annotated[float, Field(strict=True)]
_Text = Annotated[str, Field(min_length=0, coerce_numbers_to_str=True)]


_JSON_TYPES: dict[type, Any] = {
    str: _Text,
    float: _Number,
    int: Annotated[int, Field(strict=True)],
    bool: bool,
    tuple: list[_Text],
}


def _schema(name: str, fields: Mapping[str, type], required: Collection[str]) -> Any:
    types = {
        key: _JSON_TYPES[kind] if key in required else NotRequired[_JSON_TYPES[kind] | None]
        for key, kind in fields.items()
    }
    return TypedDict(name, types)  # type: ignore[operator]


if TYPE_CHECKING:
    _NodeFields = dict[str, Any]
    _LinkFields = dict[str, Any]
else:
    _NodeFields = _schema("_NodeFields", NODE_FIELDS, ["id"])
    _LinkFields = _schema("_LinkFields", LINK_FIELDS, ["id", "source", "target"])

_DemandFields = TypedDict(
    "_DemandFields",
    {
        "id": _Text,
        "source": _Text,
        "target": _Text,
        "bandwidth": _Number,
        "class": NotRequired[_Text | None],
    },
)


class _NetworkFields(TypedDict):
    name: NotRequired[_Text | None]
    unit: NotRequired[_Text | None]
    estimated: NotRequired[bool | None]
    nodes: Annotated[list[_NodeFields], Field(fail_fast=True)]
    links: Annotated[list[_LinkFields], Field(fail_fast=True)]
    demands: NotRequired[Annotated[list[_DemandFields], Field(fail_fast=True)] | None]


# Files may have fields of their own, such as `site_id` or `delay`, that are close to these.
_NO_SLIPS = {"estimated", *NODE_DETAILS, *LINK_DETAILS}
_SCHEMA = TypeAdapter(_NetworkFields)
_LISTS = {
    "nodes": (_NodeFields, limits.MAX_NODES),
    "links": (_LinkFields, limits.MAX_LINKS),
    "demands": (_DemandFields, limits.MAX_DEMANDS),
}


def matches(document: Document) -> bool:
    return str(document.json.get("format")).startswith("netprotect")


def read(document: Document) -> Draft:
    fields = _validated(document.json)
    unknown = _check_field_names(document.json)
    gaps = [index for index, link in enumerate(fields["links"]) if link.get("capacity") is None]
    for index in gaps:
        fields["links"][index]["capacity"] = 0
    draft = draft_of(_network(fields))
    for index in gaps:
        draft.links[index].capacity = None
    if unknown:
        draft.warn(f"fields not used: {some_of(unknown, 20)}.")
    return draft


def network_from_dict(doc: Any) -> Network:
    """The network in a `netprotect-network` document, exactly as it stands."""
    fields = _validated(doc)
    _check_field_names(doc)
    return _network(fields)


def demand_fields(items: Any) -> list[_DemandFields]:
    """A list of demands in this format, for formats that have no way of their own to hold them."""
    doc = {"format": NETWORK_FORMAT, "nodes": [], "links": [], "demands": items}
    return _validated(doc).get("demands") or []


def _validated(doc: Any) -> _NetworkFields:
    if not isinstance(doc, dict):
        raise InputError("a network must be a JSON object")
    if doc.get("format") != NETWORK_FORMAT:
        raise InputError(f"format must be {NETWORK_FORMAT!r}, not {quoted(doc.get('format'))}")
    if doc.get("version", NETWORK_VERSION) not in (NETWORK_VERSION, str(NETWORK_VERSION)):
        raise InputError(f"version must be {NETWORK_VERSION}, not {quoted(doc['version'])}")
    for key, (_, limit) in _LISTS.items():
        if isinstance(doc.get(key), list):
            limits.check_count(len(doc[key]), limit, key)
    try:
        return _SCHEMA.validate_python(doc)
    except ValidationError as error:
        fault = error.errors()[0]
        path = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in fault["loc"])[1:]
        if fault["type"] == "missing":
            raise InputError(f"{path} is missing") from None
        cause = fault["msg"].removeprefix("Input ")
        raise InputError(f"{path} {cause}, not {quoted(fault['input'])}") from None


def _check_field_names(doc: Mapping[str, Any]) -> list[str]:
    """Refuse a field that looks like a slip, such as `srlg`, and give the other unknown ones."""
    groups = [("", set(doc), {"format", "version", *_NetworkFields.__annotations__})]
    for key, (schema, _) in _LISTS.items():
        groups.append((f"{key}.", set().union(*doc.get(key) or ()), set(schema.__annotations__)))
    unknown = []
    for prefix, used, known in groups:
        for name in sorted(map(str, used - known))[:100]:
            if meant := get_close_matches(name[:50].lower(), known - _NO_SLIPS, n=1, cutoff=0.8):
                raise InputError(f"{quoted(prefix + name)} is not a field; write {meant[0]!r}")
            unknown.append(prefix + name)
    return unknown


def _network(fields: _NetworkFields) -> Network:
    nodes = _each("nodes", fields["nodes"], lambda node: Node(**_given(node)))
    ids = {tidy(node.id): node.id for node in nodes} | {node.id: node.id for node in nodes}

    def end(name: str) -> str:
        return ids.get(name) or ids.get(tidy(name), name)

    def link(item: _LinkFields) -> Link:
        given = _given(item)
        given.update(source=end(item["source"]), target=end(item["target"]))
        if "capacity" not in given:
            raise InputError("capacity is missing")
        return Link(**given)

    def demand(item: _DemandFields) -> Demand:
        source, target = end(item["source"]), end(item["target"])
        return Demand(item["id"], source, target, whole(item["bandwidth"]), item.get("class"))

    name, unit = fields.get("name"), fields.get("unit")
    return Network(
        "Network" if name is None else name,
        nodes,
        _each("links", fields["links"], link),
        _each("demands", fields.get("demands") or (), demand),
        unit or NO_UNIT,
        bool(fields.get("estimated")),
    )


def _given(item: Mapping[str, object]) -> dict[str, Any]:
    return {
        key: whole(value) if isinstance(value, float) else value
        for key, value in item.items()
        if value is not None
    }


def _each(key: str, items: Iterable[Any], build: Callable[[Any], T]) -> tuple[T, ...]:
    built: list[T] = []
    try:
        for item in items:
            built.append(build(item))
    except InputError as error:
        raise InputError(f"{key}[{len(built)}]: {error}") from None
    return tuple(built)
