import pytest

from simulations.formats import TABLE_ROLES, MappingError, Source

from .helpers import capacities, node_ids, read, refusal, sample, traffic, warned, workbook

LINKS = "id,source,target,capacity\nL1,P,Q,10G\nL2,Q,R,10G\nL3,R,P,10G\n"


def test_a_spreadsheet_export_and_a_matrix_make_one_network():
    reading = read(sample("matrix.csv"), sample("links-excel.csv"))
    assert capacities(reading) == [100, 100, 2.5, 400]
    assert reading.network.srlgs == {"duct 4": ("C-001", "C-002"), "bridge 9": ("C-001", "C-004")}
    assert traffic(reading)[:2] == [("Zürich", "Genève", 12), ("Zürich", "Bâle", 0.5)]
    matrix, links = reading.tables
    assert (matrix.kind, links.key, links.mapping["source"]) == (
        "matrix",
        "links-excel.csv",
        "A-End",
    )


def test_unknown_headers_come_back_with_a_preview_and_can_be_mapped():
    text = "Export\nHere,There,Size\nP,Q,40\n"
    with pytest.raises(MappingError, match="no column for the source and target") as caught:
        read(text)
    [preview] = caught.value.tables
    assert (preview.headers, preview.sample_rows) == (
        ("Here", "There", "Size"),
        (("P", "Q", "40"),),
    )
    columns = {"source": "here", "target": "There", "capacity": "Size"}
    for key in (preview.key, "*"):
        assert capacities(read(text, columns={key: columns})) == [40]


def test_a_table_without_a_header_loses_no_row():
    text = "A,B,10\nB,C,20\nC,A,30\n"
    assert "'column 1', 'column 2'" in refusal(text)
    columns = {"source": "column 1", "target": "column 2", "capacity": "column 3"}
    assert capacities(read(text, columns={"*": columns})) == [10, 20, 30]


def test_handing_a_preview_back_changes_nothing():
    files = "from,to,SRLG 1,SRLG 2\nP,Q,x1,x2", "from,to,traffic\nP,Q,1", sample("yed.graphml")
    first = read(*files, kinds={"a.csv": "links"})
    kinds = {table.key: table.kind for table in first.tables}
    columns = {t.key: dict.fromkeys(TABLE_ROLES[t.kind], "") | t.mapping for t in first.tables}
    assert read(*files, kinds=kinds, columns=columns) == first


def test_a_role_can_be_switched_off_and_its_column_is_reported():
    reading = read(LINKS, columns={"a.csv": {"capacity": ""}})
    assert capacities(reading) == [100] * 3
    assert warned(reading, "columns not used: 'capacity'")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"z.csv": {}}}, "there is no table 'z.csv'"),
        ({"columns": {"a.csv": {"km": "Far"}}}, "there is no column 'Far'"),
        ({"columns": {"*": {"km": "Far"}}}, "no table has a column 'Far'"),
        ({"columns": {"*": {"speed": "id"}}}, "'speed' is not a role"),
        ({"kinds": {"a.csv": "edges"}}, "not a kind of table"),
        ({"default_capacity": float("nan")}, "finite"),
    ],
)
def test_a_mistyped_option_is_refused(options, cause):
    assert cause in refusal(LINKS, **options)


def test_a_table_that_could_be_either_is_demands_beside_links_and_links_alone():
    either = "source,target,bandwidth\nP,R,3G"
    assert capacities(read(either)) == [3]
    assert traffic(read(either, LINKS)) == [("P", "R", 3)]
    assert warned(read(either, LINKS), "was read as demands")
    assert len(read(either, LINKS, kinds={"a.csv": "links"}).network.links) == 4
    assert traffic(read(Source("demands.csv", either.encode()))) == [("P", "R", 3)]


@pytest.mark.parametrize(
    "text",
    [
        "from/to,P,Q\nP,,1\nQ,2,",
        ",P,Q,Total,Remarks\nP,0,1,1,checked\nQ,2,x,2,\nTotal,2,1,3,",
        "Busy hour\n\n,source,P,Q\n,p,-,1\n,q,2,-",
        "Mb/s,P,Q\nP,,1000\nQ,2G,",
    ],
)
def test_a_matrix_runs_from_rows_to_columns(text):
    assert traffic(read(LINKS, text)) == [("P", "Q", 1), ("Q", "P", 2)]


def test_a_matrix_may_name_its_nodes_by_letters_or_numbers():
    assert traffic(read("source,A,B\nA,,1\nB,2,")) == [("A", "B", 1), ("B", "A", 2)]
    assert traffic(read(",1,2\n1,0,5\n2,6,0")) == [("1", "2", 5), ("2", "1", 6)]


