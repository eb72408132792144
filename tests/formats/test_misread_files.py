"""Files in shapes that are easily misread, most of them so as to overstate protection."""

import pytest

from simulations.engine.weak_spots import find_weak_spots
from simulations.formats import Source
from simulations.formats.rates_file import read_rates

from .helpers import capacities, misread, node_ids, read, refusal, sample, traffic, warned, workbook

TREES = ["alder", "birch", "cedar"]
RING = "from,to,capacity\nP,Q,10\nQ,R,10\nR,P,10\n"
COUNTS = {
    "side-sheets-become-links.xlsx": (3, 2, 1, 0),
    "matrix-of-site-a-site-b.xlsx": (3, 3, 6, 0),
    "cables-port-names.csv": (3, 3, 0, 0),
    "parallel-metrics-crossed.json": (2, 2, 0, 0),
    "two-circuits-opposite-ways.csv": (3, 3, 0, 2),
    "site-and-device.csv": (3, 3, 0, 0),
    "ends-named-like-headers.csv": (3, 3, 0, 0),
    "commas-in-spaced-names.txt": (3, 3, 0, 0),
    "commit-rate.csv": (3, 3, 0, 0),
    "edge-label.graphml": (3, 3, 0, 0),
    "metric-per-end.csv": (3, 3, 0, 0),
    "pyntm-half-reservable.txt": (3, 2, 0, 0),
    "retired-circuit.csv": (3, 2, 0, 0),
    "circuit-with-one-end.csv": (3, 3, 0, 0),
    "srlg-spelling.csv": (3, 3, 0, 2),
    "net2plan-igp-weight.n2p": (3, 2, 1, 2),
    "net2plan-site-on-the-way.n2p": (3, 2, 1, 2),
    "net2plan-hop-by-hop.n2p": (3, 2, 1, 2),
    "net2plan-bundle.n2p": (2, 1, 0, 1),
}


def metrics(reading):
    return [link.metrics for link in reading.network.links]


@pytest.mark.parametrize(("name", "counts"), COUNTS.items())
def test_nodes_links_demands_and_srlgs_are_counted_right(name, counts):
    network = read(misread(name)).network
    assert tuple(map(len, (network.nodes, network.links, network.demands, network.srlgs))) == counts


def test_sheets_of_equipment_and_services_are_no_links():
    reading = read(misread("side-sheets-become-links.xlsx"))
    assert len(find_weak_spots(reading.network).bridges) == len(reading.network.links) == 2
    assert traffic(reading) == [("alder", "cedar", 50)]
    assert warned(reading, "Eqpt: this table was not used")


def test_two_bare_ends_are_more_links_only_if_laid_out_like_the_others():
    assert len(read(RING, "from,to\nR,S\n").network.links) == 4
    assert len(read(RING, "from,to,customer\nP,S,bank\n").network.links) == 3
    assert len(read(RING, Source("services.csv", b"from,to\nP,S\n")).network.links) == 3
    assert len(read(RING, "from,to,owner\nP,S,us\n", kinds={"b.csv": "links"}).network.links) == 4


def test_a_matrix_may_be_of_site_a_and_site_b():
    network = read(misread("matrix-of-site-a-site-b.xlsx")).network
    assert (len(network.links), len(network.demands), network.total_demand) == (3, 6, 21)


def test_nodes_may_be_named_like_headers():
    assert node_ids(read(misread("ends-named-like-headers.csv"))) == [f"Router{n}" for n in "123"]
    assert len(read("from,to\nSite A,Site B\nSite B,Site C\n").network.links) == 2


@pytest.mark.parametrize("name", ["cables-port-names.csv", "site-and-device.csv"])
def test_devices_are_the_ends_before_ports_and_sites(name):
    reading = read(misread(name))
    assert (node_ids(reading), capacities(reading)) == (TREES, [100] * 3)


def test_one_column_of_ports_is_no_end():
    assert node_ids(read("side_a_device,side_b_device,side_b_name\nP,Q,e1\n")) == ["P", "Q"]


def test_between_sites_other_devices_make_other_links():
    file = misread("site-and-device.csv")
    chosen = read(file, columns={"*": {"source": "Site A", "target": "Site B"}})
    for reading in (chosen, read(file, "from,to,traffic\nNorth,South,1G\n")):
        assert (node_ids(reading), capacities(reading)) == (["North", "South"], [100, 100])


def test_sites_are_the_ends_where_each_has_a_device_of_one_name():
    table = "Site A,Device A,Site B,Device B\nP,pe1,Q,pe1\nQ,pe2,R,pe1\n"
    assert node_ids(read(table)) == ["P", "Q", "R"]


@pytest.mark.parametrize("header", ["_ip", "_note"])
def test_parallel_links_keep_their_own_metrics(header):
    reading = read(misread("parallel-metrics-crossed.json", "_ip", header))
    assert metrics(reading) == [(10, 10), (5000, 5000)]


