import pytest

from simulations.engine.experiment import Experiment
from simulations.engine.planning import what_to_buy
from simulations.reports.purchase_tables import growth_in_words, purchase_tables

from ..engine.networks import network_of


@pytest.mark.parametrize(
    ("links", "capacity", "words"),
    [
        ("AB BC CA", 10, "can grow to 2.5 times today's"),
        ("AB BC CA", 2, "Bandwidth suffices for all only up to 0.5 times"),
        ("AB BC CA", 0, "short however little traffic there is"),
        ("AC BD", 10, "No growth in the traffic leaves a demand short"),
    ],
)
def test_room_for_growth_is_put_in_words_that_fit_each_case(links, capacity, words):
    network = network_of(links, "AB:4", capacity=capacity)
    found = what_to_buy(network, Experiment(strategies=("sh-sfp",)), "sh-sfp", module=10)
    assert words in growth_in_words(found.growth)


@pytest.mark.parametrize(
    ("demands", "words"),
    [
        ("AB:14", "protect no more of these demands"),
        ("AB:14 AD:1", "With the new links and their upgrades, every demand is fully protected"),
    ],
)
def test_the_two_proposals_do_not_say_the_same(demands, words):
    network = network_of("AB BC CA CD", demands)
    found = what_to_buy(network, Experiment(strategies=("sh-sfp",)), "sh-sfp", module=10)
    notes = [table.note for table in purchase_tables(found, network)]
    sentences = [sentence for note in notes for sentence in note.removesuffix(".").split(". ")]
    assert len(set(sentences)) == len(sentences)
    assert words in notes[-1]
