"""The comparison that suits a network, for those who change nothing."""

from dataclasses import replace

from ..engine.experiment import DEFAULT_TRIALS, Experiment
from ..engine.network import PROTECTION_CLASSES, Network
from ..engine.traffic import Traffic, suggest_bandwidth, suggest_demand_count

FAST_REROUTE_MS = 50
# Of each family the paper's strategy that does best, and then the lean one.
_SUGGESTED = ("sh-sfp", "lean-path", "npp", "lean-facility", "frbpc", "lean-local")
_END_TO_END = (*PROTECTION_CLASSES, "mixed", "lean-path")
_FEWEST_TRIALS = 3
# Demands times links, over all of a strategy's trials: a few seconds' work.
_WORK = 10_000_000


def generated_traffic(network: Network) -> Traffic:
    return Traffic(demands=suggest_demand_count(network), bandwidth=suggest_bandwidth(network))


def default_experiment(network: Network) -> Experiment:
    traffic = Traffic(shuffle=True) if network.demands else generated_traffic(network)
    work = (traffic.demands or len(network.demands)) * max(len(network.links), 1)
    trials = min(max(_WORK // work, _FEWEST_TRIALS), DEFAULT_TRIALS)
    return Experiment(strategies=PROTECTION_CLASSES, traffic=traffic, trials=trials)


def suggested_experiment(network: Network, today: str) -> Experiment:
    """What the form opens on: no strategy may be slower than the fast reroute there is today."""
    return replace(
        default_experiment(network),
        strategies=_SUGGESTED,
        today=today,
        max_recovery_ms=None if today == "igp" or today in _END_TO_END else FAST_REROUTE_MS,
    )
