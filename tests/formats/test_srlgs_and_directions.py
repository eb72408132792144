import pytest

from .helpers import read, refusal, warned

LINKS = "id,source,target,capacity\nL1,P,Q,10\nL2,Q,R,10\nL3,R,P,10\n"


def with_srlgs(*cells):
    return read("from,to,srlg\n" + "".join(f'hub,n{i},"{cell}"\n' for i, cell in enumerate(cells)))


@pytest.mark.parametrize(
    "cell", ["101,102", "101; 102", "101|102", "101 102", "['101', '102']", "101\n102"]
)
def test_one_cell_can_list_several_srlgs(cell):
    assert with_srlgs(cell).network.links[0].srlgs == ("101", "102")


def test_words_for_nothing_make_no_srlg():
    assert with_srlgs("-", "none", "N/A", "[]").network.srlgs == {}


def test_srlgs_that_differ_in_case_are_one_risk():
    reading = with_srlgs("Duct 4", "duct  4")
    assert reading.network.srlgs == {"Duct 4": ("hub-n0", "hub-n1")}
    assert warned(reading, "was read as 'Duct 4'")


@pytest.mark.parametrize("cell", ["duct/bridge", "S1 S2"])
def test_a_name_that_may_be_a_list_is_reported(cell):
    assert warned(with_srlgs("duct", cell), f"read as one SRLG: '{cell}'")


def test_every_srlg_column_counts():
    [link] = read("from,to,SRLG 1,SRLG 2,Duct\nP,Q,a,b,c").network.links
    assert link.srlgs == ("a", "b", "c")


@pytest.mark.parametrize(
    "text",
    [
        "srlg,link\nduct,L1\nduct,l2",
        'SRLG Name,Members\nduct,"L1, L2"',
        "srlg,links\nduct,L1 L2",
        "srlg,link 1,link 2\nduct,L1,L2",
        "Circuit ID,SRLGs\nL1,duct\nL2,duct\nL3,",
        "srlg,from,to\nduct,Q,P\nduct,Q,R",
        "srlg,links\nduct,Q-P;Q-R",
    ],
)
def test_a_table_of_srlgs_names_links_by_id_or_by_their_ends(text):
    assert read(text, LINKS).network.srlgs == {"duct": ("L1", "L2")}


def test_an_srlg_member_that_is_no_link_is_refused():
    assert "b.csv: row 2: there is no link 'L9'" in refusal(LINKS, "srlg,links\nduct,L1;L9")


def test_directions_are_paired_and_keep_what_differs():
    text = "id,from,to,capacity,metric,srlg\nout,P,Q,10,1,a\nback,Q,P,40,5,b"
    [link] = read(text, "srlg,link\nc,back").network.links
    assert (link.capacities, link.metrics, link.srlgs) == ((10, 40), (1, 5), ("a", "b", "c"))
    assert len(read(text, pair_directions=False).network.links) == 2


def test_parallel_links_are_paired_with_their_own_reverse():
    links = read("from,to,capacity\nP,Q,10\nP,Q,40\nQ,P,40\nQ,P,10").network.links
    assert [link.capacities for link in links] == [(10, 10), (40, 40)]


def test_a_lone_opposite_row_is_a_parallel_link_unless_it_shares_the_id():
    reading = read(LINKS + "L4,Q,P,10")
    assert len(reading.network.links) == 4
    assert warned(reading, "switch the pairing of directions on")
    assert len(read(LINKS + "L4,Q,P,10", pair_directions=True).network.links) == 3
    assert len(read(LINKS + "L1,Q,P,10").network.links) == 3


def test_a_row_that_is_there_twice_does_not_double_the_capacity():
    assert "row 5: the link 'L1' is already in row 2" in refusal(LINKS + "L1,P,Q,10")
