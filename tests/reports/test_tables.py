from dataclasses import replace

import pytest

from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.failures.sweep import sweep
from simulations.engine.metrics import METRICS
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic
from simulations.reports import render, render_image, render_table
from tests.engine.networks import network_of, random_network
from tests.reports.runs import CountedPlans, records, report_of, ring_with_spur, table_of


@pytest.fixture(scope="module")
def busy():
    return report_of(
        random_network(3), STRATEGIES, 3, traffic=Traffic(demands=80, bandwidth=(1, 6))
    )


def test_the_summary_is_ranked_and_has_every_metric_that_applies(busy):
    rows = records(render(busy, ".csv"))
    assert [row["Strategy"] for row in rows] == busy.comparison.ranking()
    for row in rows:
        for name, metric in METRICS.items():
            found = busy.comparison.tallies[row["Strategy"]].final(name)
            heading = f"{metric.title} ({busy.comparison.unit_of(name)})"
            cells = [row.get(f"{heading}, {part}") for part in ("mean", "95% half-width")]
            assert [float(cell) if cell else None for cell in cells] == list(found or [None] * 2)


def test_each_direction_adds_up_to_its_capacity_and_no_failure_overloads_it(busy):
    rows = table_of(busy, "links")
    assert len(rows) == 2 * len(busy.network.links) * len(STRATEGIES)
    for row in rows:
        parts = [
            float(row[f"{part} (units)"]) for part in ("Primary", "Dedicated", "Shared", "Free")
        ]
        assert sum(parts) == pytest.approx(float(row["Capacity (units)"]))
        assert parts[0] <= float(row["Worst load in one failure (units)"]) <= sum(parts) + 1e-9


def test_the_directions_of_a_link_are_told_apart():
    rows = table_of(report_of(network_of("AB BC CA", "AB:2")), "links", "sh-sfp")
    held = {
        row["From"] + row["To"]: (row["Primary (units)"], row["Shared (units)"]) for row in rows
    }
    assert {ends: parts for ends, parts in held.items() if parts != ("0", "0")} == {
        "AB": ("2", "0"),
        "AC": ("0", "2"),
        "CB": ("0", "2"),
    }


def test_a_failure_loses_the_demands_that_the_plan_exposes_to_it(busy):
    rows = table_of(busy, "failures")
    assert any(row["Lost (demands)"] != "0" for row in rows)
    for row in rows:
        exposed = [d for d in busy.plans[row["Strategy"]].demands if row["Failure"] in d.exposed]
        assert int(row["Lost (demands)"]) == len(exposed)
        assert float(row["Lost (units)"]) == pytest.approx(sum(d.bandwidth for d in exposed))


def test_demands_are_listed_with_their_paths_and_rejected_ones_too():
    report = report_of(network_of("AB BC CA CD", "AB:2 DA:3 AB:99"))
    safe, exposed, rejected = table_of(report, "demands", "sh-sfp")
    assert (safe["Primary links"], safe["Backups"]) == ("AB", "A → B: CA, BC")
    assert (exposed["Primary nodes"], exposed["Exposed to"]) == ("D → C → A", "link:CD, node:C")
    assert (rejected["Status"], rejected["Primary nodes"]) == ("rejected", "")


def test_double_failures_follow_the_single_ones_of_their_strategy():
    report = report_of(ring_with_spur())
    worst = next(sweep(Recovery(report.plans["sh-sfp"]), 2).scenarios(2))
    rows = table_of(replace(report, double_failures={"sh-sfp": [worst]}), "failures")
    (double,) = [row for row in rows if row["Second failure"]]
    assert (double["Failure"], double["Second failure"]) == worst.risks
    assert (double["Strategy"], double["Lost (Gb/s)"]) == ("sh-sfp", "5")


def test_an_output_loads_only_the_plans_that_it_shows(busy):
    plans = CountedPlans(busy.plans)
    lazy = replace(busy, plans=plans)
    render(lazy, ".csv")
    render_image(lazy, "protected", ".svg")
    assert plans.loaded == []
    render_image(lazy, "map", ".svg", "up")
    assert plans.loaded == ["up"]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda report: render(report, ".docx"), "'.docx' is not one of .pdf"),
        (lambda report: render_table(report, "nodes"), "'nodes' is not one of summary"),
        (lambda report: render_image(report, "speed", ".svg"), "'speed' is not one of map"),
        (lambda report: render_image(report, "map", ".gif"), "'.gif' is not one of .svg"),
        (lambda report: render_image(report, "map", ".svg", "best"), "'best' is not one of"),
        (lambda report: render_image(replace(report, plans={}), "map", ".svg"), "no plan"),
    ],
)
def test_an_output_that_does_not_exist_is_refused(busy, ask, message):
    with pytest.raises(InputError, match=message):
        ask(busy)
