import pytest

from simulations.engine.network import Node

from .helpers import capacities, node_ids, read, refusal, sample, traffic, warned


def edited(name, old, new):
    text = sample(name).data.decode()
    assert old in text
    return text.replace(old, new)


def test_sndlib_native_gives_installed_capacities_and_demand_values():
    reading = read(sample("sndlib.txt"), default_capacity=622)
    assert (capacities(reading), reading.network.unit) == ([2480, 2480, 622, 622, 622], "Mb/s")
    assert traffic(reading) == [("Lyon", "Turin", 40), ("Geneva", "Nice", 12.5)]
    assert reading.network.nodes[0] == Node("Lyon", 4.84, 45.76)


def test_sndlib_xml_pairs_directions_and_keeps_pixels_off_the_map():
    reading = read(sample("sndlib.xml"))
    assert [link.id for link in reading.network.links] == ["L1", "L3", "L5"]
    assert reading.network.nodes[0] == Node("N1", x=120, y=400)


def test_an_sndlib_demand_matrix_joins_a_topology():
    matrix = "?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = MBITPERSEC\n)\n"
    matrix += "NODES (\n P\n Q\n)\nLINKS (\n)\nDEMANDS (\n P_Q ( P Q ) 1 250.0 UNLIMITED\n)\n"
    assert traffic(read("from,to,capacity\nP,Q,10G", matrix)) == [("P", "Q", 0.25)]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("sndlib.txt", "type: network", "type: solution", "an SNDlib solution file"),
        ("sndlib.txt", "1 40.00 UNLIMITED", "40.00", "line 24: expected"),
        ("sndlib.txt", "2480.00", "nan", "line 16: the capacity must be a finite number"),
        ("sndlib.xml", "7.25", "-7.25", "must not be negative"),
        ("repetita.graph", "EDGES 6", "EDGES 8", "'EDGES 8' has 6 lines"),
        ("repetita.graph", "edge_2 1 2", "edge_2 1 3", "line 11: there is no node '3'"),
        ("gnpy.json", '"to_node": "east"', '"to_node": "north"', "no element 'north'"),
        ("gnpy.json", '"to_node": "roadm Bergen"', '"to_node": "west 1"', "branches or loops"),
        ("layered.n2p", 'links="11"', 'links="99"', "line 26: there is no link with the id '99'"),
    ],
)
def test_a_fault_is_named_with_its_place(name, old, new, cause):
    assert cause in refusal(edited(name, old, new))


def test_repetita_demands_count_nodes_in_the_order_of_the_topology():
    reading = read(sample("repetita.demands"), sample("repetita.graph"))
    assert traffic(reading) == [("0_Oslo", "1_Bergen", 150_000), ("2_Hub", "1_Bergen", 50_000)]
    assert (reading.network.links[0].metrics, reading.network.unit) == ((10, 20), "kb/s")
    assert reading.network.nodes[2] == Node("2_Hub")
    assert "Add the file that holds the topology" in refusal(sample("repetita.demands"))


@pytest.mark.parametrize("separator", ["\t", ",", ";", " "])
def test_pyntm_interfaces_are_paired_by_circuit(separator):
    reading = read(edited("pyntm.txt", "\t", separator))
    assert [link.metrics for link in reading.network.links] == [(4, 4), (5, 9)]
    assert reading.network.nodes[1] == Node("B", x=0, y=150)
    assert traffic(reading) == [("A", "B", 80)]
    assert warned(reading, "RSVP_LSP_TABLE was not used")


def test_gnpy_spans_add_up_to_a_link_between_roadms():
    reading = read(sample("gnpy.json"))
    assert node_ids(reading) == ["Oslo", "Bergen"]
    assert [link.km for link in reading.network.links] == [150.5]
    assert warned(reading, "not between two nodes: 'spare'")


def test_net2plan_gives_its_default_layer_without_virtual_nodes():
    reading = read(sample("layered.n2p"))
    west, south = reading.network.links
    assert node_ids(reading) == ["Oslo", "Bergen", "Stavanger"]
    assert (west.capacities, south.metric, reading.network.unit) == ((100_000, 40_000), 7, "Mb/s")
    assert warned(reading, "1 virtual anycast node")


def test_net2plan_risks_reach_the_links_that_they_would_cut():
    upper, lower = (read(sample("layered.n2p"), layer=name).network for name in ("IP", "wdm"))
    assert upper.srlgs == {"mountain duct": ("west", "south"), "harbour": ("south",)}
    assert lower.srlgs == {"mountain duct": ("Oslo-Bergen",), "harbour": ("Bergen-Stavanger",)}


def test_net2plan_version_1_counts_nodes_and_links_by_position():
    network = read("""<network><physicalTopology>
        <node name="P"/><node name="Q"/><node name="R"/>
        <link originNodeId="0" destinationNodeId="1" linkCapacityInErlangs="8" linkLengthInKm="3"/>
        <link originNodeId="1" destinationNodeId="2" linkCapacityInErlangs="9" linkLengthInKm="4"/>
        </physicalTopology><srgInfo><srg><linkEntry id="1"/></srg></srgInfo></network>""").network
    assert [(link.capacity, link.km) for link in network.links] == [(8, 3), (9, 4)]
    assert network.srlgs == {"SRG-0": ("Q-R",)}


@pytest.mark.parametrize(
    ("version", "other_id", "member"),
    [(3, 5, '<link layerId="0" linkId="5"/>'), (4, 6, '<link linkId="5"/>')],
)
def test_net2plan_lists_srg_members_as_children_up_to_version_4(version, other_id, member):
    ends = 'originNodeId="1" destinationNodeId="2" capacity="0"'
    reading = read(f"""<network version="{version}"><node id="1" name="P"/><node id="2" name="Q"/>
        <layer id="0"><link id="5" {ends}/></layer><layer id="9"><link id="{other_id}" {ends}/>
        </layer><srg>{member}</srg><srg><link layerId="9" linkId="{other_id}"/></srg></network>""")
    assert (reading.network.srlgs, capacities(reading)) == ({"SRG-0": ("P-Q",)}, [100])
    assert warned(reading, "cut no link of this layer and were dropped: 'SRG-1'")


def test_pyntm_may_mix_spaces_with_its_tabs():
    header = "node_object_name\tremote_node_object_name\tname\tcost\tcapacity    circuit_id"
    model = f"INTERFACES_TABLE\n{header}\nP\tQ\te1\t4\t40 1\nQ\tP\te1\t4\t40 1\n"
    assert [(link.id, link.capacity) for link in read(model).network.links] == [("1", 40)]


def test_a_column_of_ones_own_in_pyntm_does_not_split_names_at_their_spaces():
    header = "node_object_name\tremote_node_object_name\tname\tcost\tcapacity\tmy notes"
    [link] = read(f"INTERFACES_TABLE\n{header}\nNew York\tQ\te1\t4\t40\tleased\n").network.links
    assert (link.source, link.target, link.capacity) == ("New York", "Q", 40)
