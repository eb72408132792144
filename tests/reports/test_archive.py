import io
from dataclasses import replace
from zipfile import ZipFile

import pytest

from simulations.reports import TABLE_NAMES, Table, render, render_image, render_table
from tests.reports.runs import records, report_of, ring_with_spur


@pytest.fixture(scope="module")
def report():
    extras = [Table("../New links", ["Number"], ([n] for n in range(30))), Table("Links", [], [])]
    return replace(report_of(ring_with_spur(), ["up"]), extra_tables=extras)


@pytest.fixture(scope="module")
def archive(report):
    # Another output comes first, and must not use up the extra table's rows.
    render(report, ".xlsx")
    return ZipFile(io.BytesIO(render(report, ".zip")))


def test_it_holds_the_tables_and_images_that_can_be_had_one_by_one(report, archive):
    for name in TABLE_NAMES:
        assert archive.read(f"{name}.csv") == render_table(report, name)
    assert archive.read("maps/up.svg") == render_image(report, "map", ".svg")
    assert archive.read("charts/usage.png") == render_image(report, "usage", ".png")
    assert archive.read("maps/up.png").startswith(b"\x89PNG")


def test_extra_tables_are_whole_under_safe_and_distinct_names(archive):
    assert len(records(archive.read("new-links.csv"))) == 30
    assert "links-2.csv" in archive.namelist()


def test_it_says_how_to_repeat_the_run(archive):
    about = {row["Subject"]: row["Statement"] for row in records(archive.read("about.csv"))}
    assert about["Command"].startswith("netprotect compare NETWORK-FILE --strategies up")
