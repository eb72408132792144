"""Every reader answers a damaged file with a valid network or with an error that names the file."""

import io
import json
import os
import random
import re
import zipfile

import pytest

from simulations.engine.errors import InputError
from simulations.formats import WRITABLE_SUFFIXES, Source, network_from_dict, write_network

from .helpers import SAMPLES, read, sample

ROUNDS = int(os.environ.get("NETPROTECT_DAMAGE_ROUNDS", "200"))
JUNK = [
    *[b"", b"NaN", b"-1", b"0", b"1e999", b"9" * 400, b"null", b"true", b"[]", b"{}", b"[[1]]"],
    *[b'""', b'"', b"\\ud800", b"\xff", b"\0", b"\n", b",", b";", b"(", b")", b"<", b"]", b"1,000"],
    *["²".encode(), "٣".encode(), b"GB", b"Total", b"source", b" ", b"-", b"1e308"],
]


def originals():
    files = {path.name: path.read_bytes() for path in sorted(SAMPLES.glob("[a-z]*"))}
    network = read(sample("links-excel.csv"), sample("matrix.csv")).network
    files |= {f"own{suffix}": write_network(network, suffix) for suffix in WRITABLE_SUFFIXES}
    files["srlgs.csv"] = b"srlg,links,from,to\nduct,L1;L2,,\nbridge,,Oslo,Bergen\n"
    files["nodes.csv"] = b"id,name,lon,lat\n1,Oslo,10.75,59.91\n2,Bergen,5.32,60.39\n"
    files["counters.csv"] = (
        b"router,interface,neighbour,ip,speed,in %,out (Mb/s),delay,reservable\n"
        b"Oslo,Te0/1,Bergen,10.0.0.1/31,10G,5,400,2 ms,80%\nOslo,Te0/2,,,10G,4,500,,\n"
    )
    return files


ORIGINALS = originals()


def damage(data, rng):
    for _ in range(rng.randint(1, 3)):
        pattern = rng.choice(
            [rb"[\w.]+", rb"[\d.]+", rb'"[^"]*"', rb"[^\n]*\n", rb"(?s).", rb"(?s).{1,60}"]
        )
        pieces = list(re.finditer(pattern, data))
        if not pieces:
            continue
        piece = rng.choice(pieces)
        other = rng.choice([rng.choice(JUNK), rng.choice(pieces)[0], piece[0] * 2, b""])
        data = data[: piece.start()] + other + (data[piece.end() :] if rng.random() > 0.05 else b"")
    return data


def damage_one_part(data, rng):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w") as new:
        victim = rng.choice([name for name in old.namelist() if "theme" not in name])
        for name in old.namelist():
            new.writestr(name, damage(old.read(name), rng) if name == victim else old.read(name))
    return output.getvalue()


def damage_one_value(data, rng):
    """Leaves the JSON well formed, so that the damage reaches the reader behind the parser."""
    parent = top = json.loads(data)
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key]) or rng.random() < 0.2:
            break
        parent = parent[key]
    parent[key] = rng.choice(
        [None, True, -1, 10**400, 1e308, "", "\ud800", [], {}, [[]], [{}], {"a": {}}]
    )
    return json.dumps(top).encode()


@pytest.mark.parametrize("name", ORIGINALS)
def test_a_damaged_file_gives_a_network_or_a_clear_error(name):
    rng = random.Random(name)
    structured = {"xlsx": damage_one_part, "ods": damage_one_part, "json": damage_one_value}.get(
        name.rpartition(".")[2]
    )
    companions = {
        "repetita.demands": ["repetita.graph"],
        "srlgs.csv": ["links.csv"],
        "counters.csv": ["links.csv"],
    }.get(name, [])
    messages = []
    for _ in range(ROUNDS):
        data = rng.choice([damage, structured or damage])(ORIGINALS[name], rng)
        try:
            reading = read(Source(name, data), *map(sample, companions))
        except InputError as error:
            messages.append(str(error))
        else:
            assert network_from_dict(reading.network.to_dict()) == reading.network
    assert messages
    assert [m for m in messages if not m.startswith((name, *companions)) or len(m) > 2000] == []
