"""Changed metrics: on real FRR routers, and read back for the others."""

import re
from dataclasses import replace

import pytest

from simulations.engine.errors import InputError
from simulations.engine.network import UNUSABLE_METRIC, Link, Network, Node
from simulations.engine.repairs import Repairs
from simulations.engine.settings import Settings
from simulations.export import Igp, export_metrics

from ..engine.networks import network_of
from ..routers.lab import Lab
from .cases import addressed
from .readers import READERS

BEFORE = addressed(network_of("AB BC CD DA AC AB2 BD", metrics={"AC": 3, "BD": 5}))


def with_metrics(network, **metrics):
    links = (
        replace(link, metric=pair[0], reverse_metric=pair[1])
        for link in network.links
        for pair in [metrics.get(link.id, link.metrics)]
    )
    return replace(network, links=tuple(links))


AFTER = with_metrics(BEFORE, AB=(700, 700), AC=(2, 2), CD=(1, 9))


def predicted(network):
    hops = Repairs(network, "igp", Settings())
    return {(hop.plr, hop.destination, hop.link) for hop in hops}


@pytest.mark.parametrize("igp", [Igp("isis"), Igp("isis", level=2), Igp("ospf")], ids=str)
def test_routers_take_the_predicted_next_hops_and_the_rollback_restores_the_old(igp):
    # FRR's IS-IS can take the dearer of two links to one neighbour, as the export then says.
    after = with_metrics(AFTER, AB2=(700, 700)) if igp.protocol == "isis" else AFTER
    with Lab(BEFORE, igp.protocol) as lab:

        def chosen():
            lab.converge()
            routes = ((plr, lab.next_hops(plr)) for plr in lab.routers)
            return {
                (plr, to, hop.link) for plr, found in routes for to in found for hop in found[to]
            }

        links = tuple(
            replace(
                link,
                interface=lab.ports[link.source][link.id].interface,
                reverse_interface=lab.ports[link.target][link.id].interface,
            )
            for link in after.links
        )
        files = export_metrics(BEFORE, replace(after, links=links), "frr", igp).files
        assert predicted(BEFORE) != predicted(after)
        for file in files:
            lab.load(file.router, file.text)
        assert chosen() == predicted(after)
        for file in files:
            lab.load(file.router, file.rollback)
        assert chosen() == predicted(BEFORE)


@pytest.mark.parametrize("to", ["junos", "iosxr"])
@pytest.mark.parametrize(
    "igp", [Igp("isis", 2, None, "core"), Igp("ospf", None, "0.0.0.7", "core")]
)
def test_only_the_directions_that_changed_are_written(to, igp):
    files, place = export_metrics(BEFORE, AFTER, to, igp).files, igp.area or "2"
    expected = {
        ("A", "et-0/0/0.0", place): (700, 1),
        ("B", "et-1/0/0.0", place): (700, 1),
        ("A", "et-0/0/4.0", place): (2, 3),
        ("C", "et-1/0/4.0", place): (2, 3),
        ("D", "et-1/0/2.0", place): (9, 1),
    }
    assert expected == {
        (file.router, *key): (metric, READERS[to](file.text, file.rollback).metrics()[key])
        for file in files
        for key, metric in READERS[to](file.text).metrics().items()
    }
    assert all("not tried on a" in text for file in files for text in (file.text, file.rollback))


def test_routers_that_get_their_first_wide_metric_are_named():
    before = with_metrics(BEFORE, DA=(1, 64))
    notes = export_metrics(before, with_metrics(before, AB=(70, 70)), "junos", Igp("isis", 2)).notes
    assert notes[-1].endswith("get their first: B.")


@pytest.mark.parametrize("to", ["frr", "junos", "iosxr"])
def test_no_name_can_add_a_line_or_a_command(to):
    def commands(tail):
        nodes = (Node(f"a{tail}"), Node(f"b{tail}"))
        link = Link(f"x{tail}", *(n.id for n in nodes), 1, interface="e0", reverse_interface="e1")
        networks = (Network(tail, nodes, (replace(link, metric=metric),)) for metric in (1, 99))
        made = export_metrics(*networks, to, Igp("isis", 2, None, "core"))
        text = "".join(text for _, text in made.contents())
        assert re.fullmatch(r"[ -~\n]*", text)
        assert not set(text) & set('?;"\\')
        return [line for line in text.splitlines() if not line.startswith(("#", "!"))]

    assert commands('"; ?\t\\\r\nno router isis\u2028delete protocols\x1b' * 5) == commands("")


def test_frr_is_warned_of_parallel_links_that_differ():
    def notes(after, to, protocol):
        igp = Igp(protocol, level=2 if protocol == "isis" else None)
        return " ".join(export_metrics(BEFORE, after, to, igp).notes)

    assert "in metric: AB." in notes(AFTER, "frr", "isis")
    level = with_metrics(AFTER, AB2=(700, 700))
    for others in ((level, "frr", "isis"), (AFTER, "frr", "ospf"), (AFTER, "junos", "isis")):
        assert "parallel" not in notes(*others)


def test_ios_xr_has_a_word_for_the_largest_metric():
    after = with_metrics(BEFORE, BC=(UNUSABLE_METRIC, 1))
    [file] = export_metrics(BEFORE, after, "iosxr", Igp("isis", 1, instance="core")).files
    assert READERS["iosxr"](file.text).metrics() == {("et-0/0/1.0", "1"): UNUSABLE_METRIC}


def test_a_link_written_from_its_other_end_is_the_same_link_and_a_lan_gets_no_file():
    nodes = (Node("a"), Node("b"), Node("lan", lan=True))
    before = (Link("x", "a", "b", 1, 3, reverse_metric=4), Link("y", "a", "lan", 1, 5))
    after = (
        Link("z", "b", "a", 1, 4, reverse_metric=8, reverse_interface="e0"),
        Link("y", "a", "lan", 1, 6, interface="e1"),
        Link("new", "b", "lan", 1),
    )
    networks = (Network("n", nodes, links) for links in (before, after))
    made = export_metrics(*networks, "junos", Igp("isis", 2))
    [file] = made.files
    assert READERS["junos"](file.text).metrics() == {("e0", "2"): 8, ("e1", "2"): 6}
    assert READERS["junos"](file.rollback).metrics() == {("e0", "2"): 3, ("e1", "2"): 5}
    assert "1 link appeared" in made.notes[-1]


@pytest.mark.parametrize(
    ("before", "after", "to", "words"),
    [
        (BEFORE, BEFORE, "frr", "no metric differs"),
        (BEFORE, AFTER, "iosxr", "needs the instance and area"),
        (BEFORE, with_metrics(BEFORE, BC=(70_000, 1)), "frr", "1 to 65,535: 70000 of 'B'"),
        (with_metrics(BEFORE, BC=(1, 2.5)), BEFORE, "frr", r"Not a whole metric.*2\.5 of 'C'"),
        (network_of("AB"), network_of("AB", metrics={"AB": 2}), "frr", "name: 'A' .*, 'B' on"),
    ],
)
def test_what_cannot_be_written_is_refused(before, after, to, words):
    with pytest.raises(InputError, match=words):
        export_metrics(before, after, to, Igp("ospf"))


@pytest.mark.parametrize(
    "given", [{"area": "0\n"}, {"area": "1 disable"}, {"instance": "a\nb"}, {"level": 2}]
)
def test_the_place_of_the_metrics_is_checked(given):
    with pytest.raises(InputError, match=f"^{next(iter(given))}: "):
        Igp("ospf", **given)
