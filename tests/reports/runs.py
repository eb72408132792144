"""Reports of real runs, and readers for what they render."""

import csv
import io
from collections.abc import Mapping
from dataclasses import replace
from xml.etree import ElementTree

from pypdf import PdfReader

from simulations.engine.comparison import Comparison
from simulations.engine.experiment import Experiment
from simulations.engine.network import Node
from simulations.engine.simulator import Simulator
from simulations.reports import Report, render, render_image, render_table
from tests.engine.networks import network_of

SVG = "{http://www.w3.org/2000/svg}"


def report_of(network, strategies=("sh-sfp", "de-sfp", "up"), trials=1, **choices):
    experiment = Experiment(strategies=tuple(strategies), trials=trials, **choices)
    simulator = Simulator(network, experiment)
    results = [simulator.run(batch) for batch in experiment.batches(simulator.network)]
    tallies = Comparison.merge((result.batch, result.tally) for result in results)
    comparison = Comparison.of(tallies, experiment, simulator.network)
    firsts = {result.batch.strategy: result for result in results if result.plan}
    plans = {name: result.plan for name, result in firsts.items()}
    audits = {name: result.audit for name, result in firsts.items()}
    return Report(simulator.network, experiment, comparison, plans, audits, "1.2.3")


def ring_with_spur():
    """D hangs on the bridge CD, so its demand of 3 cannot be protected."""
    return replace(network_of("AB BC CA CD", "AB:2 AD:3"), name="Ring", unit="Gb/s")


def renamed(network, names):
    """With other names for some nodes and links."""

    def new(item, *fields):
        return replace(item, **{f: names.get(getattr(item, f), getattr(item, f)) for f in fields})

    return replace(
        network,
        nodes=tuple(new(node, "id") for node in network.nodes),
        links=tuple(new(link, "id", "source", "target") for link in network.links),
        demands=tuple(new(demand, "source", "target") for demand in network.demands),
    )


def located(network, **places):
    nodes = (Node(node.id, *places.get(node.id, ())) for node in network.nodes)
    return replace(network, nodes=tuple(nodes))


class CountedPlans(Mapping):
    def __init__(self, plans):
        self._plans, self.loaded = plans, []

    def __getitem__(self, name):
        self.loaded.append(name)
        return self._plans[name]

    def __iter__(self):
        return iter(self._plans)

    def __len__(self):
        return len(self._plans)


def records(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def table_of(report, name, strategy=None):
    rows = records(render_table(report, name))
    return [row for row in rows if strategy in (None, row["Strategy"])]


def pages_of(report):
    reader = PdfReader(io.BytesIO(render(report, ".pdf")))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def image_of(report, name, strategy=None):
    return ElementTree.fromstring(render_image(report, name, ".svg", strategy))


def texts_in(image):
    return [element.text for element in image.iter(f"{SVG}text")]
