import io
import random

import networkx as nx
import pytest
from openpyxl import load_workbook

from simulations.engine.errors import InputError
from simulations.engine.network import PROTECTION_CLASSES, Demand, Link, Network, Node
from simulations.formats import WRITABLE_SUFFIXES, blank_template, load_example, write_network

from .helpers import read

AWKWARD_NAMES = [
    *["007", "1e5", "=1+1", "@cmd", "TRUE", "None", "-", "Total", "source", "a", "A", " a ", "a#2"],
    *[
        "x, y; z",
        "1 2",
        '["q"]',
        "<r>&</r>",
        "_x0041_",
        "two\nlines",
        "cr\r",
        "tab\t",
        "é",
        "e\u0301",
    ],
    *["東京", "🛰", "# note", "#REF!", "http://example.test", "'quoted\"", "nan", "1,000"],
]


def random_network(seed):
    rng = random.Random(seed)

    def names(count):
        return rng.sample(AWKWARD_NAMES, count)

    def amount():
        return rng.choice([10, 1.125, 0.1 + 0.2, 1e-7, 1e15, rng.random() * 1000])

    def maybe(value):
        return rng.choice([None, value])

    places = [(), (0, 0), (rng.uniform(-180, 180), 1.125), (None, None, -5, 1e-7), (1, 2, 3, 4)]

    def details(**choices):
        return {key: value for key, value in choices.items() if rng.random() < 0.3}

    def texts(*keys):
        return dict(zip(keys, names(len(keys)), strict=True))

    nodes = [
        Node(
            name,
            *rng.choice(places),
            **details(overload=True, lan=True, sid=rng.choice([0, 16001]), **texts("router_id")),
            **details(ingress=amount(), egress=0),
        )
        for name in names(6)
    ]
    ids = [node.id for node in nodes[:4]]
    links = [
        Link(
            name,
            *rng.sample(ids, 2),
            capacity=rng.choice([0, amount(), amount()]),
            metric=amount(),
            km=maybe(amount()),
            srlgs=tuple(names(rng.randrange(3))),
            no_risk=rng.random() < 0.3,
            reverse_capacity=maybe(rng.choice([0, amount()])),
            reverse_metric=maybe(amount()),
            **details(delay_ms=amount(), reservable=rng.choice([0, 0.125, 1, 1.5])),
            **details(load=amount(), reverse_load=rng.choice([0, amount()])),
            **details(**texts("address", "reverse_address", "interface", "reverse_interface")),
        )
        for name in names(rng.randrange(9))
    ]
    demands = [
        Demand(name, *rng.sample(ids, 2), amount(), maybe(rng.choice(PROTECTION_CLASSES)))
        for name in names(rng.randrange(5))
    ]
    unit = rng.choice(["units", "Gb/s", "Gbps", "GB/s", "wavelengths"])
    return Network(*names(1), tuple(nodes), tuple(links), tuple(demands), unit, seed % 2 == 0)


@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_any_network_reads_back_equal(suffix):
    for network in [*map(random_network, range(60)), Network("", (), ())]:
        assert read(write_network(network, suffix)).network == network


@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_reading_back_assumes_nothing(suffix):
    assert read(write_network(load_example("continental").network, suffix)).warnings == ()


def test_networkx_opens_the_graphml():
    network = load_example("continental").network
    graph = nx.parse_graphml(write_network(network, ".graphml").decode())
    assert set(graph) == set(network.node_index)
    assert graph.size("capacity") == sum(link.capacity for link in network.links)


def test_text_in_a_workbook_is_never_a_formula():
    network = Network("=NOW()", (Node("=1+1"), Node("{=A1}")), (Link("=B2", "=1+1", "{=A1}", 1),))
    book = load_workbook(io.BytesIO(write_network(network, ".xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row if "=" in str(cell.value)]
    assert [cell.data_type for cell in cells] == ["s"] * 6


def test_what_a_format_cannot_hold_is_refused():
    with pytest.raises(InputError, match="control character"):
        write_network(Network("bell\a", (), ()), ".graphml")
    with pytest.raises(InputError, match=r"use \.json, \.graphml, \.xlsx"):
        write_network(Network("n", (), ()), ".pdf")


def test_the_templates_read_once_they_are_filled_in():
    book = load_workbook(io.BytesIO(blank_template(".xlsx")))
    book["Links"].append(["L1", "P", "Q", 100, None, None, "duct"])
    book["Demands"].append([None, "P", "Q", 2.5])
    book.save(filled := io.BytesIO())
    from_workbook = read(filled.getvalue())
    from_csv = read(blank_template(".csv") + b"L1,P,Q,100,,,duct").network
    assert (
        from_workbook.network.links
        == from_csv.links
        == (Link("L1", "P", "Q", 100, srlgs=("duct",)),)
    )
    assert from_workbook.network.unit == from_csv.unit == "Gb/s"
    assert (from_workbook.network.total_demand, from_workbook.warnings) == (2.5, ())
