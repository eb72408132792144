import re
from dataclasses import replace
from itertools import combinations
from math import dist

import numpy as np
import pytest

from simulations.engine.audit import AuditReport
from simulations.engine.network import Link, Network, Node
from simulations.engine.traffic import Traffic
from simulations.reports import render_image
from tests.engine.networks import network_of, random_network
from tests.reports.runs import SVG, image_of, located, renamed, report_of, ring_with_spur, texts_in

PRIMARY, DEDICATED, SHARED, FREE = "#0072B2", "#D55E00", "#009E73", "#C9D1D9"
TRIANGLE = network_of("AB BC CA", "AB:2")


def map_of(network, strategy="sh-sfp", **choices):
    return image_of(report_of(network, [strategy], **choices), "map")


def points_of(element):
    return np.array(re.findall(r"-?[\d.]+", element.get("d")), float).reshape(-1, 2)


def bars(image, colour):
    """The legend, which is below the frame, is left out."""
    frame = image.findall(f"{SVG}rect")[-1]
    bottom = float(frame.get("y")) + float(frame.get("height"))
    lines = map(points_of, image.findall(f"{SVG}path[@stroke='{colour}']"))
    return [line for line in lines if line[0, 1] < bottom]


def nodes_in(image):
    return [(float(dot.get("cx")), float(dot.get("cy"))) for dot in image.iter(f"{SVG}circle")]


def has_land(image):
    return image.find(f"{SVG}svg") is not None


def test_a_link_is_a_bar_of_its_fuller_direction():
    image = map_of(network_of("AB", "AB:1 BA:3"), "up")
    (primary,), (free,) = bars(image, PRIMARY), bars(image, FREE)
    assert dist(*primary) / dist(*free) == pytest.approx(3 / 7, rel=0.01)


@pytest.mark.parametrize(("strategy", "counts"), [("sh-sfp", [0, 2]), ("de-sfp", [2, 0])])
def test_backups_have_the_colour_of_their_kind(strategy, counts):
    image = map_of(TRIANGLE, strategy)
    assert [len(bars(image, colour)) for colour in (DEDICATED, SHARED)] == counts


def test_parallel_links_stay_apart_whichever_way_they_are_written():
    image = map_of(network_of("AB BA AB2 BC", "BC:10"), "up")
    middles = [bar.mean(axis=0) for bar in bars(image, FREE)]
    assert len(middles) == 3
    assert all(dist(*pair) > 5 for pair in combinations(middles, 2))


def test_a_link_bends_round_a_node_that_is_in_its_way():
    image = map_of(located(TRIANGLE, A=(0, 50), B=(10, 50), C=(20, 50)), "up")
    longest = max(bars(image, FREE), key=lambda bar: dist(bar[0], bar[-1]))
    assert len(longest) > 2
    assert min(dist(point, nodes_in(image)[1]) for point in longest) > 9


def test_weak_spots_are_marked_only_where_there_are_some():
    weak = network_of("AB BC CA CD", "AB:2", srlgs={"duct": "AB CA"})
    marks = {"Bridge", "Cut node", "In an SRLG that splits the network"}
    assert marks <= set(texts_in(map_of(weak)))
    assert not marks & set(texts_in(map_of(TRIANGLE)))


def test_coordinates_put_north_up_over_the_land():
    image = map_of(located(TRIANGLE, A=(2, 48), B=(13, 52), C=(12, 42)))
    paris, berlin, rome = nodes_in(image)
    assert paris[0] < rome[0] < berlin[0]
    assert berlin[1] < paris[1] < rome[1]
    assert has_land(image)


def test_a_network_across_the_date_line_stays_in_one_piece():
    image = map_of(located(TRIANGLE, A=(140, 36), B=(-158, 21), C=(-122, 38)))
    tokyo, honolulu, san_francisco = nodes_in(image)
    assert tokyo[0] < honolulu[0] < san_francisco[0]


def test_x_and_y_are_used_without_land():
    places = {"A": (0, 0), "B": (900, 0), "C": (0, 500)}
    image = map_of(located(TRIANGLE, **{name: (None, None, *at) for name, at in places.items()}))
    a, b, c = nodes_in(image)
    assert (b[0] - a[0]) / (c[1] - a[1]) == pytest.approx(1.8, rel=0.01)
    assert not has_land(image)


