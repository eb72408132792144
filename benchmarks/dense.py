"""End-to-end routing where SRLGs are dense, as in an IP network over fibres."""

from collections import Counter
from pathlib import Path
from time import process_time

from simulations.engine.experiment import Experiment
from simulations.engine.runner import warm_up
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.formats import read_files

from ._timing import report

OPTICAL = Path(__file__).parents[1] / "tests" / "engine" / "optical150.csv"
_DEMANDS, _TRIALS = 100, 10


def main() -> None:
    network = read_files([OPTICAL]).network
    for strategy in ("sh-sfp", "sh-dfp"):
        warm_up((strategy,))
        traffic = Traffic(demands=_DEMANDS)
        simulator = Simulator(network, Experiment(strategies=(strategy,), traffic=traffic))
        start = process_time()
        plans = [simulator.plan(strategy, trial) for trial in range(_TRIALS)]
        taken = (process_time() - start) / (_DEMANDS * _TRIALS)
        reasons = Counter(demand.reason for plan in plans for demand in plan.demands)
        what = f"{strategy}: {_TRIALS} trials of {_DEMANDS} demands on optical150"
        counts = f"{reasons[None]} protected, {reasons['search_limit']} given up on"
        report(what, f"{1000 * taken:.1f} ms of processor time a demand; {counts}")
