import pytest

from simulations.engine.errors import InputError
from simulations.engine.network import Link, Network, Node
from simulations.formats import Source
from simulations.formats.rates_file import read_rates
from simulations.reports import Table, table_csv

from ..engine.networks import network_of

NETWORK = network_of("AB BC", srlgs={"duct": "AB BC"})


@pytest.mark.parametrize(
    "data",
    [
        b"risk,mtbf_hours,mttr_hours\nlink:AB,9000,2.5\nsrlg:duct,50000,0\n",
        "Rates\r\n\r\nMTTR (h);Risk;MTBF (h)\r\n2,5;link:AB;9 000\r\n0;srlg:duct;50000".encode(
            "utf-16"
        ),
    ],
)
def test_rates_read_the_same_however_they_were_saved(data):
    assert read_rates(Source("r.csv", data), NETWORK) == {
        "link:AB": (9000, 2.5),
        "srlg:duct": (50000, 0),
    }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("link:XY;1;1", "r.csv: row 2: risk 'link:XY'"),
        ("link:AB;0;1", "row 2: MTBF must be greater than 0"),
        ("link:AB;9", "row 2: MTTR"),
        ("link:AB;9.000;1", "row 2: MTBF: 9.000 can be read two ways"),
        ("link:AB;9;1\nlink:AB;8;1", "row 3: link:AB is listed twice"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    with pytest.raises(InputError, match=message):
        read_rates(Source("r.csv", f"risk;mtbf;mttr\n{rows}\n".encode()), NETWORK)


def test_rates_in_another_unit_are_not_taken_for_hours():
    with pytest.raises(InputError, match="no row has the headers"):
        read_rates(Source("r.csv", b"risk,mtbf_years,mttr_hours\nlink:AB,1,2\n"), NETWORK)


def test_names_that_were_guarded_against_formulas_read_back():
    names = ("a;=b", "c; -1")
    network = Network("n", (Node("A"), Node("B")), (Link("k", "A", "B", 1, srlgs=names),))
    rates = {f"srlg:{name}": (1000, 2) for name in names}
    table = Table("", ["risk", "mtbf_hours", "mttr_hours"], [(r, *h) for r, h in rates.items()])
    assert read_rates(Source("rates.csv", table_csv(table)), network) == rates
