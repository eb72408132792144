import io
from dataclasses import replace

import openpyxl
import pytest

from simulations.engine.audit import AuditReport
from simulations.reports import TABLE_NAMES, Table, render
from simulations.reports._writers import workbook
from tests.reports.runs import renamed, report_of, ring_with_spur, table_of


@pytest.fixture(scope="module")
def report():
    return report_of(ring_with_spur())


def book_of(report, *extra_tables):
    data = render(replace(report, extra_tables=extra_tables), ".xlsx")
    return openpyxl.load_workbook(io.BytesIO(data), rich_text=False)


def test_the_sheets_hold_what_the_csv_files_hold(report):
    book = book_of(report)
    assert book.sheetnames == ["Summary", "Links", "Demands", "Failures", "About"]
    for name in TABLE_NAMES:
        headers, *rows = book[name.title()].values
        texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
        assert [dict(zip(headers, row, strict=True)) for row in texts] == table_of(report, name)


def test_numbers_are_numbers_and_names_that_look_like_them_are_not():
    sheet = book_of(report_of(renamed(ring_with_spur(), {"A": "007"})))["Demands"]
    assert (sheet["C2"].value, sheet["E2"].value) == ("007", 2)


@pytest.mark.parametrize(
    "name", ["=1+1", "{=A1}", "mailto:noc", "<r><t>other</t></r>", "<r>&</r>", "Київ"]
)
def test_user_text_stays_text(name):
    book = book_of(report_of(renamed(ring_with_spur(), {"A": name})), Table("T", [name], []))
    for cell in (book["Demands"]["C2"], book["T"]["A1"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)


def test_rows_past_a_sheets_limit_go_on_in_the_next(report, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 101)
    book = book_of(report, Table("Many", ["Number"], [[number] for number in range(300)]))
    sheets = [list(sheet.values) for sheet in book if sheet.title.startswith("Many")]
    assert [(sheet[0], len(sheet)) for sheet in sheets] == [(("Number",), 101)] * 3
    assert [row[0] for sheet in sheets for row in sheet[1:]] == list(range(300))


@pytest.mark.parametrize("text", ["x" * 40_000, "😀" * 20_000], ids=["letters", "pairs"])
def test_text_past_a_cells_limit_says_that_it_was_cut(report, text):
    sheet = book_of(report, Table("Long", ["Text", "Next"], [[text, 1]]))["Long"]
    assert len(sheet["A2"].value.encode("utf-16-le")) <= 2 * 32_767
    assert sheet["A2"].value.endswith("the CSV has all of it]")
    assert sheet["B2"].value == 1


def test_titles_become_sheet_names_that_excel_accepts(report):
    titles = ["links", "'a/b: [c]?'", "", "History", "x" * 40, "x" * 41]
    book = book_of(report, *(Table(title, ["A"], [[1]]) for title in titles))
    expected = ["links (2)", "a b   c", "Table", "History (2)", "x" * 31, "x" * 27 + " (2)"]
    assert book.sheetnames[4:-1] == expected


def test_a_workbook_opens_on_the_warning_when_an_audit_failed(report):
    refused = AuditReport(2, 8, False, ("link AB is overloaded",))
    book = book_of(replace(report, audits={**report.audits, "up": refused}))
    assert book_of(report).active.title == "Summary"
    assert "link AB is overloaded" in dict(book.active.values)["AUDIT FAILED"]
    assert {row[-1] for row in book["Links"].values if row[0] == "up"} == {"FAILED"}


def test_random_faults_get_a_sheet():
    run = report_of(ring_with_spur(), ["up"], 4, faults=2)
    _, *rows = book_of(run)["Random faults"].values
    assert rows
    assert [row[3:5] for row in rows] == [(r.at, r.mean) for r in run.comparison.fault_rows()]
