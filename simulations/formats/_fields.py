"""The fields of nodes and links, as the model declares them. Readers and writers follow these."""

from dataclasses import fields
from typing import get_args, get_origin, get_type_hints

from simulations.engine.network import Link, Node


def _types(item: type) -> dict[str, type]:
    """`str`, `float`, `int`, `bool` or `tuple` for each field, whether or not it may be None."""
    hints = get_type_hints(item)
    plain = {
        name: tuple if get_origin(hint) is tuple else (get_args(hint) or (hint,))[0]
        for name, hint in hints.items()
    }
    return {field.name: plain[field.name] for field in fields(item)}


NODE_FIELDS = _types(Node)
LINK_FIELDS = _types(Link)

NODE_RATES = ("ingress", "egress")
LINK_RATES = ("capacity", "reverse_capacity", "load", "reverse_load")
"""With `NODE_RATES`, the fields that are in the network's unit."""

REVERSE_OF = {name: f"reverse_{name}" for name in LINK_FIELDS if f"reverse_{name}" in LINK_FIELDS}
"""The fields that each direction or end of a link has."""

NODE_DETAILS = tuple(name for name in NODE_FIELDS if name not in ("id", "lon", "lat", "x", "y"))

_FIRST_DETAIL = list(LINK_FIELDS).index("delay_ms")
LINK_COLUMNS, LINK_DETAILS = tuple(LINK_FIELDS)[:_FIRST_DETAIL], tuple(LINK_FIELDS)[_FIRST_DETAIL:]
"""What every table of links has room for, and what routers advertise and count."""
