"""What five end-to-end classes cost, and what they lose under several faults."""

from collections.abc import Iterator
from dataclasses import replace

from ..comparison import PROFILE_METRICS
from ..experiment import Experiment
from ..network import PROTECTION_CLASSES, Link, Network
from ..settings import Settings
from ..traffic import Traffic
from ._study import Figure, Recipe, Study, plain

_Table = dict[str, dict[str, tuple[float, ...]]]

_CAPACITY = 160
_ADDED_LINKS = (("N1", "N3"), ("N6", "N8"))

# The paper's table 2: demands accepted, and wavelengths for each.
_ALONE = {
    "up": (1997, 6.46),
    "sh-sfp": (1433, 9.61),
    "de-sfp": (996, 14.58),
    "sh-dfp": (1011, 14.08),
    "de-dfp": (583, 25.71),
}
# Its table 3, which is right where its text swaps B with C and D with E: the demands accepted,
# and each class's percentage lost after one to five faults.
_ACCEPTED = {"A": 1021, "B": 952, "C": 1371, "D": 742, "E": 1199}
_LOST: _Table = {
    "A": {
        "up": (5.76, 10.96, 15.51, 20, 24.3),
        "sh-sfp": (0, 1.15, 2.53, 4.94, 7.47),
        "de-sfp": (0, 0.92, 2.26, 4.49, 7.08),
        "sh-dfp": (0, 0, 0.22, 1.38, 2.81),
        "de-dfp": (0, 0, 0.26, 1.18, 2.25),
    },
    "B": {
        "up": (5.81, 10.57, 15.14, 19.7, 24.28),
        "de-sfp": (0, 0.77, 2.76, 4.73, 7.41),
        "de-dfp": (0, 0, 0.38, 1.06, 2.62),
    },
    "C": {
        "up": (5.39, 11.1, 15.71, 20.54, 25.08),
        "sh-sfp": (0, 0.84, 2.45, 4.93, 7.83),
        "sh-dfp": (0, 0, 0.31, 1.12, 2.49),
    },
    "D": {"de-sfp": (0, 0.78, 2.31, 4.41, 6.69), "de-dfp": (0, 0, 0.27, 0.9, 2.09)},
    "E": {"sh-sfp": (0, 0.76, 2.31, 4.73, 7.36), "sh-dfp": (0, 0, 0.21, 1.1, 2.24)},
}
_LOST_FOR_BANDWIDTH: _Table = {
    "A": {"sh-sfp": (0, 0, 0, 0.11, 0.23), "sh-dfp": (0, 0, 0, 0.1, 0.27)},
    "C": {"sh-sfp": (0, 0, 0.04, 0.18, 0.28), "sh-dfp": (0, 0, 0.05, 0.12, 0.25)},
    "E": {"sh-sfp": (0, 0, 0.06, 0.18, 0.41), "sh-dfp": (0, 0, 0, 0.12, 0.28)},
}


def _figures() -> Iterator[tuple[Figure, float]]:
    for name, (accepted, usage) in _ALONE.items():
        yield (name, "accepted", None, None), accepted
        yield (name, "usage", None, None), usage
    for mix, accepted in _ACCEPTED.items():
        yield ("mixed", "accepted", mix, None), accepted
    for metric, table in (("unrecovered", _LOST), ("unrecovered_bandwidth", _LOST_FOR_BANDWIDTH)):
        for mix, classes in table.items():
            for name, percentages in classes.items():
                for faults, percent in enumerate(percentages, start=1):
                    yield (name, metric, mix, faults), round(percent / 100, 4)


def _three_connected(network: Network) -> Network:
    network = plain(network, "norway with two more links", _CAPACITY)
    added = (Link("-".join(ends), *ends, _CAPACITY) for ends in _ADDED_LINKS)
    return replace(network, links=(*network.links, *added), unit="wavelengths")


# More demands than can fit, so that every trial ends at its tenth rejection.
_TRAFFIC = Traffic(demands=4_000, bandwidth=(1, 1), max_rejections=10)
_TABLE_2 = Experiment(
    strategies=PROTECTION_CLASSES,
    traffic=_TRAFFIC,
    settings=Settings(risks=("link",), shortfall="reject", symmetric=True),
    trials=100,
)


def _mix(name: str) -> Recipe:
    traffic = replace(_TRAFFIC, class_shares=dict.fromkeys(_LOST[name], 1))
    experiment = replace(_TABLE_2, strategies=("mixed",), traffic=traffic, trials=60, faults=5)
    return Recipe(name, "sndlib/norway", _three_connected, experiment, is_mix=True)


# Left to itself `lean-path` gives Sh-SFP, so setting it beside `sh-dfp` takes a case of its own.
_ALL_DOUBLE = Recipe(
    "sh-dfp",
    "sndlib/norway",
    _three_connected,
    replace(
        _TABLE_2,
        strategies=("sh-dfp", "lean-path"),
        traffic=replace(_TRAFFIC, class_shares={"sh-dfp": 1}),
    ),
    is_mix=True,
    on_request=True,
)

CLASSES = Study(
    name="classes",
    title="Five protection classes",
    citation=(
        "F. Ricciato, M. Listanti and S. Salsano, An Architecture for Differentiated Protection "
        "Against Single and Double Faults in GMPLS, 2003."
    ),
    stand_in=(
        "SNDlib norway, made 3-connected by the links N1-N3 and N6-N8 (27 nodes, 53 links), "
        "stands in for the paper's drawn network."
    ),
    finals=("accepted", "usage", *PROFILE_METRICS),
    paper=dict(_figures()),
    findings=(
        "Sharing saves 34% of a single-fault demand's bandwidth and 45% of a double-fault one's.",
        "Shared double-fault protection costs about as much as dedicated single-fault protection.",
        "Under many faults, shared backups recover nearly as many demands as dedicated ones.",
    ),
    recipes=(
        Recipe(None, "sndlib/norway", _three_connected, _TABLE_2),
        *map(_mix, _LOST),
        _ALL_DOUBLE,
    ),
)
