"""Each vendor's way of printing a database reads as the network that it describes."""

import csv
import json
import os
import re
from pathlib import Path

import pytest

from simulations.engine.network import Link, Network, Node
from simulations.formats import WRITABLE_SUFFIXES, read_files, write_network

from ..formats.helpers import warned
from ..services import lacking
from .helpers import OSPF_FILES, directions, read, refusal, sample
from .printing import every_form, random_network

TE = ("address", "capacity", "reservable")
# For each form: the fields that it has of links, and of nodes.
HAS = {
    "iosxr isis": ((*TE, "delay_ms", "srlgs"), ("id", "sid", "overload")),
    "junos isis": ((*TE, "delay_ms"), ("id", "sid", "overload")),
    "nokia isis": ((*TE, "delay_ms", "srlgs"), ("id", "sid", "overload")),
    "arista isis": ((*TE, "delay_ms", "srlgs"), ("id", "sid", "overload")),
    "frr isis": ((*TE, "delay_ms"), ("id", "sid", "overload")),
    "cisco ospf": (TE, ("sid",)),
    "junos ospf": (TE, ("sid",)),
    "huawei ospf": (("address",), ()),
    "bgp-ls": ((*TE, "delay_ms", "srlgs"), ("id", "sid")),
    "ietf-isis": ((*TE, "delay_ms"), ("id", "overload")),
}
TEXTS = every_form(random_network(0)) | {"real frr": sample("isis_database_detail.txt")}


@pytest.mark.parametrize("form", HAS)
def test_all_that_routers_advertise_is_kept(form):
    of_links, of_nodes = HAS[form]
    for seed in range(5):
        truth = random_network(seed)
        reading = read(every_form(truth)[form])
        found = reading.network
        assert found.unit == "Gb/s"
        assert directions(found, *of_links, by="router_id") == directions(
            truth, *of_links, by="router_id"
        )
        for name in ("router_id", *of_nodes):
            assert [getattr(n, name) for n in found.nodes] == [
                getattr(n, name) for n in truth.nodes
            ]
        assert not any(warned(reading, doubt) for doubt in ("cut short", "one-way", "left out"))


@pytest.mark.parametrize(
    ("files", "by"),
    [
        (["isis_database_detail.txt"], "id"),
        (["isis_hostname.txt", "isis_database_detail.txt"], "id"),
        (["isis_mpls-te_database.json"], "id"),
        (OSPF_FILES, "router_id"),
        (OSPF_FILES[::-1], "router_id"),
        ([*OSPF_FILES, "isis_database_detail.txt"], "id"),
    ],
)
def test_frr_output_gives_the_network_that_it_ran(files, by):
    said = json.loads(sample("truth.json"))
    [lan] = said["lans"]
    nodes = [Node(name, router_id=said["router_id"][name]) for name in said["nodes"]]
    links = [Link(str(k), **link) for k, link in enumerate(said["links"])]
    links += [Link(r, r, "lan", lan["capacity"], metric) for r, metric in lan["members"].items()]
    truth = Network("truth", (*nodes, Node("lan", lan=True)), tuple(links))
    for texts in ([sample(name) for name in files], ["\n".join(map(sample, files))]):
        found = read(*texts).network
        assert directions(found, "capacity", by=by) == directions(truth, "capacity", by=by)
        assert len(found.nodes) == 13
        assert sorted(node.sid for node in found.nodes if not node.lan) == list(range(1, 13))


DUMPS = Path(os.environ.get("NETPROTECT_ROUTER_DUMPS", "nowhere"))


def test_public_dumps_read_to_their_counts():
    if not (DUMPS / "expected.csv").exists():
        pytest.skip("NETPROTECT_ROUTER_DUMPS is not set")
    rows = csv.DictReader((DUMPS / "expected.csv").read_text("utf-8").splitlines())
    expected = {r["file"]: (r["nodes"], r["links"]) for r in rows if r["file"] and r["nodes"]}
    if not expected:
        lacking("public dumps with counts")
    networks = {name: read_files([DUMPS / name]).network for name in expected}
    assert {k: (str(len(n.nodes)), str(len(n.links))) for k, n in networks.items()} == expected