def test_half_a_matrix_is_reported_and_not_mirrored():
    reading = read(LINKS, ",P,Q,R\nP,,1,2\nQ,,,3\nR,,,")
    assert reading.network.total_demand == 6
    assert warned(reading, "no demand has one in the opposite direction")


def test_a_demand_for_an_unknown_node_names_its_row():
    assert "b.csv: row 3: 'Z' is not a node" in refusal(LINKS, "from,to,traffic\nP,Q,1\nP,Z,1")


def test_demands_that_cannot_be_routed_are_dropped_with_a_warning():
    reading = read(LINKS, "from,to,traffic,class\nP,Q,0,\nP,P,1,\nP,R,2,SH_DFP")
    assert [d.protection_class for d in reading.network.demands] == ["sh-dfp"]
    assert warned(reading, "1 demand of bandwidth 0")
    assert warned(reading, "1 demand from a node to itself")


def test_a_node_table_is_matched_by_the_column_that_the_links_use():
    nodes = 'Id,Name,Latitude,Longitude\n1,P,"59,911",3.5 W\n2,Q,60.39,5.32'
    reading = read(LINKS, nodes)
    assert node_ids(reading) == ["P", "Q", "R"]
    assert (reading.network.nodes[0].lon, reading.network.nodes[0].lat) == (-3.5, 59.911)


@pytest.mark.parametrize("column", ["capacity", "traffic"])
@pytest.mark.parametrize("name", ["OSLO", "Oslo.", "Ｏｓｌｏ"])
def test_ends_that_look_alike_stay_apart_with_a_warning(name, column):
    reading = read(f"from,to,{column}\nOslo,Bergen,1\n{name},Bodø,1")
    assert warned(reading, f"'{name}' and 'Oslo' were kept as two")


def test_a_column_chosen_for_any_table_does_not_change_the_kind_of_others():
    files = "from,to,bandwidth\nP,Q,10", "from,to,Peak\nP,Q,2"
    reading = read(*files, columns={"*": {"bandwidth": "Peak"}})
    assert (capacities(reading), traffic(reading)) == ([10], [("P", "Q", 2)])


def test_additions_join_a_stored_network_in_its_unit():
    stored = read(LINKS, "from,to,traffic\nP,Q,1G").network
    files = "id,from,to,traffic\nd1,Q,R,500", "srlg,links\nduct,L1;L2", "node,x,y\nP,4,5"
    network = read(*files, base=stored, unit="Mb/s").network
    assert [(d.id, d.bandwidth) for d in network.demands] == [("d1", 1), ("d1#2", 0.5)]
    assert (network.name, network.unit, network.nodes[0].x) == ("a", "Gb/s", 4)
    assert network.srlgs == {"duct": ("L1", "L2")}
    assert "only demands, SRLGs and nodes" in refusal(sample("zoo.gml"), base=stored)


def test_the_sheets_of_a_workbook_are_read_together():
    reading = read(
        workbook(
            Notes=[["Ask the planning team"]],
            Traffic=[["From", "To", "Bandwidth"], [1, 2, 1.125]],
            Circuits=[[], [None, "From", "To", "Bandwidth"], [None, 1, 2, 2.125]],
        )
    )
    assert (capacities(reading), traffic(reading)) == ([2.125], [("1", "2", 1.125)])
    assert [table.kind for table in reading.tables] == ["ignore", "demands", "links"]
    assert warned(reading, "Notes: this table was not used")


def test_cells_are_read_as_the_workbook_shows_them():
    def edit(book):
        sheet = book["Links"]
        sheet["A2"].number_format = "000"
        sheet["C2"].number_format = '0.0 "Mb/s"'
        sheet.merge_cells("D2:D3")

    rows = [["from", "to", "capacity", "srlg"], [7, "Q", 0.1, "duct"], ["Q", "R", "5 Mb/s"]]
    reading = read(workbook(edit, Links=rows))
    assert (capacities(reading), reading.network.unit) == ([0.1, 5], "Mb/s")
    assert reading.network.srlgs == {"duct": ("007-Q", "Q-R")}


@pytest.mark.parametrize(
    ("cells", "cause"), [(["=2*5"], "formula in C2 has no saved value"), ([1, 101.102], "as text")]
)
def test_a_cell_whose_meaning_the_workbook_has_lost_is_refused(cells, cause):
    assert cause in refusal(
        workbook(Links=[["from", "to", "capacity", "srlg"], ["P", "Q", *cells]])
    )


def test_a_formula_that_failed_is_not_taken_for_a_name():
    assert "row 2: the target is the spreadsheet error '#N/A'" in refusal("from,to\nP,#N/A")
    assert "is a spreadsheet error" in refusal("from,to,srlg\nP,Q,#REF!")
