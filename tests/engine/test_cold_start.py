"""With nothing compiled, small work is interpreted, and gives the numbers of compiled code."""

import importlib
import json
import logging
import pkgutil
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from simulations.engine import _kernel
from simulations.engine._kernel import cache
from simulations.engine._kernel.jit import entry, inner
from simulations.engine.experiment import Experiment
from simulations.engine.failures import failure_model
from simulations.engine.failures.sweep import sweep
from simulations.engine.interpreter import compiled_only, interpreting
from simulations.engine.runner import compare
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.traffic import Traffic
from simulations.engine.warm import warm_everything

from ..servers import NETPROTECT, clean_environment
from .networks import plan_of, random_network
from .test_interpreted import ROOT


def cold(folder, *command):
    done = subprocess.run(
        command,
        env=clean_environment(NUMBA_CACHE_DIR=str(folder)),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert not list(folder.rglob("*.nbi"))
    return done


def results():
    found = {}
    for seed, name in enumerate(ALL_STRATEGIES):
        # Far past 32 bits, once scaled to integers.
        network = random_network(seed, capacity=(2 * 10**9, 9 * 10**9))
        traffic = Traffic(demands=20, bandwidth=(10**8, 10**9))
        plan = plan_of(network, name, traffic, symmetric=seed % 3 == 0)
        model = failure_model(plan)
        rows = compare(network, Experiment(strategies=(name,), traffic=traffic, trials=1)).rows()
        steps = model.steps_as_dicts(model.risks()[:2])
        found[name] = [plan.to_dict(), list(sweep(model).scenarios()), steps, list(rows)]
    return json.dumps(found)


def test_every_strategy_gives_the_same_plan_metrics_and_failures_with_nothing_compiled(tmp_path):
    script = f"from {__name__} import *\nwith interpreting(3600): print(results())"
    assert json.loads(cold(tmp_path, sys.executable, "-c", script).stdout) == json.loads(results())


def test_a_command_interprets_and_says_how_to_compile(tmp_path):
    done = cold(tmp_path, *NETPROTECT, "compare", "example:us20", "--demands=20", "--trials=2")
    assert done.stderr.count("`netprotect compile`") == 1
    assert "Fully protected" in done.stdout


def test_compiling_ahead_leaves_no_function_of_the_kernel_for_later():
    warm_everything()
    left = [
        f"{module.name}.{name}"
        for module in pkgutil.walk_packages(_kernel.__path__, f"{_kernel.__name__}.")
        for name, value in vars(importlib.import_module(module.name)).items()
        if getattr(value, "targetoptions", {}).get("nogil") and not value.signatures
    ]
    assert left == []


@inner
def count_one(counts):
    counts[0] += 1


def count_to(counts, limit):
    for _ in range(limit):
        count_one(counts)
    return counts[0]


def add_square(numbers, total):
    total[0] += 1
    total[0] += numbers[0] * numbers[0]


@pytest.fixture
def uncompiled(tmp_path, monkeypatch):
    monkeypatch.setattr("simulations.engine._kernel.jit.folder_for", lambda _: tmp_path)
    return entry


def test_a_call_that_outlasts_the_allowance_is_taken_back_and_compiled(uncompiled, caplog):
    count, counts = uncompiled(count_to), np.zeros(1, np.int64)
    with interpreting(0.3), caplog.at_level(logging.INFO, cache.COMPILE_LOG.name):
        assert count(counts, 5) == 5
        assert not count.signatures
        assert count(counts, 10**9) == 10**9 + 5
    assert count.signatures
    assert caplog.messages[-1].startswith("Compiling")


def test_a_call_that_overflows_in_numpy_is_taken_back_and_compiled(uncompiled):
    total = np.zeros(1, np.int64)
    with interpreting():
        uncompiled(add_square)(np.array([10**5], np.int32), total)
    assert total[0] == 10**10 + 1


def test_code_that_another_process_has_compiled_is_used_and_so_is_a_bar(uncompiled):
    ours, theirs = (partial(uncompiled(count_to), np.zeros(1, np.int64), 1) for _ in range(2))
    with interpreting():
        ours()
        assert not ours.func.signatures
        with compiled_only():
            theirs()
        ours()
    assert ours.func.stats.cache_hits
