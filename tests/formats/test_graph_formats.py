import io
import json

import networkx as nx
import pytest

from simulations.engine.network import Node

from .helpers import capacities, node_ids, read, refusal, sample, warned


def graphml(graph):
    output = io.BytesIO()
    nx.write_graphml(graph, output)
    return output.getvalue()


NETWORKX_WRITERS = {
    "GraphML": graphml,
    "GML": lambda graph: "\n".join(nx.generate_gml(graph)),
    "Node-link JSON": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "Cytoscape JSON": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}


@pytest.mark.parametrize("name", NETWORKX_WRITERS)
def test_what_networkx_writes_is_read_whatever_the_file_is_called(name):
    graph = nx.MultiDiGraph(name="Pair")
    graph.add_node("Tromsø & Co", lon=18.96, lat=69.65)
    graph.add_edge("Tromsø & Co", "007", capacity=2.125, weight=3, srlg="a, b")
    graph.add_edge("007", "Tromsø & Co", capacity=40.0, weight=3)
    reading = read(NETWORKX_WRITERS[name](graph))
    [link] = reading.network.links
    assert (reading.formats, reading.network.name) == ((name,), "Pair")
    assert reading.network.nodes == (Node("Tromsø & Co", 18.96, 69.65), Node("007"))
    assert (link.capacities, link.metric, link.srlgs) == ((2.125, 40), 3, ("a", "b"))
    assert warned(reading, "'weight' was read as the routing metric")


@pytest.mark.parametrize("srlgs", [["a"], ["a, west", "b"]])
def test_a_list_in_gml_keeps_every_srlg(srlgs):
    graph = nx.Graph([("P", "Q", {"srlgs": srlgs})])
    assert list(read(NETWORKX_WRITERS["GML"](graph)).network.srlgs) == srlgs


def test_an_edge_attribute_of_any_name_can_be_mapped():
    saved = graphml(nx.Graph([("P", "Q", {"pipe": 7})]))
    assert warned(read(saved), "columns not used: 'pipe'")
    assert capacities(read(saved, columns={"*": {"capacity": "pipe"}})) == [7]


def test_a_yed_drawing_gives_labels_centres_and_defaults_but_no_group():
    reading = read(sample("yed.graphml"))
    assert node_ids(reading) == ["Oslo", "Bergen", "Stavanger"]
    assert reading.network.nodes[0] == Node("Oslo", x=100, y=200)
    assert capacities(reading) == [100, 10, 10]
    assert reading.network.srlgs == {"duct": ("e0",), "tunnel": ("e0", "e1")}


def test_a_topology_zoo_file_keeps_repeated_labels_and_parallel_links_apart():
    reading = read(sample("zoo.gml"))
    assert node_ids(reading) == ["Oslo", "Tromsø", "Oslo#2"]
    assert (capacities(reading), reading.network.unit) == ([2.5, 0.622, 1.561], "Gb/s")
    assert warned(reading, "dropped 1 self-loop")


def test_cytoscape_positions_are_a_drawing():
    network = read(sample("cytoscape.json")).network
    assert network.nodes[0] == Node("Oslo", x=410.5, y=20)
    assert (network.links[0].capacity, network.links[0].srlgs) == (40, ("duct",))


def desktop_cytoscape(*rows):
    """As Cytoscape 3's JsRowSerializer writes a table: serial ids, and columns as identifiers."""
    nodes = [
        {"id": str(70 + i), "SUID": 70 + i, "name": name, "selected": False}
        for i, name in enumerate("PQR")
    ]
    edges = [
        {"id": str(90 + i), "SUID": 90 + i, "name": f"{a} (interacts with) {b}", **columns}
        | {"source": str(70 + "PQR".index(a)), "target": str(70 + "PQR".index(b))}
        for i, ((a, b), columns) in enumerate(rows)
    ]
    groups = {"nodes": nodes, "edges": edges}
    return json.dumps({"elements": {k: [{"data": d} for d in v] for k, v in groups.items()}})