def test_directions_that_only_their_order_pairs_are_pointed_out():
    assert warned(read("from,to,metric\nP,Q,1\nP,Q,2\nQ,P,3\nQ,P,4\n"), "in the order given")


@pytest.mark.parametrize("third", ["C3,birch,cedar,100G,", ""])
def test_two_circuits_in_two_ducts_stay_two(third):
    file = misread("two-circuits-opposite-ways.csv", "C3,birch,cedar,100G,", third)
    assert read(file).network.srlgs == {"north duct": ("C1",), "south duct": ("C2",)}


def test_opposite_rows_on_other_ports_are_two_cables():
    table = "from,to,Port A,Port Z\nP,Q,e1,e2\nQ,P,{}\n"
    assert [len(read(table.format(ports)).network.links) for ports in ("e2,e1", "e3,e4")] == [1, 2]


def test_a_link_in_two_files_or_sheets_is_one_link():
    reading = read(RING, "from,to,capacity,srlg\nQ,P,40,duct\nR,S,5,\n")
    assert (capacities(reading), reading.network.srlgs) == ([40, 10, 10, 5], {"duct": ("P-Q",)})
    assert warned(reading, "updated 1 link that an earlier table or file has too ('Q-P')")
    assert len(read(sample("zoo.gml"), sample("zoo.gml")).network.links) == len(
        read(sample("zoo.gml")).network.links
    )
    sheets = {"Links": [["from", "to", "km"], ["P", "Q", 7]]}
    sheets["Speeds"] = [["from", "to", "speed"], ["P", "Q", 40]]
    assert [(link.km, link.capacity) for link in read(workbook(**sheets)).network.links] == [
        (7, 40)
    ]


def test_links_of_two_files_with_ids_of_their_own_are_parallel():
    reading = read("id,from,to,capacity\nL1,P,Q,10", "id,from,to,capacity\nM1,P,Q,10")
    assert capacities(reading) == [10, 10]
    assert warned(reading, "parallel to those of an earlier table or file ('M1')")


def test_similar_srlgs_are_pointed_out_and_can_be_merged():
    file = misread("srlg-spelling.csv")
    assert len(read(file).network.srlgs) == 2
    assert warned(read(file), "'Duct-4' and 'Duct 4' were kept as two SRLGs")
    merged = read(file, merge_names=True).network
    assert find_weak_spots(merged).splitting_srlgs == ("Duct 4",)


@pytest.mark.parametrize("other", ["Zurich-1", "zürich_01", "Zürich1"])
def test_similar_nodes_are_pointed_out_and_can_be_merged(other):
    files = f"from,to,capacity\nZürich 1,Q,1\n{other},R,1\n", f"from,to,traffic\n{other},Q,1"
    assert warned(read(*files), f"'{other}' and 'Zürich 1' were kept as two nodes")
    merged = read(*files, merge_names=True)
    assert (node_ids(merged), traffic(merged)) == (["Zürich 1", "Q", "R"], [("Zürich 1", "Q", 1)])


def test_other_numbers_make_other_names():
    table = "from,to,capacity,srlg\nr1-12,r11-2,1,duct 10\nr112,r1-12,1,duct 1\n"
    reading = read(table, merge_names=True)
    assert (len(reading.network.nodes), len(reading.network.srlgs), reading.warnings) == (3, 2, ())


@pytest.mark.parametrize("status", ["Decommissioned", "planned", "Not connected", "down"])
def test_a_circuit_that_is_not_in_service_is_left_out(status):
    file = misread("retired-circuit.csv", "Decommissioned", status)
    assert [link.id for link in read(file).network.links] == ["W1", "W2"]
    assert warned(read(file), f"'W3 ({status.lower()})'")
    assert len(read(file, columns={"*": {"status": ""}}).network.links) == 3


def test_a_side_table_says_that_it_removes_no_link():
    reading = read("from,to,capacity,state\nP,Q,40,retired\n", base=read(RING).network)
    assert capacities(reading) == [10, 10, 10]
    assert warned(reading, "This table removes no link")


def test_the_zoo_keeps_its_planned_links_unless_told():
    file = b'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 LinkStatus "Planned" ] ]'
    assert len(read(file).network.links) == 1
    assert warned(read(file), "links marked 'Planned' were kept")
    assert not read(file, columns={"*": {"status": "Zoo status"}}).network.links


def test_a_table_with_nothing_in_service_says_so():
    assert "left out 1 link not in service" in refusal("from,to,status\nP,Q,planned\n")


def test_an_unknown_status_is_pointed_out():
    assert warned(
        read(misread("retired-circuit.csv", "Decommissioned", "Hold")), "status is 'Hold'"
    )


def test_the_commit_rate_is_the_capacity():
    reading = read(misread("commit-rate.csv"), unit="Gb/s")
    assert capacities(reading) == [10, 100, 10]
    assert capacities(read("from,to,Port speed,Commit rate\nP,Q,10G,2G\nQ,R,10G,\n")) == [2, 10]


