"""Chooses one option for each of several parties so that the spare capacity is least (HiGHS)."""

from collections import Counter
from collections.abc import Sequence
from threading import Event
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import coo_array

from .._kernel.jit import Amounts
from .._kernel.planning import spare
from ._clock import Clock
from ._requests import Path, Request

# It pays to tell the solver that spare capacity is whole, unless the range is wide: its
# reduced-cost fixing then tries a thousand values for each pool.
_WHOLE_UNITS = 1_000
# HiGHS cannot be interrupted in these heuristics, which take seconds where options are many.
_SUB_SOLVES = ("rins", "rens", "root_reduced_cost")
_OPTIONS_FOR_SUB_SOLVES = 300
_TOLERANCE = 1e-6
_HAS_BOUND = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)


class Party(NamedTuple):
    bandwidth: int
    options: list[list[int]]
    """The cells of the table that each option loads."""
    present: int | None
    """The option to start from."""


class Solution(NamedTuple):
    chosen: list[int] | None
    """None if the solver found nothing that fits."""
    bound: float
    """Holds for these options only."""


def cells_loaded(table: spare.BackupLoads, request: Request, path: Path) -> list[int]:
    width = table.load.shape[1]
    pools = (direction >> table.pool_shift for direction in path if direction not in request.held)
    return [pool * width + risk for pool in pools for risk in request.risks]


def choose(
    parties: Sequence[Party], fixed_load: Amounts, limit: Amounts, clock: Clock, seconds: float
) -> Solution:
    """`fixed_load` is what the backups that stay as they are put on each pool and risk."""
    until = clock.seconds + seconds
    bandwidths = np.array([party.bandwidth for party in parties])
    unit = float(np.gcd.reduce(np.append(bandwidths, fixed_load[fixed_load > 0])))
    limit = np.minimum(limit, _most_spare(parties, fixed_load))
    is_whole = limit.max() <= _WHOLE_UNITS * unit
    if not is_whole:
        unit = bandwidths.max() / 100
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        _set(solver, name, value)
    if sum(len(party.options) for party in parties) > _OPTIONS_FOR_SUB_SOLVES:
        for heuristic in _SUB_SOLVES:
            _set(solver, f"mip_heuristic_run_{heuristic}", False)
    solver.passModel(_model(parties, fixed_load, limit, unit, is_whole))
    first = np.cumsum([len(limit), *(len(party.options) for party in parties)])
    present = [party.present for party in parties if party.present is not None]
    if len(present) == len(parties):
        start = highspy.HighsSolution()
        values = np.zeros(first[-1])
        values[: len(limit)] = _peaks(parties, present, fixed_load) / unit
        values[first[:-1] + present] = 1
        start.col_value = values.tolist()
        solver.setSolution(start)
    _set(solver, "time_limit", max(until - clock.seconds, 0.0))
    cancelled = Event()
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled.is_set()))
    clock.wait_for(solver.run, cancelled.set)

    info, bound, chosen = solver.getInfo(), 0.0, None
    if solver.getModelStatus() in _HAS_BOUND and np.isfinite(info.mip_dual_bound):
        bound = (info.mip_dual_bound * (1 - _TOLERANCE) - _TOLERANCE) * unit
    if solver.getSolution().value_valid:
        shares = np.split(np.array(solver.getSolution().col_value), first[:-1])[1:]
        chosen = [int(share.argmax()) for share in shares]
        # The solver's tolerances may let it overfill a link by a little.
        if (_peaks(parties, chosen, fixed_load) > limit).any():
            chosen = None
    return Solution(chosen, bound)


def _set(solver: highspy.Highs, option: str, value: float) -> None:
    if solver.setOptionValue(option, value) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS {solver.version()} refuses the option {option} = {value}")


def _most_spare(parties: Sequence[Party], fixed_load: Amounts) -> Amounts:
    """By pool. Two backups of one party can load the same cell."""
    load = fixed_load.copy()
    for party in parties:
        worst = Counter[int]()
        for option in party.options:
            worst.update(Counter(option) - worst)
        load.ravel()[list(worst)] += party.bandwidth * np.array(list(worst.values()), np.int64)
    return np.array(load.max(axis=1))


def _peaks(parties: Sequence[Party], chosen: Sequence[int], fixed_load: Amounts) -> Amounts:
    load = fixed_load.copy()
    for party, option in zip(parties, chosen, strict=True):
        np.add.at(load.ravel(), np.array(party.options[option], np.int64), party.bandwidth)
    return np.array(load.max(axis=1))


def _model(
    parties: Sequence[Party], fixed_load: Amounts, limit: Amounts, unit: float, is_whole: bool
) -> highspy.HighsLp:
    """Columns: each pool's spare capacity, then the options. Rows: the cells, then the parties."""
    pools, width = fixed_load.shape
    options = [option for party in parties for option in party.options]
    owner = np.repeat(np.arange(len(parties)), [len(party.options) for party in parties])
    option_of_entry = np.repeat(np.arange(len(options)), list(map(len, options)))
    entries = np.array([cell for option in options for cell in option], np.int64)
    cells, row_of_entry = np.unique(entries, return_inverse=True)
    bandwidth = np.array([party.bandwidth for party in parties])[owner] / unit
    blocks = (
        (-np.ones(len(cells)), np.arange(len(cells)), cells // width),
        (bandwidth[option_of_entry], row_of_entry, pools + option_of_entry),
        (np.ones(len(options)), len(cells) + owner, pools + np.arange(len(options))),
    )
    values, rows, columns = map(np.concatenate, zip(*blocks, strict=True))
    shape = (len(cells) + len(parties), pools + len(options))
    matrix = coo_array((values, (rows, columns)), shape=shape).tocsc()

    model, kinds = highspy.HighsLp(), highspy.HighsVarType
    model.num_row_, model.num_col_ = shape
    model.col_cost_ = np.append(np.ones(pools), np.zeros(len(options)))
    model.col_lower_ = np.append(fixed_load.max(axis=1) / unit, np.zeros(len(options)))
    model.col_upper_ = np.append(limit / unit, np.ones(len(options)))
    model.row_lower_ = np.append(np.full(len(cells), -np.inf), np.ones(len(parties)))
    model.row_upper_ = np.append(-fixed_load.ravel()[cells] / unit, np.ones(len(parties)))
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    spare_kind = kinds.kInteger if is_whole else kinds.kContinuous
    model.integrality_ = [spare_kind] * pools + [kinds.kInteger] * len(options)
    return model
