"""The traffic nearest to a prior that explains some counters, of which a few may be wrong.

It minimises the relative entropy to the prior, plus a price on each counter's error. The answer
is `prior * exp(seen @ pull)`, with one `pull` for each counter, which Newton's method finds. The
price is quadratic, with weights that change from round to round:

1. All counters are trusted alike, more and more. If they agree, that is the answer. If not, each
   conflict is spread over the counters around it.
2. The price becomes linear beyond the noise, so that blaming one counter for a large error is
   cheaper than bending all those around it. Then those that are furthest off are trusted less
   still, which settles ties: a router's balance tells only the difference between the two
   directions of a link. The counters that end up far off are suspects.
3. A suspect is cleared if the first step spread its conflict as thinly as noise would be. The
   others are set aside, and the rest are trusted alike again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_array, diags_array

from .._kernel.jit import Flags, Reals

# One counter can move a demand from its prior by e to this power, at most.
_MOST_PULL = 20
_LEAST_NOISE, _MOST_NOISE = 1e-5, 0.03
_NEWTON_STEPS, _EVEN_HANDED_ROUNDS, _SUSPICIOUS_ROUNDS, _LAST_ROUNDS = 40, 5, 25, 10
_DISTRUST = 10
# Times the median counter.
_LARGEST = 50
# A suspect is off by this share of itself, and this share of the mean counter.
_OWN_SHARE, _MEAN_SHARE = 0.1, 0.005
# Times the median error. It is wide, as noise leaves far larger errors at a small router.
_BEYOND_NOISE = 10


class Fit(NamedTuple):
    traffic: Reals
    """By pair."""
    is_at_odds: Flags
    """By counter."""


def fit(
    seen: csr_array, measured: Reals, prior: Reals, on_progress: Callable[[float], object]
) -> Fit:
    """`seen` has a row for each pair and a column for each counter."""
    # Capped, or one counter in bits among gigabits would make all the others look like dust.
    unit = np.minimum(measured, _LARGEST * np.median(measured[measured > 0])).mean()
    rounds = _Rounds(seen, measured / unit, prior / unit, on_progress)
    conflict, is_at_odds = _trust_all(rounds), np.zeros(len(measured), np.bool_)
    if conflict.any():
        is_at_odds = _set_aside(rounds, conflict, _single_out(rounds))
    is_at_odds |= ~rounds.is_crossed & rounds.is_far_off
    traffic = _without_dust(seen, rounds.traffic, rounds.wanted, rounds.error)
    return Fit(traffic * unit, is_at_odds)


class _Rounds:
    """The latest answer, from which the next round starts. The mean counter is 1."""

    def __init__(
        self, seen: csr_array, wanted: Reals, prior: Reals, on_progress: Callable[[float], object]
    ) -> None:
        self._seen, self._by_counter, self._prior = seen, csr_array(seen.T), prior
        self._pull, self._done, self._on_progress = np.zeros(len(wanted)), 0, on_progress
        self.wanted, self.size = wanted, wanted + _MEAN_SHARE
        self.is_crossed = np.diff(self._by_counter.indptr) > 0
        self.traffic, self.fitted = prior, self._by_counter @ prior

    @property
    def error(self) -> Reals:
        return np.abs(self.fitted - self.wanted)

    @property
    def relative_error(self) -> Reals:
        """Of the counters that traffic can reach."""
        return np.where(self.is_crossed, self.error / self.size, 0)

    @property
    def is_far_off(self) -> Flags:
        return self.error > _OWN_SHARE * self.wanted + _MEAN_SHARE

    def typical(self) -> float:
        return float(np.median(self.relative_error[self.is_crossed & (self.wanted > 0)]))

    def solve(self, doubt: Reals) -> None:
        """`doubt` is how far each counter gives way under the most pull."""
        slack = doubt / _MOST_PULL
        self._pull[~self.is_crossed] = (self.wanted / slack)[~self.is_crossed]
        problem = _Problem(self._seen, self._by_counter, self.wanted, slack, self._prior)
        for step in range(_NEWTON_STEPS):
            self._on_progress(1 - 0.88 ** (self._done + step / _NEWTON_STEPS))
            self._pull, self.traffic, is_solved = problem.improve(self._pull)
            if is_solved:
                break
        self.fitted, self._done = self._by_counter @ self.traffic, self._done + 1


def _as_noise(typical: float) -> float:
    # A fit follows the noise, so it leaves about half of it as errors.
    return float(np.clip(2 * typical, _LEAST_NOISE, _MOST_NOISE))


def _trust_all(rounds: _Rounds) -> Reals:
    """Returns the relative errors that more trust does not shrink, so that are not the prior's."""
    noise = _MOST_NOISE
    rounds.solve(noise * rounds.size)
    while noise > _LEAST_NOISE:
        before, noise = rounds.relative_error, noise / 10
        rounds.solve(noise * rounds.size)
        if (now := rounds.relative_error).max() > before.max() / 2:
            return np.where(now > before / 2, now, 0)
    return np.zeros_like(rounds.size)


