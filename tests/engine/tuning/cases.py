"""Tuning that takes the same steps on any machine, and its figures by the plain version."""

from dataclasses import replace
from itertools import count

from simulations.engine.experiment import Experiment
from simulations.engine.risks import kind_of, links_by_risk
from simulations.engine.settings import Settings
from simulations.engine.tuning import TuningRules, tune

from ..networks import network_of
from ..routed.plain import Phase, Plain, phases

LINKS = ("link",)
# Under igp two changes take it from 130% to 95%, and either alone makes it worse.
WORSE_ON_THE_WAY = network_of(
    "AB BC CD DA AC BD", "BD:12 BC:7 CD:6", capacity=dict.fromkeys(("CD", "DA", "AC", "BD"), 20)
)


def asked(strategy, risks=LINKS, **more):
    return Experiment(strategies=(strategy,), settings=Settings(risks=risks), trials=1, **more)


def tuned(network, strategy, risks=LINKS, *, looks=700, **rules):
    """Time passes only when the clock is looked at."""
    ticks, rules = count(), TuningRules(**rules, time_limit=looks)
    return tune(network, asked(strategy, risks), rules, timer=lambda: next(ticks))


def with_metrics(network, metrics):
    links = (
        replace(link, metric=metrics[link.id], reverse_metric=None) if link.id in metrics else link
        for link in network.links
    )
    return replace(network, links=tuple(links))


def plain_cases(network, strategy, risks=LINKS):
    """By risk and phase, those that count. The first has nothing failed."""
    plain = Plain(network, strategy, risks)
    cases = {(None, "converged"): Phase(plain)}
    for risk, links in links_by_risk(network).items():
        if links and kind_of(risk) in risks:
            for name, phase in phases(plain, [risk]).items():
                if name == "converged" or strategy != "igp":
                    cases[risk, name] = phase
    return cases


def worst_of(cases):
    return float(max(phase.utilization for phase in cases.values()))


def plain_worst(network, strategy, risks=LINKS):
    return worst_of(plain_cases(network, strategy, risks))