@pytest.mark.parametrize("column", ["id_original", "Circuit_ID"])
def test_cytoscape_serial_numbers_do_not_make_two_links_of_one(column):
    ids = {"PQ": "L1", "QP": "L1", "QR": "L2", "RP": "L3"}
    reading = read(desktop_cytoscape(*((ends, {column: name}) for ends, name in ids.items())))
    assert [link.id for link in reading.network.links] == ["L1", "L2", "L3"]


def test_a_unit_survives_cytoscapes_spelling_of_columns():
    network = read(desktop_cytoscape(("PQ", {"Capacity_Mb_s_": 622.0, "SRLG": ["a", "b"]}))).network
    link = network.links[0]
    assert (link.id, link.capacity, network.unit, link.srlgs) == ("90", 622, "Mb/s", ("a", "b"))


def test_cytoscapes_graphml_holds_a_list_as_java_prints_it():
    edges = "".join(
        f'<edge source="1" target="2"><data key="SRLG">{cell}</data></edge>'
        for cell in ("[a, b]", "[a]", "[]")
    )
    graph = f'<graph edgedefault="directed"><node id="1"/><node id="2"/>{edges}</graph>'
    links = read(f"<graphml>{graph}</graphml>").network.links
    assert [link.srlgs for link in links] == [("a", "b"), ("a",), ()]


def test_a_flat_list_of_cytoscape_elements_is_read():
    data = [
        {"id": "P", "parent": "box"},
        {"id": "Q"},
        {"id": "box"},
        {"source": "P", "target": "Q"},
    ]
    reading = read(json.dumps([{"data": item} for item in data]))
    assert (node_ids(reading), len(reading.network.links)) == (["P", "Q"], 1)


def test_d3_links_count_their_nodes_from_zero():
    text = '{"nodes": [{"name": "P"}, {"name": "Q"}], "links": [{"source": 1, "target": 0}]}'
    assert read(text).network.links[0].id == "Q-P"


def test_an_edge_to_an_unknown_node_names_its_line():
    text = sample("zoo.gml").data.decode().replace("source 1 target 2", "source 1 target 9")
    assert "line 9: the edge's target '9' is not a node" in refusal(text)


def test_a_gml_file_that_is_cut_short_is_refused():
    assert "the file ends inside" in refusal(sample("zoo.gml").data[:-3])


def test_the_units_that_a_graph_states_are_used():
    graph = nx.Graph([("P", "Q", {"capacity": 10, "length": 1500})])
    graph.graph.update(capacity_unit="Mbps", distance_unit="m")
    network = read(graphml(graph)).network
    assert (network.unit, network.links[0].km) == ("Mb/s", 1.5)


@pytest.mark.parametrize("name", ["GraphML", "Node-link JSON"])
def test_the_keys_of_parallel_edges_pair_their_directions(name):
    edges = [("P", "Q", "ae0", 1), ("P", "Q", "ae1", 5), ("Q", "P", "ae1", 6), ("Q", "P", "ae0", 2)]
    graph = nx.MultiDiGraph([(*edge, {"metric": metric}) for *edge, metric in edges])
    links = read(NETWORKX_WRITERS[name](graph)).network.links
    assert [(link.metric, link.reverse_metric) for link in links] == [(1, 2), (5, 6)]


def test_lines_without_arrows_are_whole_links_whose_labels_may_be_speeds():
    line = '<edge source="{}" target="{}"><data key="g"><PolyLineEdge>'
    line += '<Arrows source="none" target="none"/><EdgeLabel>{}</EdgeLabel>'
    line += "</PolyLineEdge></data></edge>"
    drawing = '<graphml><graph edgedefault="directed"><node id="P"/><node id="Q"/>{}{}</graph>'
    drawing += "</graphml>"
    speeds = read(drawing.format(line.format("P", "Q", "40G"), line.format("Q", "P", "10G")))
    assert capacities(speeds) == [40, 10]
    numbers = read(drawing.format(line.format("P", "Q", "1"), line.format("Q", "P", "2")))
    assert warned(numbers, "no capacity for 2 of 2 links")


def test_a_box_drawn_around_nodes_is_no_node():
    nodes = 'node [ id 0 label "P" ] node [ id 1 label "Q" ] node [ id 2 label "Box" isGroup 1 ]'
    assert node_ids(read(f"graph [ {nodes} edge [ source 0 target 1 ] ]")) == ["P", "Q"]
