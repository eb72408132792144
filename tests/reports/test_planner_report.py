import io
from dataclasses import replace
from zipfile import ZipFile

import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.planning import optimize
from simulations.reports import PlannerReport, render, render_image

from .runs import image_of, pages_of, records, ring_with_spur, table_of, texts_in


@pytest.fixture(scope="module")
def report():
    """AB's demand of 2 is backed up over AC and CB. The demand to D crosses the bridge."""
    experiment = Experiment(strategies=("sh-sfp",), capacity=100)
    return PlannerReport(experiment, optimize(ring_with_spur(), experiment), 60, "1.2.3")


def with_findings(report, **changes):
    return replace(report, optimization=replace(report.optimization, **changes))


def test_the_summary_has_the_spare_capacity_that_the_links_add_up_to(report):
    [summary] = records(render(report, ".csv"))
    spare = sum(float(row["Shared (Gb/s)"]) for row in table_of(report, "links"))
    assert float(summary["Spare (Gb/s)"]) == float(summary["Lower bound (Gb/s)"]) == spare > 0
    assert (summary["Protected (demands)"], summary["Partial (demands)"]) == ("1", "1")


def test_the_first_page_says_what_is_exposed_and_speaks_of_no_trial(report):
    pages = pages_of(report)
    assert "Of 2 demands, 1 is only partly protected" in pages[0]
    assert "loses 3 Gb/s" in pages[0]
    assert "first trial" not in " ".join(pages)
    assert all(sentence in " ".join(pages) for sentence in report.optimization.assumptions)


def test_the_least_is_called_proved_only_once_the_gap_is_closed(report):
    assert "It is proved" in pages_of(report)[0]
    unproved = pages_of(with_findings(report, lower_bound=6, gap=0.25))[0]
    assert "proved" not in unproved
    assert "less than 6 Gb/s, so at most 25% more" in unproved


def test_a_failed_audit_is_on_every_page(report):
    refused = replace(report.optimization.audit, findings=("link AB is overfull",))
    pages = pages_of(with_findings(report, audit=refused))
    assert all("AUDIT FAILED" in page for page in pages)
    assert "The audit passed" not in pages[0]


def test_a_map_of_nearly_empty_links_is_magnified_and_says_so(report):
    assert any("the first 10% of its capacity" in t for t in texts_in(image_of(report, "map")))


def test_the_archive_has_the_search_in_place_of_the_metrics(report):
    names = ZipFile(io.BytesIO(render(report, ".zip"))).namelist()
    assert {"links.csv", "maps/sh-sfp.png", "charts/search.svg"} <= set(names)
    with pytest.raises(InputError, match="image"):
        render_image(report, "protected", ".svg")


def test_a_plan_that_carries_nothing_has_a_report_that_says_so():
    experiment = Experiment(strategies=("sh-sfp",), capacity=1)
    empty = PlannerReport(experiment, optimize(ring_with_spur(), experiment), 60, "1.2.3")
    assert "The plan carries no demand" in pages_of(empty)[0]
