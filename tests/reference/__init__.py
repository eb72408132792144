"""Each family of strategies in plain Python and networkx, for tests and benchmarks.

These share nothing with the engine but the demands that a trial draws. Bandwidths and capacities
must be whole numbers.
"""

from simulations.engine.traffic import draw_demands

from .end_to_end import EndToEnd
from .facility import Facility
from .one_to_one import OneToOne

FAMILIES = {name: family for family in (EndToEnd, OneToOne, Facility) for name in family.strategies}


def run_trial(network, experiment, strategy, trial=0):
    """Returns the finished model. Its `curves` hold the metrics at each sample point."""
    network = experiment.applied_to(network)
    demands = draw_demands(network, experiment.traffic, experiment.seed, trial)
    model = FAMILIES[strategy](network, experiment.settings, strategy)
    points, nodes = set(experiment.sample_points(network)), network.nodes
    for event in demands.events.tolist():
        if event < 0:
            model.depart(demands.id_of(~event))
            continue
        source, target = nodes[demands.source[event]].id, nodes[demands.target[event]].id
        model.arrive(demands.id_of(event), source, target, int(demands.bandwidth[event]))
        if event + 1 in points:
            for name, value in model.metrics().items():
                model.curves[name].append(value)
    return model
