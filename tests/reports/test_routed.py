"""On the ring A-B-C-D-E, with links of 10, where A sends 6 to C and B sends 8 to A.

When AB fails, B's 8 go round by C, D and E, and A's 6 by E and D: nothing is overfull. When BC
fails, B turns A's 6 back to A, which makes 14 on that direction until the network has converged.
"""

import io
from dataclasses import replace
from zipfile import ZipFile

import openpyxl
import pytest

from simulations.engine.failures import failure_model
from simulations.engine.failures.sweep import sweep
from simulations.engine.settings import Settings
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.reports import render
from tests.engine.routed.test_worked_examples import ring
from tests.reports.runs import SVG, image_of, pages_of, records, report_of, table_of, texts_in

LINKS = Settings(risks=("link",))
RED = "#B3261E"


@pytest.fixture(scope="module")
def report():
    strategies = [*ROUTED_STRATEGIES, "frbpc"]
    return report_of(ring(), strategies, settings=LINKS, today="ti-lfa", max_recovery_ms=50)


@pytest.fixture(scope="module")
def pages(report):
    return pages_of(report)


def test_page_one_names_todays_fullest_link_and_its_failure(pages):
    assert "B → A reaches 140% when link BC fails" in pages[0]
    assert "no single failure fills a link past 80%" in pages[0]
    assert "igp (too slow)" in pages[0]
    assert "Even with nothing failed" not in pages[0]


def test_todays_worst_double_failure_is_on_page_one(report):
    doubles = list(sweep(failure_model(report.plans["ti-lfa"]), 2).cases(2))
    page = pages_of(replace(report, double_failures={"ti-lfa": doubles}))[0]
    assert "worst double failure drops or congests 14 units" in page.partition("Today, under")[2]


def test_the_pdf_names_the_demands_behind_a_worst_load(pages):
    assert "B → A 14 140% link BC B → A (8), A → C (6)" in " ".join(pages)


def test_the_pdf_gives_times_with_what_they_assume(pages):
    times = " ".join(pages).partition("Time and delay")[2]
    assert "A failure is detected in 30 ms" in times
    assert "ti-lfa (today) 40 " in times


def test_congestion_with_nothing_failed_is_not_blamed_on_a_failure():
    page = pages_of(report_of(ring("AB:12"), ["igp"], settings=LINKS))[0]
    assert "Even with nothing failed, 1 link direction is past capacity: A → B is at 120%" in page
    assert "lasts only until" not in page


@pytest.mark.parametrize(("capacity", "marks"), [(10, ["140%"]), (14, [])])
def test_a_link_past_its_capacity_does_not_look_like_a_full_one(capacity, marks):
    image = image_of(report_of(ring(capacity=capacity), ["ti-lfa"], settings=LINKS), "map")
    assert [text for text in texts_in(image) if text.endswith("%")] == marks
    assert bool(image.findall(f"{SVG}path[@stroke='{RED}']")) == bool(marks)


def test_the_links_table_has_each_worst_load_with_its_failure_and_demands(report):
    rows = table_of(report, "links", "ti-lfa")
    [row] = [row for row in rows if float(row["Worst utilization (fraction)"]) > 1]
    assert (row["From"], row["To"], row["Worst load caused by"]) == ("B", "A", "link:BC")
    assert (row["Worst utilization (fraction)"], row["Free (units)"]) == ("1.4", "-4")
    assert row["Largest demands in the worst load (units)"] == "d2 (8), d1 (6)"


def test_the_failures_table_has_both_phases(report):
    worst = table_of(report, "failures", "ti-lfa")[0]
    phases = [worst[f"Utilization {phase} (fraction)"] for phase in ("in repair", "once converged")]
    assert (worst["Failure"], worst["Lost (units)"], phases) == ("link:BC", "14", ["1.4", "0.8"])


def test_the_demands_table_has_the_delay_before_and_after(report):
    row = table_of(report, "demands", "ti-lfa")[0]
    # A-B-C; and at worst A-B-A-E-D-C.
    assert (row["Delay (ms)"], row["Longest delay after a failure (ms)"]) == ("3", "14")


def test_the_workbook_marks_the_utilizations_past_capacity_and_no_others(report):
    book = openpyxl.load_workbook(io.BytesIO(render(report, ".xlsx")))
    for name in ("Summary", "Links", "Failures"):
        cells = (cell for row in book[name] for cell in row)
        assert {c.value for c in cells if c.fill.fgColor.rgb.endswith(RED[1:])} == {1.4}


def test_the_archive_has_a_map_and_repairs_for_each_routed_strategy(report):
    archive = ZipFile(io.BytesIO(render(report, ".zip")))
    assert {f"maps/{name}.png" for name in ROUTED_STRATEGIES} <= set(archive.namelist())
    repairs = records(archive.read("repair-coverage.csv"))
    assert {row["Strategy"] for row in repairs} == set(ROUTED_STRATEGIES)
