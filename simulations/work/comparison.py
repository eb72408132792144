"""A batch of a comparison's trials. The first trial is recorded, frame by frame."""

from functools import lru_cache

import numpy as np

from .. import models
from ..engine.experiment import Batch
from ..engine.runner import require_passed
from ..engine.simulator import Frame, Simulator
from ..runs import jobs
from ..runs.jobs import Outcome
from ..storage import store
from ..storage.packing import pack
from ..storage.plan_pieces import pack_plan
from .reporter import Reporter

_FRAME_METRICS = ("protected", "partial", "unprotected", "rejected")


def run_trials(step: models.Step, reporter: Reporter) -> Outcome:
    simulator = _simulator(step.run, step.run.created)
    if step.batch is not None:
        trials = []
        for done in range(step.trials):
            reporter.progress(done / step.trials)
            trials.append(simulator.run(Batch(step.strategy, step.first_trial + done, 1)).tally)
        return Outcome(trials=trials)
    recorder = _Recorder(step, reporter, simulator.sample_points[-1])
    result = simulator.run(Batch(step.strategy, step.first_trial, step.trials), recorder.add)
    if result.plan is None or result.audit is None:
        return Outcome(result.tally)
    recorder.flush()
    require_passed(step.strategy, result.audit)
    return Outcome(result.tally, plan=(pack_plan(result.plan), result.audit))


@lru_cache(maxsize=1)
def _simulator(run: models.Run, created: object) -> Simulator:
    return Simulator(store.network_of(run.version), store.experiment_of(run))


class _Recorder:
    def __init__(self, step: models.Step, reporter: Reporter, demands: int) -> None:
        self._step, self._reporter, self._demands = step, reporter, demands
        self._unsaved: list[models.Frame] = []
        self._count = 0
        self._loads = np.zeros((1, 3))

    def add(self, frame: Frame) -> None:
        counts = {name: int(frame.metrics[name]) for name in _FRAME_METRICS}
        changed = np.flatnonzero((frame.loads != self._loads).any(axis=1))
        changes = {"directions": changed.tolist(), "loads": frame.loads[changed].tolist()}
        packed = pack({"offered": frame.offered, "counts": counts} | changes)
        run, strategy = self._step.run, self._step.strategy
        self._unsaved.append(
            models.Frame(run=run, strategy=strategy, index=self._count, packed=packed)
        )
        self._loads, self._count = frame.loads, self._count + 1
        if self._reporter.is_due:
            self.flush()
            self._reporter.progress(frame.offered / self._demands)

    def flush(self) -> None:
        jobs.record(self._step, self._unsaved)
        self._unsaved = []
