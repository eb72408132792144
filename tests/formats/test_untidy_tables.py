"""Tables as they come out of spreadsheets, databases and reports."""

import pytest

from simulations.formats import Source

from .helpers import capacities, node_ids, read, refusal, traffic, warned, workbook

LINKS = "from,to,capacity\nP,Q,10G\nQ,R,40G\n"


def groups(reading):
    return {name: list(links) for name, links in reading.network.srlgs.items()}


def with_srlg_columns(headers, *cells):
    ends = ("P,Q", "Q,R", "R,P")
    return f"from,to,{headers}\n" + "".join(f"{e},{c}\n" for e, c in zip(ends, cells, strict=True))


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("1", "0"), ("Yes", "No"), ("TRUE", "-")])
def test_a_column_of_marks_is_one_srlg(yes, no):
    rows = f"{yes},{no}", f"{yes},{yes}", f"{no},{yes}"
    reading = read(with_srlg_columns("Duct 1,Duct 2", *rows))
    assert groups(reading) == {"Duct 1": ["P-Q", "Q-R"], "Duct 2": ["Q-R", "R-P"]}
    assert warned(reading, "marked in a column")


@pytest.mark.parametrize(
    ("headers", "cells", "names"),
    [
        ("SRLG", ("1", "0", "0"), {"1", "0"}),
        ("SRLG", ("X", "Y", "Y"), {"X", "Y"}),
        ("SRLG 1,SRLG 2", ("1,", "2,1", "2,"), {"1", "2"}),
    ],
)
def test_names_that_look_like_marks_stay_names(headers, cells, names):
    assert set(groups(read(with_srlg_columns(headers, *cells)))) == names


@pytest.mark.parametrize("name", ["0", "TBD", "?", "101-103"])
def test_an_srlg_that_may_mean_something_else_is_kept_and_pointed_out(name):
    reading = read(with_srlg_columns("SRLG", name, name, "7"))
    assert groups(reading)[name] == ["P-Q", "Q-R"]
    assert warned(reading, repr(name))


def test_an_srlg_number_is_the_same_with_a_decimal_point():
    reading = read(with_srlg_columns("SRLG", "101.0", "", ""), "srlg,links\n101,Q-R\n")
    assert list(groups(reading).values()) == [["P-Q", "Q-R"]]


def test_a_link_may_have_a_row_for_each_of_its_srlgs_but_must_not_differ_otherwise():
    table = "id,from,to,capacity,srlg\nL,P,Q,10,a\nL,P,Q,{},b\n"
    assert groups(read(table.format(10))) == {"a": ["L"], "b": ["L"]}
    assert "row 3: the link 'L' is already in row 2" in refusal(table.format(40))


@pytest.mark.parametrize(
    "stray", ["Exported 2026-11-03", "(2 rows affected)", "Q Total,,50G", "Total,2 links,50G"]
)
def test_a_remark_or_a_sum_is_skipped_with_a_warning(stray):
    reading = read(f"{LINKS}{stray}\n")
    assert reading.network == read(LINKS).network
    assert warned(reading, "skipped row 4")


def test_rules_and_commented_rows_are_not_links():
    assert node_ids(read("from | to\n-----+---\nP | Q\n")) == ["P", "Q"]
    assert node_ids(read("# links\nfrom,to\nP,Q\n#P,R\n")) == ["P", "Q"]
    assert node_ids(read("from,to\n#1,#2\n")) == ["#1", "#2"]


@pytest.mark.parametrize("row", ["Q", "R;S;10G", "S;T;10G"])
def test_an_unfinished_or_wrongly_separated_row_is_no_remark(row):
    assert "row 4, column 'to': the target is missing" in refusal(f"{LINKS}{row}\n")


def test_a_node_may_be_called_total():
    assert node_ids(read(f"{LINKS}Total,P,10G\n")) == ["P", "Q", "R", "Total"]


@pytest.mark.parametrize("start", ["Demands\nfrom,to,capacity", "from,to,traffic"])
def test_a_second_table_below_the_first_is_not_read_as_more_links(start):
    assert "row 4: another table seems to start" in refusal(f"{LINKS}{start}\nP,R,3\n")


def test_a_header_may_take_two_rows():
    upper, lower = ["A-End", None, "Z-End", None, "Capacity"], ["Port", "Site"] * 2 + ["Gbps"]
    reading = read(workbook(Links=[upper, lower, ["e1", "P", "e2", "Q", 100]]))
    assert (node_ids(reading), capacities(reading)) == (["P", "Q"], [100])
    assert reading.network.unit == "Gb/s"


@pytest.mark.parametrize(
    "headers",
    [
        "Metric A-B,Metric B-A",
        "IGP cost (A to Z),IGP cost (Z to A)",
        "metric_a_to_z,metric_z_to_a",
        "Metric (A->B),Metric (B->A)",
    ],
)
def test_a_header_may_name_its_direction(headers):
    [link] = read(f"from,to,{headers}\nP,Q,10,20\n").network.links
    assert (link.metric, link.reverse_metric) == (10, 20)


