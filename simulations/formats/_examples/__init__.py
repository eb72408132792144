"""The example networks: four that ship here, and those of the TopoHub package."""

from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from simulations.engine.errors import InputError
from simulations.engine.network import Network

from .._draft import Draft, draft_of
from .._json import parse_json
from .._readers.netprotect_json import network_from_dict
from .._wording import quoted, some_of
from . import hub
from .entry import Example

__all__ = ["Example", "example_draft", "list_examples"]

_DESCRIPTION_AND_CREDIT = {
    "backbone": (
        "A fictional IP backbone with ECMP and shared ducts. It fits its traffic, but under "
        "TI-LFA a few failures congest it.",
        "Made for NetProtect. The cities are real; the network and its traffic are not.",
    ),
    "continental": (
        "A fictional European carrier with shared ducts, parallel links, a spur, and demands of "
        "every protection class.",
        "Made for NetProtect. The cities are real; the network and its traffic are not.",
    ),
    "cost239": (
        "A dense mesh of eleven European cities, much used in studies of protection.",
        "After the reference topology of the COST 239 project. The links are those of XLRON's "
        "DeepRMSA copy, at half its lengths. Against the project's own report they are "
        "unconfirmed. The capacities are NetProtect's.",
    ),
    "us20": (
        "A backbone between twenty metropolitan areas of the United States.",
        "Made for NetProtect as a Delaunay triangulation, after the one that Aslam and others "
        "describe in their paper on NPP. That the areas are the same is unconfirmed.",
    ),
}


def list_examples() -> list[Example]:
    """Every example, the featured ones first."""
    return list(_catalogue())


def example_draft(name: str) -> Draft:
    if name in _DESCRIPTION_AND_CREDIT:
        return draft_of(_bundled(name))
    keys = {key.lower(): key for key in hub.files_by_key()}
    if name.lower() in keys:
        return hub.draft(keys[name.lower()])
    names = [*_DESCRIPTION_AND_CREDIT, *keys.values()]
    close = [known for known in names if name.lower() in known.lower()]
    close = close or get_close_matches(name[:100], names) or names
    raise InputError(f"there is no example {quoted(name)}; try {some_of(close)}")


@cache
def _catalogue() -> tuple[Example, ...]:
    examples = []
    for name, texts in _DESCRIPTION_AND_CREDIT.items():
        network = _bundled(name)
        sizes = len(network.nodes), len(network.links)
        examples.append(Example(name, network.name, *texts, *sizes, featured=True))
    examples += map(hub.example, hub.files_by_key())
    return tuple(sorted(examples, key=lambda example: not example.featured))


def _bundled(name: str) -> Network:
    return network_from_dict(parse_json((files(__name__) / f"{name}.json").read_text("utf-8")))
