"""What callers hand to the readers, and what they get back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import Network, check_quantity

from ._wording import quoted


@dataclass(frozen=True)
class Source:
    """A file's content, and the name by which messages call it."""

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: str | Path) -> "Source":
        """Read a file from disk, but no more of it than it takes to see that it is too large."""
        try:
            with Path(path).open("rb") as file:
                return cls(str(path), file.read(limits.MAX_UNPACKED_BYTES + 1))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"{path}: cannot be read: {cause}") from None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The operator's answers to what the files leave open."""

    default_capacity: float | None = None
    """For links that have none, in the network's unit."""
    unit: str | None = None
    """The unit of bare numbers, and of the network unless a stored network has its own."""
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By table key, or "*" for any table: role -> header. An empty header switches a role off."""
    kinds: Mapping[str, str] = field(default_factory=dict)
    """By table key: one of `TABLE_KINDS`."""
    encoding: str | None = None
    """For text that is not Unicode."""
    decimal: str | None = None
    """The decimal mark, "." or ",", which decides what 1,250 means."""
    pair_directions: bool | None = None
    """Whether A to B and B to A are the two directions of one link."""
    layer: str | None = None
    """The layer to read from a file that has several."""
    instance: str | None = None
    """The IS-IS or OSPF process, or the VRF, to read from a router's dump."""
    area: str | None = None
    """The OSPF area or IS-IS level to read from a router's dump."""
    merge_names: bool = False
    """Whether names that differ only in punctuation, such as Duct 4 and Duct-4, are one."""

    def __post_init__(self) -> None:
        if self.default_capacity is not None:
            check_quantity(self.default_capacity, "the default capacity")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {quoted(self.decimal)}")


@dataclass(frozen=True)
class TablePreview:
    """How one table was understood. `mapping` gives the header of each role that has a column."""

    key: str
    kind: str
    headers: tuple[str, ...]
    sample_rows: tuple[tuple[str, ...], ...]
    mapping: Mapping[str, str]


@dataclass(frozen=True)
class Databases:
    """What `ReadOptions.instance` and `ReadOptions.area` can choose from in a router's dump."""

    instances: tuple[str, ...]
    areas: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    """A network, with every assumption that was made to read it."""

    network: Network
    warnings: tuple[str, ...] = ()
    formats: tuple[str, ...] = ()
    tables: tuple[TablePreview, ...] = ()
    databases: Databases | None = None
    """None unless a file was a router's dump."""


class MappingError(InputError):
    """Files with tables could not be read. Other kinds or columns for `tables` may mend that."""

    def __init__(self, message: str, tables: tuple[TablePreview, ...] = ()) -> None:
        super().__init__(message)
        self.tables = tables
