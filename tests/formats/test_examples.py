import networkx as nx
import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.runner import make_plan
from simulations.formats import ReadOptions, list_examples, load_example, read_files

from .helpers import capacities, warned


def test_the_gallery_starts_with_six_featured_networks_and_credits_all():
    examples = list_examples()
    assert [example.featured for example in examples[:7]] == [True] * 6 + [False]
    assert all(example.credit and example.description for example in examples)
    assert len({example.name for example in examples}) == len(examples) > 700


def test_examples_load_to_the_counts_that_the_gallery_shows():
    examples = list_examples()
    for example in examples[:6] + examples[6::20]:
        network = load_example(example.name).network
        assert (len(network.nodes), len(network.links)) == (example.nodes, example.links)


def test_the_continental_backbone_has_one_of_each_hard_case():
    network = load_example("continental").network
    graph = network.to_graph()
    assert list(nx.bridges(graph)) == [("Madrid", "Lisbon")]
    assert graph.number_of_edges() - nx.Graph(graph).number_of_edges() == 1
    assert sum(link.no_risk for link in network.links) == 1
    assert all(len(links) > 1 for links in network.srlgs.values())
    assert {demand.protection_class for demand in network.demands} == set(PROTECTION_CLASSES)


def test_the_first_example_congests_under_ti_lfa_and_fits_under_lean_local():
    network = load_example(list_examples()[0].name).network
    today, lean = (
        make_plan(network, Experiment(strategies=(name,))) for name in ("ti-lfa", "lean-local")
    )
    sides = [(side, link) for link in today.links for side in (link.forward, link.reverse)]
    assert all(side.shared + side.free > 0 for side, _ in sides)
    assert {link.id for side, link in sides if side.free < 0} == {"den-dfw", "dfw-mci", "cle-nyc"}
    assert {demand.status for demand in lean.demands} == {"protected"}


def test_a_topohub_drawing_keeps_its_names_and_demands_but_is_not_put_on_the_map():
    reading = load_example("sndlib/norway")
    node = reading.network.nodes[0]
    assert (node.id, node.lon, len(reading.network.demands)) == ("N1", None, 702)
    assert warned(reading, "room to protect the demands")


def test_a_topohub_network_takes_the_default_capacity():
    reading = read_files(["example:topozoo/Geant2012"], ReadOptions(default_capacity=40))
    assert set(capacities(reading)) == {40}
    assert all(link.metric == 1 and link.km > 0 for link in reading.network.links)


def test_an_example_takes_demands_from_a_file(tmp_path):
    (path := tmp_path / "demands.csv").write_text("from,to,traffic\nLondon,Vienna,4")
    assert read_files(["example:cost239", path]).network.total_demand == 4


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("example:germany50", "try 'sndlib/germany50'"),
        ("example:sndlib/../sndlib/norway", "there is no example"),
        ("no-such-file.csv", "no-such-file.csv: cannot be read"),
    ],
)
def test_a_name_that_leads_nowhere_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_files([name])
