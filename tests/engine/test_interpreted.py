"""The kernel as plain Python, where NumPy checks every index that compiled code does not."""

import json
import os
import subprocess
import sys
from pathlib import Path

from simulations.engine.failures import failure_model
from simulations.engine.failures.sweep import sweep
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.traffic import Traffic

from .networks import plan_of, random_network

ROOT = Path(__file__).parents[2]
SAMPLE = [
    "tests/engine/routed/test_worked_examples.py",
    "tests/engine/routed/test_agreement_with_networkx.py::test_every_next_hop_has_the_repair_that_the_rules_give_it",
    "tests/engine/routed/test_agreement_with_networkx.py::test_a_later_fault_is_repaired_on_the_tables_that_the_earlier_ones_left[ti-lfa]",
    "tests/engine/local/test_worked_examples.py",
    "tests/engine/failures/test_sweep.py::test_worst_loads_agree_with_a_walk_of_each_failure",
    "tests/engine/failures/test_recovery.py::test_a_double_fault_demand_preempts_those_activated_last",
    "tests/engine/planning/test_optimum.py::test_a_backup_may_merge_late_to_spare_a_later_one_an_srlg",
]


def interpreted(*arguments):
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", *arguments],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def results():
    found = {}
    for seed, name in enumerate(ALL_STRATEGIES):
        traffic = Traffic(demands=30, bandwidth=(1, 8))
        plan = plan_of(random_network(seed), name, traffic, symmetric=seed % 3 == 0)
        found[name] = [plan.to_dict(), list(sweep(failure_model(plan)).scenarios())]
    return json.dumps(found)


def test_every_strategy_stays_within_its_arrays_and_agrees_with_its_compiled_self():
    printed = interpreted("-c", f"from {__name__} import results; print(results())")
    assert json.loads(printed) == json.loads(results())


def test_a_sample_of_the_tests_passes_with_bounds_checks():
    assert " passed" in interpreted("-m", "pytest", "-q", "-p", "no:cacheprovider", *SAMPLE)
