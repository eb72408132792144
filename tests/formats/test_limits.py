import gzip
import io
import zipfile

import pytest

from simulations.engine import limits

from .helpers import read, refusal

ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><graphml>&b;</graphml>'


def archive(name, megabytes):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as parts, parts.open(name, "w") as part:
        for _ in range(megabytes):
            part.write(b" " * 2**20)
    return output.getvalue()


def links(count, nodes):
    return "from,to\n" + "".join(f"hub,n{index % nodes}\n" for index in range(count))


CASES = {
    "limit of 50 MB": lambda: bytes(limits.MAX_UPLOAD_BYTES + 1),
    "limit of 200 MB": lambda: archive("xl/workbook.xml", 201),
    "unpacks to more": lambda: archive("xl/workbook.xml", 11),
    "its unpacked size is past": lambda: archive("links.csv", 201),
    "is no .xlsx, .xls or .ods workbook": lambda: archive("[Content_Types].xml", 1),
    "the file is past the limit": lambda: gzip.compress(bytes(limits.MAX_UPLOAD_BYTES + 1), 1),
    "declares entities": lambda: ENTITIES,
    "XML is nested": lambda: "<graphml>" + "<a>" * 100_000,
    "JSON is nested": lambda: "[" * 100_000,
    "nested past the limit": lambda: '{"nodes": ' + "[" * 200 + "]" * 200 + "}",
    "too many lists": lambda: "[" + "[]," * 2_000_000 + "[]]",
    "100 nested levels": lambda: "graph [ " * 100_000,
    "limit of 5,000 nodes": lambda: links(5_000, 5_000),
    "limit of 20,000 links": lambda: links(20_001, 10),
    "limit of 20,000 SRLGs": lambda: "from,to,srlg\nP,Q," + "|".join(map(str, range(20_001))),
    "neither text nor": lambda: bytes(range(256)) * 20,
    "save it as plain .xlsx": lambda: b"\xd0\xcf\x11\xe0" + bytes(100),
    "none of the formats": lambda: "<html><body/></html>",
    "the file is empty": lambda: "\ufeff \n",
}


@pytest.mark.parametrize("cause", CASES)
def test_input_past_a_limit_or_of_no_known_format_is_refused_by_name(cause):
    message = refusal(CASES[cause]())
    assert message.startswith("a.csv: ")
    assert cause in message


def test_a_network_at_the_limits_is_read():
    network = read(links(20_000, 4_999)).network
    assert (len(network.nodes), len(network.links)) == (5_000, 20_000)


def test_reading_stops_at_the_first_demand_too_many(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DEMANDS", 2)
    assert "limit of 2 demands" in refusal("from,to,traffic\n" + "P,Q,1\n" * 3 + "P,Q,unread\n")
