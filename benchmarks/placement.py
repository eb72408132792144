"""Placement beside plain networkx, two cores beside one, and failure sweeps."""

import subprocess
import sys
from functools import partial

from simulations.engine.experiment import Batch, Experiment
from simulations.engine.failures import Recovery
from simulations.engine.failures.sweep import sweep
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.engine.warm import warm_everything
from simulations.formats import load_example
from tests.reference import run_trial

from ._timing import report, seconds

_STRATEGIES = ("sh-sfp", "sh-dfp", "frbpc", "global", "npp")
_TRIALS = 25
_COMMAND = "compare example:sndlib/germany50 --strategies sh-sfp,frbpc,npp --demands 1000 "
_COMMAND += "--bandwidth 1:10 --capacity 600 --trials 2000 --json --workers"


def main() -> None:
    warm_everything()
    network = load_example("sndlib/germany50").network
    experiment = Experiment(
        strategies=_STRATEGIES,
        traffic=Traffic(demands=1000, bandwidth=(1, 10)),
        settings=Settings(shortfall="reject"),
        capacity=600,
    )
    simulator = Simulator(network, experiment)
    for name in _STRATEGIES:
        plain = seconds(partial(run_trial, network, experiment, name, 1), 3)
        ours = seconds(partial(simulator.run, Batch(name, 1, _TRIALS)), 3) / _TRIALS
        measured = f"{1000 * ours:.1f} ms, {plain / ours:.0f}x networkx"
        report(f"{name}: 1,000 demands on germany50", measured)

    for name in ("sh-sfp", "frbpc"):
        recovery = Recovery(simulator.plan(name))
        taken = seconds(partial(sweep, recovery, 2), 3)
        report(f"{name}: all single and double failures", f"{taken:.2f} s")

    command = [sys.executable, "-m", "netprotect", *_COMMAND.split()]
    one, two = (
        seconds(partial(subprocess.run, [*command, count], check=True, capture_output=True))
        for count in "12"
    )
    measured = f"{one:.1f} s, {two:.1f} s: {one / two:.2f}x"
    report("`compare`, 6,000 trials, on one core and on two", measured)
