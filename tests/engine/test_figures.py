import random

import pytest

from simulations.engine.figures import format_amounts, format_column, format_number, format_share
from simulations.engine.tally import Estimate
from simulations.reports.ranking_tables import figures_of


@pytest.mark.parametrize("share", [682.5 / 500, 1.365 - 1e-12, 1.365 + 1e-12])
def test_a_share_on_a_half_goes_up_whatever_noise_it_has(share):
    assert format_share(share) == "137%"
    assert figures_of("utilization", [Estimate(share, None)]) == [("137", "")]


def test_only_a_link_within_its_capacity_reads_as_full():
    assert [format_share(share) for share in (1, 1 + 1e-12, 1.001)] == ["100%", "100%", "101%"]


def test_amounts_on_a_half_go_up_as_they_do_in_a_browser():
    assert [format_number(n) for n in (1458.5, 100.25, 999.99)] == ["1,459", "100.3", "1,000"]
    assert format_amounts([682.5, 100 / 3]) == ["683", "33"]


@pytest.mark.parametrize("seed", range(20))
def test_a_column_has_one_precision_and_no_margin_of_nothing(seed):
    draw = random.Random(seed)
    means = [draw.uniform(1, 20) * 10 ** draw.randint(-1, 2) for _ in range(6)]
    column = [Estimate(mean, draw.choice([None, 0, 1e-9, mean / 300])) for mean in means]
    figures = format_column(column)
    [decimals] = {len(text.partition(".")[2]) for figure in figures for text in figure if text}
    for mean, (text, margin) in zip(means, figures, strict=True):
        assert abs(float(text.lstrip("<").replace(",", "")) - mean) <= 10**-decimals
        assert not margin or float(margin.removeprefix("± ")) > 0


def test_a_part_is_rounded_neither_to_nothing_nor_to_the_whole():
    column = [Estimate(4999.9, 30), Estimate(0.01, 0.01), Estimate(5000, 0)]
    assert format_column(column, 5000) == [("4,999", "± 30"), ("<1", ""), ("5,000", "")]