def test_money_is_no_metric():
    assert read("from,to,Cost,OSPF cost\nP,Q,900,7\n").network.links[0].metric == 7
    assert read("from,to,Cost (EUR/month)\nP,Q,900\n").network.links[0].metric == 1


@pytest.mark.parametrize(
    "demands",
    [
        workbook(**{"Traffic (Mbps)": [[None, "P", "Q"], ["P", 0, 500], ["Q", 0, 0]]}),
        Source("traffic_mbps.csv", b"from,to,traffic\nP,Q,500\n"),
        "Sum of Mbps,Column Labels,\nRow Labels,P,Q\nP,,500\nQ,,\n",
        'from,to,"Traffic (Mb/s, per direction)"\nP,Q,500\n',
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(demands):
    assert traffic(read(LINKS, demands)) == [("P", "Q", 0.5)]


@pytest.mark.parametrize(
    "file",
    [
        "from,to,Capacity (x1000 Mbps)\nP,Q,5\n",
        "In thousands of Mbps\nfrom,to,capacity\nP,Q,5\n",
        Source("100Gbps ring.csv", b"from,to,capacity\nP,Q,5\n"),
    ],
)
def test_a_multiple_of_a_unit_is_not_taken_for_the_unit(file):
    assert read(file).network.unit == "units"


@pytest.mark.parametrize(
    "table",
    [
        "from,to,length,length unit\nP,Q,1609.344,m\nQ,R,0.5,km\n",
        "from,to,Length (ft)\nP,Q,5280\n",
        "All distances in miles\nfrom,to,distance\nP,Q,1\n",
    ],
)
def test_lengths_become_km(table):
    assert read(table).network.links[0].km == pytest.approx(1.609344)


def test_speeds_may_be_written_as_on_an_order_form():
    written = ["GigE", "OTU4", "100GBASE-LR4", "10GBASE-LX4", "10G x 2"]
    table = "from,to,speed\n" + "".join(f"P,n{i},{text}\n" for i, text in enumerate(written))
    assert capacities(read(table)) == [1, 100, 100, 10, 20]


def test_coordinates_may_have_minutes_and_seconds():
    node = read(LINKS, "site;lat;lon\nP;48°51'36\"N;3°45'W\n").network.nodes[0]
    assert (node.lon, node.lat) == (-3.75, 48.86)


def test_a_point_that_may_group_thousands_is_pointed_out():
    assert warned(read("from,to,capacity\nP,Q,10.000\nQ,R,622\n"), "'10.000' was read as 10")


def test_a_sheet_is_read_as_it_is_shown_and_hidden_rows_are_pointed_out():
    def edit(book):
        book.active["C2"].number_format = '#,##0," Gbps"'
        book.active.row_dimensions[2].hidden = True

    reading = read(workbook(edit, Links=[["from", "to", "capacity"], ["P", "Q", 40000]]))
    assert (capacities(reading), reading.network.unit) == ([40], "Gb/s")
    assert warned(reading, "hidden or filtered out")


def test_a_matrix_follows_its_corner_and_may_lack_one():
    assert traffic(read(LINKS, "To \\ From,P,Q\nP,0,5\nQ,0,0\n")) == [("Q", "P", 5)]
    assert traffic(read(LINKS, '"P"\t"Q"\n"P"\t0\t5\n"Q"\t0\t0\n')) == [("P", "Q", 5)]


def test_a_matrix_of_distances_is_not_traffic_and_two_of_traffic_are_said_to_add_up():
    matrix = [[None, "P", "Q"], ["P", 0, 5], ["Q", 0, 0]]
    reading = read(LINKS, workbook(Distances=matrix, Summer=matrix, Winter=matrix))
    assert traffic(reading) == [("P", "Q", 5)] * 2
    assert warned(reading, "Distances: this table was not used")
    assert warned(reading, "Winter: its demands were added to those of 'Summer'")


def test_links_that_were_taken_for_demands_are_refused_with_the_way_out():
    core, metro = "from,to,bandwidth\nP,Q,100\n", "from,to,bandwidth\nQ,R,10\n"
    assert "'b.csv' was read as demands; if it holds links, set its kind" in refusal(core, metro)
    assert capacities(read(core, metro, kinds={"a.csv": "links", "b.csv": "links"})) == [100, 10]


def test_numbered_nodes_go_by_their_labels_and_demands_may_use_either():
    nodes = "Id,Label,latitude,longitude\n0,Oslo,59.9,10.7\n1,Bergen,60.4,5.3\n"
    reading = read("Source,Target,capacity\n0,1,100\n", nodes, "from,to,traffic\n0,Bergen,4\n")
    assert node_ids(reading) == ["Oslo", "Bergen"]
    assert traffic(reading) == [("Oslo", "Bergen", 4)]


def test_a_row_of_sums_does_not_turn_marks_into_names():
    table = with_srlg_columns("Duct 1,Duct 2", "x,", "x,x", ",x")
    assert groups(read(f"{table}Total,,2,2\n")) == groups(read(table))


def test_a_mark_that_was_read_as_a_name_is_pointed_out():
    assert warned(read(with_srlg_columns("Duct 1", "x", "x", "partly")), "read as an SRLG")
