"""An entry of the gallery."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    """`name` is what `load_example` takes; `nodes` and `links` are counts."""

    name: str
    title: str
    description: str
    credit: str
    nodes: int
    links: int
    featured: bool
