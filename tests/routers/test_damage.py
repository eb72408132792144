"""A damaged dump gives a valid network or an error that names the file."""

import random

import pytest

from simulations.engine.errors import InputError
from simulations.formats import network_from_dict

from ..formats.test_damage import ROUNDS, damage, damage_one_value
from .helpers import OSPF_FILES, level, lsp, read, refusal, sample
from .printing import every_form, random_network

ORIGINALS = every_form(random_network(3, size=3)) | {
    "real isis": sample("isis_database_detail.txt"),
    "real ospf": sample(OSPF_FILES[1])
    + sample(OSPF_FILES[0])[:6000]
    + sample(OSPF_FILES[2])[:3000],
    "real ted": "".join(sample("isis_mpls-te_database.json").split()),
}


@pytest.mark.parametrize("form", ORIGINALS)
def test_damage_is_never_a_crash(form):
    data = ORIGINALS[form].encode()
    base = read(data).network
    rounds = ROUNDS // (8 if form.startswith("real") else 2)
    for seed in range(rounds):
        rng = random.Random(seed)
        is_json = data.startswith((b"{\n", b'{"'))
        damaged = (damage_one_value if is_json and seed % 3 else damage)(data, rng)
        try:
            network = read(damaged, base=base if seed % 4 == 0 else None).network
        except InputError as error:
            message = str(error)
        else:
            assert network_from_dict(network.to_dict()) == network
            continue
        assert "dump0.txt" in message, seed


def test_very_long_lines_and_lists_end():
    pair = level(2, lsp("a", "b"), lsp("b", "a"))
    for junk in ("-", " ", "a.00", "\x1b[", "\x08", "--More", "[1]: ", "0 "):
        assert len(read(pair + junk * 100_000).network.links) == 1
    assert "limit of 500" in refusal(level(2, lsp("a", *"b" * 501), lsp("b", "a")))