def _single_out(rounds: _Rounds) -> Reals:
    """Moves the errors onto few counters. Returns the doubt that each was left with."""
    for done in range(_SUSPICIOUS_ROUNDS):
        before, noise = rounds.error, _as_noise(rounds.typical())
        doubt = noise * rounds.size + before
        if done >= _EVEN_HANDED_ROUNDS - 1:
            doubt *= 1 + _DISTRUST * before / np.maximum(rounds.size, rounds.fitted)
        rounds.solve(doubt)
        leeway = _LEAST_NOISE * rounds.size
        leeway += 0.1 * np.minimum(rounds.error, _MOST_NOISE * rounds.size)
        if done >= _EVEN_HANDED_ROUNDS and (abs(rounds.error - before) <= leeway).all():
            break
    return doubt


def _set_aside(rounds: _Rounds, conflict: Reals, doubt: Reals) -> Flags:
    """Fits the rest again, and returns the counters that are still far off."""
    is_aside = is_suspect = rounds.is_far_off & (conflict > 0)
    noise = _MOST_NOISE
    for _ in range(_LAST_ROUNDS):
        rounds.solve(np.where(is_aside, _DISTRUST * doubt, noise * rounds.size))
        was_aside, before, typical = is_aside, noise, rounds.typical()
        is_aside = is_suspect & (conflict > _BEYOND_NOISE * typical)
        furthest = rounds.relative_error[~is_aside].max(initial=0)
        noise = _as_noise(max(typical, furthest / _MOST_PULL))
        if noise > 0.8 * before and (is_aside == was_aside).all():
            break
    return rounds.is_far_off & (conflict > 0)


class _Problem(NamedTuple):
    """With a quadratic price: each counter is missed by its `slack` times its pull."""

    seen: csr_array
    by_counter: csr_array
    wanted: Reals
    slack: Reals
    prior: Reals

    def improve(self, pull: Reals) -> tuple[Reals, Reals, bool]:
        """One step. Returns the new pulls, their traffic, and whether a further step is futile."""
        level = np.log(self.prior) + self.seen @ pull
        traffic = np.exp(level)
        gradient = self.by_counter @ traffic + self.slack * pull - self.wanted
        curvature = (self.by_counter @ (diags_array(traffic) @ self.seen)).toarray()
        curvature.flat[:: len(pull) + 1] += self.slack + 1e-12 * curvature.diagonal()
        factors = cho_factor(curvature.T, overwrite_a=True, check_finite=False)
        move = -cho_solve(factors, gradient, check_finite=False)
        growth = self.seen @ move
        # A pair that a wrong counter has crushed to nothing may come back in one step.
        length = 1 / (growth / np.maximum(_MOST_PULL, -level)).max(initial=1)
        for _ in range(50):
            # What the objective gains over its tangent, in a form that loses no digits.
            rise = length * growth
            moved, capped = np.exp(level + rise), np.minimum(rise, _MOST_PULL)
            bend = traffic @ (np.expm1(capped) - capped) + moved[rise > capped].sum()
            bend += self.slack @ (length * move) ** 2 / 2
            if bend <= -0.75 * length * (gradient @ move):
                break
            length /= 2
        shift = self.by_counter @ abs(moved - traffic)
        leeway = np.minimum(0.01 * (self.wanted + _MEAN_SHARE), _MOST_PULL * self.slack)
        is_solved = length == 1 and (shift <= leeway).all()
        return pull + length * move, moved, bool(is_solved)


def _without_dust(seen: csr_array, traffic: Reals, wanted: Reals, error: Reals) -> Reals:
    """An exponential never reaches 0, even for a pair that the counters rule out."""
    is_idle = (wanted == 0) & (error < 0.01 * _MEAN_SHARE)
    noticed = traffic * (seen @ (1 / np.maximum(wanted, error + 1e-12)))
    return np.where((seen @ is_idle > 0) | (noticed < 1e-6), 0, traffic)
