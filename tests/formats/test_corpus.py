"""Public files in every format, from the folder that NETPROTECT_CORPUS names."""

import csv
import os
from pathlib import Path

import pytest

from simulations.formats import WRITABLE_SUFFIXES, ReadOptions, read_files, write_network

from .helpers import read, warned

CORPUS = Path(os.environ.get("NETPROTECT_CORPUS", ""))
PRESENT = "NETPROTECT_CORPUS" in os.environ and (CORPUS / "expected.csv").exists()
ROWS = (
    list(csv.DictReader((CORPUS / "expected.csv").read_text("utf-8").splitlines()))
    if PRESENT
    else []
)

pytestmark = pytest.mark.skipif(not PRESENT, reason="NETPROTECT_CORPUS is not set")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["path"])
def test_a_public_file_reads_to_its_counts_and_converts_without_loss(row):
    network = read_files(CORPUS / path for path in row["path"].split(" + ")).network
    for part in ("nodes", "links", "demands", "srlgs"):
        assert len(getattr(network, part)) == int(row[part])
    assert network.total_demand == pytest.approx(float(row["total_demand"]))
    for suffix in WRITABLE_SUFFIXES:
        assert read(write_network(network, suffix)).network == network


def test_an_ip_layer_inherits_the_risks_of_the_fibres_below_it():
    path = CORPUS / "net2plan/example7nodes_ipOverWDM.n2p"
    network = read_files([path], ReadOptions(layer="IP")).network
    assert (len(network.links), len(network.demands), len(network.srlgs)) == (65, 42, 8)
    assert all(link.srlgs for link in network.links)


def test_a_net2plan_traffic_matrix_joins_its_topology_by_node_order():
    names = ("NSFNet_N14_E42_complete.n2p", "NSFNet_trafficMatrix.n2p")
    reading = read_files(CORPUS / "net2plan" / name for name in names)
    rows = [(d.source, d.target, d.bandwidth) for d in reading.network.demands]
    assert rows[:182] == rows[182:]
    assert warned(reading, "matched by order")
