import numpy as np
import pytest
from scipy import stats

from simulations.engine.comparison import Comparison, format_estimate, format_number
from simulations.engine.tally import Estimate, Series, Tally


def test_batches_merge_to_students_interval_over_all_their_trials():
    values = np.random.default_rng(1).normal(50, 5, (17, 3))
    values[:4, 2] = np.nan
    merged = Series.of(values[:1]).merged(Series.of(values[1:6])).merged(Series.of(values[6:]))
    for found, column in zip(merged.estimates(), values.T, strict=True):
        low, high = stats.ttest_1samp(column, 0, nan_policy="omit").confidence_interval()
        assert found == pytest.approx(((low + high) / 2, (high - low) / 2))


def comparison_of(**protected_and_usage):
    tallies = {}
    for name, (protected, usage) in protected_and_usage.items():
        finals = {"protected": protected, "usage": usage, "accepted": 100, "rejected": 0}
        tallies[name] = Tally({k: np.zeros(len(protected)) + v for k, v in finals.items()}, {})
    return Comparison(tallies, [100], "Gb/s")


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (([70, 81, 89], 4), "b comes next, protecting 10 fewer"),
        (([85, 84, 99], 4), "within the noise, so b is the cheaper choice"),
        (([80, 90, 100], 6), "b protects as many, using 6 Gb/s"),
    ],
)
def test_the_verdict_compares_trials_in_pairs(other, words):
    assert words in comparison_of(a=([80, 90, 100], 5), b=other).verdict()


def test_nearly_all_is_never_rounded_up_to_all():
    assert "99.9% of" in comparison_of(a=([100] * 99 + [99], 5)).verdict()


def test_numbers_are_shown_to_the_digits_that_they_support():
    assert [format_number(n) for n in (0.1, 1234.56, 4.7104, 20.0001)] == [
        "0.1",
        "1,235",
        "4.71",
        "20",
    ]
    assert format_estimate(Estimate(71.4567, 2.98)) == ("71.5", "± 3.0")
