import json

import pytest

from simulations.engine.errors import InputError
from simulations.formats import Source, load_json, network_from_dict

from .helpers import capacities, read, refusal, warned


def document(**link):
    return {
        "format": "netprotect-network",
        "version": 1,
        "nodes": [{"id": "A"}, {"id": "B"}],
        "links": [{"id": "ab", "source": "A", "target": "B", "capacity": 10} | link],
    }


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"capacity": True}, "links[0].capacity should be a valid number"),
        ({"capacity": float("nan")}, "links[0]: link 'ab': capacity must be a finite number"),
        ({"metric": -1}, "must not be negative"),
        ({"srlgs": "duct"}, "links[0].srlgs should be a valid list"),
        ({"srlg": ["duct"]}, "'links.srlg' is not a field; write 'srlgs'"),
        ({"target": "Z"}, "its target 'Z' is not a node"),
        ({"target": "A"}, "both ends"),
    ],
)
def test_a_wrong_field_is_named(link, cause):
    with pytest.raises(InputError) as caught:
        network_from_dict(document(**link))
    assert cause in str(caught.value)
    assert refusal(json.dumps(document(**link))) == f"a.csv: {caught.value}"


@pytest.mark.parametrize(
    "doc", [None, [], {}, document() | {"version": 2}, document() | {"nodes": 1}]
)
def test_anything_but_a_network_document_is_refused(doc):
    with pytest.raises(InputError, match=r"object|format|version|nodes"):
        network_from_dict(doc)


def test_only_a_file_may_leave_a_capacity_out():
    reading = read(json.dumps(document(capacity=None, owner="us")))
    assert capacities(reading) == [100]
    assert warned(reading, "no capacity")
    assert warned(reading, "fields not used: 'links.owner'")
    with pytest.raises(InputError, match="capacity is missing"):
        network_from_dict(document(capacity=None))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"a": 1,\n}', "line 2, column 1"),
        ('{"a": 1, "a": 2}', "the key 'a' twice"),
        ("[NaN]", "not a finite number"),
        ("[1e999]", "not a finite number"),
        ("[" + "9" * 5000 + "]", "too many digits"),
    ],
    ids=lambda value: value[:20],
)
def test_load_json_names_the_file_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^plan.json: .*{cause}"):
        load_json(Source("plan.json", text.encode()))


def test_load_json_takes_utf_16():
    assert load_json(Source("plan.json", '{"é": [1.5]}'.encode("utf-16"))) == {"é": [1.5]}
