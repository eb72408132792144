import pytest

from .helpers import capacities, read, refusal, traffic, warned


def table(*cells, header="capacity", separator=";"):
    rows = [
        ("source", "target", header),
        *(("hub", f"n{i}", f'"{c}"') for i, c in enumerate(cells)),
    ]
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.parametrize(
    ("cell", "gbps"),
    [
        *[("100G", 100), ("2,5 Gb/s", 2.5), ("400GE", 400), ("10 GbE", 10), ("300 Mbps", 0.3)],
        *[("1.6T", 1600), ("2x100G", 200), ("STM-16", 2.48832), ("OC-192", 9.95328)],
        *[("1e9 bit/s", 1), ("10\u202f000 Mbit/s", 10), ("1'500 MBPS", 1.5), ("１０G", 10)],
        *[("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1.000.000 kb/s", 1), ("0,125", 0.125)],
    ],
)
def test_a_capacity_is_read_with_its_unit(cell, gbps):
    assert capacities(read(table(cell), unit="Gb/s")) == [gbps]


@pytest.mark.parametrize(
    "header",
    [
        *["Capacity (Mb/s)", "capacity_mbps", "BandwidthMbps", "Speed in Mbit/s", "Mbps"],
        *["BW [M]", "capacity（Mb/s）", "Capacity (each way) (Mbps)"],
    ],
)
def test_a_header_gives_the_unit_of_bare_numbers(header):
    network = read(table("500", "600", "1G", header=header)).network
    assert ([link.capacity for link in network.links], network.unit) == ([500, 600, 1000], "Mb/s")


@pytest.mark.parametrize(
    "text",
    [
        "source,target,capacity\n,,Mb/s\nP,Q,500",
        "source,target,capacity,unit\nP,Q,500,Mbps",
        "Capacities in Mb/s\nsource,target,capacity\nP,Q,500",
    ],
)
def test_the_unit_may_stand_below_beside_or_above(text):
    assert capacities(read(text)) == [500]
    assert read(text).network.unit == "Mb/s"


@pytest.mark.parametrize("cell", ["1,250", "1.250"])
def test_a_number_that_reads_two_ways_needs_the_decimal_mark(cell):
    assert "row 2, column 'capacity'" in refusal(table(cell))
    assert "Set the decimal mark" in refusal(table(cell, "2,5", "2.5"))
    assert capacities(read(table(cell), decimal=cell[1])) == [1.25]
    assert capacities(read(table(cell), decimal=",."[cell[1] == ","])) == [1250]


def test_other_cells_settle_the_decimal_mark_and_the_reading_says_so():
    reading = read(table("1.250", "2,5"))
    assert capacities(reading) == [1250, 2.5]
    assert warned(reading, "'1.250' was read as 1250")


def test_a_comma_separated_file_has_decimal_points():
    reading = read(table("1.250", "1,250", separator=","))
    assert capacities(reading) == [1.25, 1250]
    assert warned(reading, "'1,250' was read as 1250")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[("NaN", "not a finite number"), ("-inf", "not a finite"), ("1e999", "finite")],
        *[("-5", "must not be negative"), ("1e20", "past the limit"), ("10 GB/s", "bytes or bits")],
        *[("10k", "known unit"), ("10-20", "known unit"), ("10²", "known unit"), ("40%", "unit")],
        *[("1,2,3", "not a number"), ("10 20", "not a number"), ("#REF!", "not a number")],
    ],
)
def test_a_doubtful_capacity_is_refused_with_its_row(cell, cause):
    message = refusal(table("10", cell))
    assert message.startswith("a.csv: row 3")
    assert cause in message


def test_an_unquoted_decimal_comma_is_not_cut_short():
    assert "row 2: there are more cells" in refusal("source,target,capacity\nP,Q,2,5")


def test_bare_numbers_beside_a_unit_are_reported_and_can_be_given_their_own():
    files = table("10G"), "source,target,traffic\nhub,n0,500"
    assert warned(read(*files), "b.csv: numbers without a unit (first in row 2) were read as Gb/s")
    reading = read(*files, unit="mbps")
    assert (capacities(reading), traffic(reading)) == ([10_000], [("hub", "n0", 500)])


def test_lengths_become_kilometres():
    links = read(table("100", "500 m", "2,5 km", header="Length (miles)")).network.links
    assert [link.km for link in links] == [160.9344, 0.5, 2.5]


@pytest.mark.parametrize(
    ("cells", "options", "assumed"),
    [(["", "10", "40", "400"], {}, 40), ([""], {}, 100), (["", "10"], {"default_capacity": 7}, 7)],
)
def test_a_missing_capacity_is_filled_with_a_warning(cells, options, assumed):
    reading = read(table(*cells), **options)
    assert capacities(reading)[0] == assumed
    assert warned(reading, f"('hub-n0'): assumed {assumed} units")
