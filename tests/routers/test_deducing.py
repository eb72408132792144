"""Demands from counters on the command line, and the mark that they leave on every result."""

import json
import shlex
from dataclasses import replace

import openpyxl
import pypdf
import pytest

from netprotect.cli import main
from simulations.formats import load_example, read_files, write_network

from ..engine.routed.test_deduction import measured

WRONG = ("den-mci", "load")


def backbone_with_counters():
    """One of them is in bytes."""
    truth = load_example("backbone").network
    found = measured(truth, lambda key, value: value / (8 if key == WRONG else 1))
    links = (
        replace(link, capacity=was.capacity)
        for link, was in zip(found.links, truth.links, strict=True)
    )
    return replace(found, links=tuple(links))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counted.json").write_bytes(write_network(backbone_with_counters(), ".json"))
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def test_counters_without_demands_lead_to_the_command(run):
    assert "netprotect deduce" in run("inspect counted.json")[1]
    status, _, refusal = run("plan counted.json --strategy igp -o plan.json")
    assert (status, "netprotect deduce" in refusal) == (2, True)
    assert "netprotect deduce" in run("compare counted.json --strategies igp --trials 1")[2]
    assert "has no counters" in run("deduce example:backbone -o out.json")[2]


def test_it_writes_the_demands_and_names_the_counter_that_cannot_be_right(run):
    status, table, warnings = run("deduce counted.json -o out.XLSX")
    assert (status, table.splitlines()[2].split()[0]) == (0, "den-mci")
    [warning] = warnings.splitlines()
    assert "Denver → Kansas City" in warning
    found, written = json.loads(run("deduce counted.json -o out.json --json")[1]), "out.XLSX"
    network = read_files([written]).network
    assert (len(network.demands), network.estimated) == (found["demands"], True)
    truth = load_example("backbone").network.total_demand
    assert found["total_demand"] == pytest.approx(truth, rel=1e-3)
    assert [(each["id"], each["field"]) for each in found["counters"] if each["doubt"]] == [WRONG]


def test_whatever_rests_on_deduced_demands_says_so(run):
    run("deduce counted.json -o out.json")
    for command in (
        "plan out.json --strategy ti-lfa -o plan.json",
        "fail plan.json link:den-mci",
        "sweep plan.json",
        "audit plan.json",
        "buy out.json --strategy igp --module 100 --risks link",
        "tune out.json --strategy igp --time-limit 0.2 -o tuned.json",
        "compare out.json --strategies igp --report report.pdf",
        "compare out.json --strategies igp --report report.xlsx",
    ):
        _, output, warnings = run(f"{command} --json")
        assert json.loads(output)["estimated"] is True, command
        assert "is an estimate" in warnings, command
    assert "deduced" in pypdf.PdfReader("report.pdf").pages[0].extract_text()
    summary = openpyxl.load_workbook("report.xlsx").worksheets[0]
    assert any("deduced" in str(cell) for row in summary.values for cell in row)
    for command in ("plan out.json --strategy igp --demands 9 -o plan.json", "sweep plan.json"):
        assert "estimate" not in "".join(run(f"{command} --json")[1:]), command