def paged(text, pager):
    lines = text.splitlines(keepends=True)
    return "".join(pager * (at % 9 == 8) + line for at, line in enumerate(lines))


LOGS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "utf-16": lambda text: text.encode("utf-16"),
    "prompts": lambda text: f"=~=~ PuTTY log\nr#sh\x08\x08show is\nr#show it\n{text}\nr#exit\n",
    "colours": lambda text: re.sub(r"(\d+)", "\x1b[1;32m\\1\x1b[0m", text),
    "ios pager": lambda text: paged(text, " --More-- " + "\x08" * 9 + " " * 8 + "\x08" * 9),
    "copied pager": lambda text: paged(text, " --More-- "),
    "xr pager": lambda text: paged(text, "\x1b[7m --More-- \x1b[m\r\x1b[K"),
    "junos pager": lambda text: paged(text, "---(more 12%)---\r" + " " * 40 + "\r"),
    "nokia pager": lambda text: paged(text, "Press any key to continue (Q to quit)\r      \r"),
    "huawei pager": lambda text: paged(text, "  ---- More ----\x1b[42D" + " " * 42 + "\x1b[42D"),
    "time stamps": lambda text: re.sub("(?m)^", "[10:15:00.123] ", text),
    "twice": lambda text: text if text.startswith("{\n") else f"{text}\nr#show it\n{text}",
    "from a web page": lambda text: text.replace("  ", "\xa0 "),
}


@pytest.mark.parametrize("log", LOGS)
def test_a_terminal_log_reads_like_clean_text(log):
    for form, text in TEXTS.items():
        logged, clean = read(LOGS[log](text)), read(text)
        assert logged.network == clean.network, form
        assert len(logged.warnings) == len(clean.warnings), form


@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_what_a_dump_says_survives_every_writer(suffix):
    for form in ("iosxr isis", "real frr"):
        network = read(TEXTS[form]).network
        assert read(write_network(network, suffix)).network == network


def test_keys_in_a_dump_go_no_further():
    secret = "  Authentication: Plain-Text password hunter2\n  Hostname:"
    reading = read(TEXTS["iosxr isis"].replace("  Hostname:", secret))
    assert "hunter2" not in repr(reading)


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("r1#show ip route\nCodes: L - local, C - connected\n", "show isis database verbose"),
        ("ops@r1> show isis adjacency\nInterface  System  L State\n", "database extensive"),
        ("TED database: 2 ISIS nodes 2 INET nodes\nNodeID: r1.00(1.1.1.1)\n", "database extensive"),
        ("<r1>display ip routing-table\nRoute Flags: R - relay\n", "display ospf lsdb router"),
        ('{\n  "areas":[\n    {\n      "area":{"name":"1"}}]}', "show isis hostname"),
        ("Building configuration...\n\nhostname r1\n", "show ip ospf database router"),
        ("IS-IS Level-2 Link State Database:\nr1.00-00 * 0x01 0x2165 519 0/0/0\n", "verbose"),
        (" OSPF Router with ID (1.1.1.1) (Process ID 1)\nLink ID  ADV Router  Age\n", "network"),
        (
            "OSPFv3 Router with ID (1.1.1.1) (Process ID 1)\n Router Link States (Area 0)\n"
            " LS age: 5\n LS Type: Router Links\n Advertising Router: 1.1.1.1\n",
            "For OSPFv2",
        ),
        (sample("ip_ospf_database_network.txt"), "show ip ospf database router"),
    ],
    ids=lambda text: text[:20],
)
def test_other_router_output_is_told_which_command_to_run(text, command):
    assert command in refusal(text)