@pytest.mark.parametrize(
    "places",
    [{}, {"A": (2, 48), "B": (13, 52), "C": (13, 52)}, dict.fromkeys("ABCDEF", (2, 48))],
    ids=["none", "some", "all the same"],
)
def test_every_node_gets_a_place_of_its_own_and_always_the_same(places):
    network = located(network_of("AB BC CA CD EF", "AB:2"), **places)
    image = map_of(network)
    width, height = map(float, image.get("viewBox").split()[2:])
    assert all(0 < x < width and 0 < y < height for x, y in nodes_in(image))
    assert all(dist(*pair) > 8 for pair in combinations(nodes_in(image), 2))
    assert set("ABCDEF") <= set(texts_in(image))
    assert nodes_in(map_of(network)) == nodes_in(image)


def test_a_crowded_map_names_some_nodes_and_says_how_many():
    nodes = tuple(Node(f"n{index}") for index in range(750))
    ends = [(a, b) for a in range(750) for b in (a + 1, a + 30) if b < 750]
    links = tuple(Link(f"{a}-{b}", f"n{a}", f"n{b}", 10) for a, b in ends)
    texts = texts_in(map_of(Network("grid", nodes, links), "up", traffic=Traffic(demands=5)))
    named = {text for text in texts if re.fullmatch(r"n\d+", text)}
    assert 10 < len(named) <= 80
    assert f"{len(named)} of 750 nodes are named" in texts


def test_markup_in_a_name_stays_text():
    network = replace(renamed(TRIANGLE, {"A": "<script>&\x07"}), name="</title><a>")
    image = map_of(network)
    assert r"<script>&\x07" in texts_in(image)
    assert not {f"{SVG}script", f"{SVG}a"} & {element.tag for element in image.iter()}


@pytest.mark.parametrize("name", ["map", "protected"])
def test_an_image_carries_the_warning_of_a_failed_audit(name):
    report = replace(report_of(TRIANGLE, ["up"]), audits={"up": AuditReport(1, 1, False, ("x",))})
    assert "AUDIT FAILED: up" in texts_in(image_of(report, name))


def test_a_curve_and_its_band_are_drawn_to_scale():
    report = report_of(random_network(3), ["sh-sfp"], 6, traffic=Traffic(demands=40))
    image = image_of(report, "reserved")
    zero = points_of(image.find(f"{SVG}path"))[0, 1]
    curve = zero - points_of(image.find(f"{SVG}path[@stroke-linejoin]"))[:, 1]
    band = zero - points_of(image.find(f"{SVG}path[@fill-opacity]"))[: len(curve), 1]
    means, margins = np.array(report.comparison.tallies["sh-sfp"].curves["reserved"].estimates()).T
    scale = means[-1] / curve[-1]
    assert curve * scale == pytest.approx(means, abs=0.1)
    assert band * scale == pytest.approx(means + margins, abs=0.1)
    assert {"Reserved for protection (units)", "Demands offered", "sh-sfp"} <= set(texts_in(image))


def test_a_curve_ends_where_its_first_trial_stopped():
    traffic = Traffic(demands=60, bandwidth=(1, 3), max_rejections=1)
    report = report_of(TRIANGLE, ["up"], 8, traffic=traffic)
    accepted = report.comparison.tallies["up"].finals["accepted"]
    curve = points_of(image_of(report, "accepted").find(f"{SVG}path[@stroke-linejoin]"))
    assert len(curve) == accepted.min() + 1 < accepted.max()


def test_trials_that_stop_before_the_first_sample_are_shown_as_bars():
    traffic = Traffic(demands=6000, bandwidth=(10, 10), max_rejections=1)
    report = report_of(network_of("AB"), ["up"], traffic=traffic)
    assert {"up", "1"} <= set(texts_in(image_of(report, "rejected")))


def test_a_metric_that_does_not_apply_says_so():
    report = report_of(ring_with_spur(), ["up"])
    assert any("does not apply" in text for text in texts_in(image_of(report, "backup_hops")))
    assert render_image(report, "backup_hops", ".png").startswith(b"\x89PNG")
