"""Other kinds of workbook, archives, and files that are no network at all."""

import gzip
import io
import zipfile

import pytest

from simulations.engine import limits
from simulations.formats import Source, load_example, write_network

from .helpers import capacities, misread, node_ids, read, refusal, sample, traffic, warned, workbook

LINKS, DEMANDS = "from,to,capacity\nP,Q,10G\n", "from,to,traffic\nP,Q,1G\n"


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return Source("all.zip", output.getvalue())


def as_strict(source):
    with zipfile.ZipFile(io.BytesIO(source.data)) as parts:
        markup = {name: parts.read(name) for name in parts.namelist()}
    for part in (b"spreadsheetml", b"officeDocument", b"drawingml"):
        old = b"http://schemas.openxmlformats.org/%s/2006/" % part
        new = b"http://purl.oclc.org/ooxml/%s/" % part
        markup = {name: text.replace(old, new) for name, text in markup.items()}
    return zipped(markup)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "strict"])
def test_one_workbook_reads_alike_however_libreoffice_saved_it(kind):
    strict = kind == "strict"
    reading = read(
        as_strict(sample("libreoffice.xlsx")) if strict else sample(f"libreoffice.{kind}")
    )
    links = reading.network.links
    assert (node_ids(reading), capacities(reading)) == (["007", "Genève", "Bâle"], [2.5, 40, 10])
    assert [link.srlgs for link in links] == [("duct  4",), ("duct  4",), ("bridge", "tunnel")]
    assert [(link.metric, link.reservable) for link in links] == [(10, 0.8), (10, 1), (10, 0.5)]
    assert traffic(reading) == [("Genève", "Bâle", 1.2505), ("Bâle", "Genève", 0.000125)]
    assert warned(reading, "the hidden sheet 'Old'")
    assert warned(reading, "hidden or filtered out")


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_failed_formula_is_not_taken_for_an_empty_cell(kind):
    assert "'#N/A' is a spreadsheet error" in refusal(misread(f"failed-formula.{kind}"))


def test_an_xls_file_whose_sectors_form_a_circle_is_refused():
    data = sample("libreoffice.xls").data
    chain = b"".join(number.to_bytes(4, "little") for number in (1, 2, 3))
    assert "is damaged" in refusal(data.replace(chain, chain[:8] + bytes(4), 1))


def test_a_cell_that_shows_a_percentage_is_one():
    def edit(book):
        book.active["D2"].number_format = book.active["E2"].number_format = "0.0%"

    rows = [["from", "to", "capacity", "In %", "Out %"], ["P", "Q", 1000, 0.01125, 0.25]]
    [link] = read(workbook(edit, Links=rows)).network.links
    assert (link.load, link.reverse_load) == (250, 11.25)


def test_an_archive_reads_like_its_files():
    files = {"net/a.csv": LINKS, "net/b.csv.gz": gzip.compress(DEMANDS.encode())}
    reading = read(zipped(files | {"__MACOSX/._a.csv": b"\0", "net/": "", "README.txt": "Hello"}))
    assert reading.network == read(LINKS, DEMANDS).network
    assert reading.warnings == ("all.zip: files not used: 'README.txt'.",)
    assert read(Source("a.csv.gz", gzip.compress(LINKS.encode()))) == read(LINKS)
    assert capacities(read(zipped({"book.xls": sample("libreoffice.xls").data}))) == [2.5, 40, 10]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (zipped({"a.csv": LINKS + "Q,R,fast"}), "all.zip/a.csv: row 3"),
        (zipped({"inner.zip": zipped({"a.csv": LINKS}).data}), "an archive within an archive"),
        (zipped({"map.png": ""}), "holds no file that can be read"),
        (zipped({"a.csv": LINKS}).data[:-30], "the archive is damaged"),
        (gzip.compress(LINKS.encode())[:-9], "the archive is damaged"),
    ],
    ids=range(5),
)
def test_a_fault_in_an_archive_is_named(file, cause):
    assert cause in refusal(file)


@pytest.mark.parametrize("suffix", [".json", ".graphml", ".xlsx"])
def test_what_netprotect_wrote_may_be_larger_than_other_files(suffix, monkeypatch):
    network = load_example("continental").network
    data = write_network(network, suffix)
    if suffix == ".xlsx":
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", size - 1)
    else:
        monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", len(data) - 1)
    assert read(data).network == network


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("name: lab\ntopology:\n  links:\n    - endpoints: [a:e1, b:e1]\n", "YAML"),
        ("---\nlinks:\n- source: a\n  target: b\n", "YAML"),
        ("// core\nstrict graph core {\n a -- b [capacity=10];\n}\n", "Graphviz DOT"),
        ("digraph{a->b}", "Graphviz DOT"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "a Pajek network"),
        ("import networkx as nx\ng = nx.Graph()\n", "program code"),
        ("[core]\nsource = 'a'\n", "an INI or TOML file"),
        (b"%PDF-1.7\n%\xe2\xe3", "a PDF"),
        (gzip.compress(bytes(257) + b"ustar\0"), "a tar archive"),
    ],
    ids=range(9),
)
def test_a_file_of_another_kind_is_called_by_its_name(content, kind):
    message = refusal(content)
    assert f"this seems to be {kind}, which cannot be read" in message
    assert "GraphML" in message


def test_details_above_a_table_are_no_yaml():
    assert capacities(read("Report: links\nOwner: planning\nLinks:\n" + LINKS)) == [10]