def test_a_commit_rate_never_raises_the_capacity():
    table = "from,to,Port speed,Commit rate\nP,Q,10G,{}\n"
    assert capacities(read(table.format("100G"))) == [10]
    assert "'Commit rate (kb/s)'" in refusal(table.format(2_000_000))
    assert capacities(read(table.format(2_000_000), unit="kb/s")) == [2_000_000]


def test_gephi_labels_the_edges_of_its_tables_too():
    table = "Source,Target,Type,Id,Label\nP,Q,Undirected,0,100G\nQ,R,Undirected,1,10G\n"
    assert capacities(read(table)) == [100, 10]
    assert capacities(read(table.replace("10G", "north"), default_capacity=7)) == [7, 7]


def test_pyntm_need_not_name_its_optional_columns():
    file = misread("pyntm-half-reservable.txt", "\trsvp_enabled\tpercent_reservable_bandwidth", "")
    assert [link.reservable for link in read(file).network.links] == [0.5, 1]


def test_the_other_columns_that_change_the_answer_are_read():
    assert capacities(read(misread("edge-label.graphml"))) == [100, 10, 10]
    assert metrics(read(misread("metric-per-end.csv"))) == [(10, 500), (10, 10), (10, 10)]
    delay = sample("repetita.graph").data.decode().splitlines()[-1].split()[-1]
    assert read(sample("repetita.graph")).network.links[-1].delay_ms == float(delay) / 1000


@pytest.mark.parametrize(("cells", "shares"), [("True\t100", [0.5, 1]), ("False\t100", [0.5, 0])])
def test_pyntm_says_what_may_be_reserved(cells, shares):
    file = misread(
        "pyntm-half-reservable.txt", "e2\t10\t100\t2\tTrue\t100", f"e2\t10\t100\t2\t{cells}"
    )
    assert [link.reservable for link in read(file).network.links] == shares
    assert read(file).network.links[0].reservable_capacities == (50, 50)
    assert bool(warned(read(file), "nothing may be reserved on 1 link")) == (0 in shares)


def test_a_share_that_may_be_a_percentage_or_a_rate_is_refused():
    assert "write 0.8 or 80%" in refusal("from,to,capacity,reservable\nP,Q,100,80\n")


def test_a_circuit_with_one_end_is_skipped():
    reading = read(misread("circuit-with-one-end.csv"))
    assert len(reading.network.links) == 3
    assert warned(reading, "'Transit1 (row 5)'")


@pytest.mark.parametrize("nowhere", ["—", "-", "N/A", "TBD"])
def test_a_placeholder_for_the_far_end_is_no_node(nowhere):
    reading = read(f"from,to,capacity\nP,Q,1\nP,{nowhere},1\nQ,{nowhere},1\n")
    assert find_weak_spots(reading.network).bridges == ("P-Q",)
    assert warned(reading, "skipped 2 links with one end only")


def test_spaces_may_separate_names_that_hold_commas():
    reading = read(misread("commas-in-spaced-names.txt"))
    assert (node_ids(reading)[0], metrics(reading)) == ("Alder,XX1", [(2, 2), (3, 3), (4, 4)])


def test_net2plan_gives_igp_weights():
    assert metrics(read(misread("net2plan-igp-weight.n2p")))[1] == (7, 7)


@pytest.mark.parametrize(
    ("name", "srlg"), [("site-on-the-way", "Bergen site"), ("hop-by-hop", "mountain duct")]
)
def test_net2plan_passes_risks_up_from_the_fibres(name, srlg):
    assert read(misread(f"net2plan-{name}.n2p")).network.srlgs[srlg] == ("west", "south")


def test_a_net2plan_group_may_be_all_links_between_two_nodes():
    dynamic = 'isDynamic="true" dynamicSrgConfigString="3 4 0" dynamicSrgClassName="a.{}"'
    known, other = (
        read(misread("net2plan-igp-weight.n2p", 'nodes="" links="11"', dynamic.format(name)))
        for name in ("DynamicSrgAllBidiLinksTwoNodes", "Own")
    )
    assert known.network.srlgs["mountain duct"] == ("south",)
    assert warned(other, "their risks are missing: 'mountain duct'")


def test_a_net2plan_bundle_counts_once():
    reading = read(misread("net2plan-bundle.n2p"))
    assert (capacities(reading), traffic(reading)) == ([200], [])
    assert reading.network.srlgs == {"duct": ("lag",)}


def test_a_net2plan_design_gives_its_failure_rates():
    hours = 'name="harbour" meanTimeToFailInHours="8748.0" meanTimeToRepairInHours="12.0"'
    file = misread("net2plan-igp-weight.n2p", 'name="harbour"', hours)
    assert warned(read(file), "have failure rates")
    assert read_rates(file, read(file).network) == {"srlg:harbour": (8748, 12)}
