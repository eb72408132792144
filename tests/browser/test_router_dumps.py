import re

from playwright.sync_api import expect

from simulations.engine.failures.sweep import sweep
from simulations.engine.today import routed_model

from ..routers import backbone
from ..routers.helpers import sample
from ..routers.test_assembly import TWO_LEVELS
from . import maps
from .test_accessibility import serious_faults

THIS_WEEK = sample("isis_database_detail.txt")
# r9 has gone, r1 has raised a metric, and r13 hangs on r12.
NEXT_WEEK = (
    re.sub(r"r9\.00-00.*\n( .*\n)+|.*0000\.0009\.00 .*\n(    .*\n)+", "", THIS_WEEK)
    .replace("0004.00 (Metric: 74)", "0004.00 (Metric: 500)", 1)
    .replace(
        "  Hostname: r12\n", "  Hostname: r12\n  IS Reachability: 0000.0000.0013.00 (Metric: 5)\n"
    )
    .replace(
        "    13 LSPs",
        "r13.00-00  90  0x00000002  0x1a2b  1142  0/0/0\n"
        "  IS Reachability: 0000.0000.0012.00 (Metric: 5)\n    13 LSPs",
    )
)


def test_paste_a_dump_then_lay_the_next_one_over_it(page):
    page.goto("/upload/")
    page.get_by_label("What to type on").select_option("Junos")
    expect(page.get_by_text("show isis database extensive")).to_be_visible()
    paste = page.get_by_label("Or paste")
    paste.fill("ops@r1> show isis adjacency\nInterface  System  L State")
    expect(page.locator("#problem")).to_contain_text("show isis database extensive")

    paste.fill(TWO_LEVELS)
    expect(page.locator("#summary")).to_contain_text("treated as flat")
    expect(page.get_by_label("Instance")).to_be_hidden()
    page.get_by_label("Area or level").select_option("level-2")
    expect(page.locator("#summary")).to_contain_text("3 nodes, 2 links")

    paste.fill(THIS_WEEK)
    expect(page.locator("#summary")).to_contain_text("13 nodes, 26 links")
    page.click("#save")
    page.get_by_role("link", name="Add or update").click()
    page.get_by_label("Or paste").fill(NEXT_WEEK)
    expect(page.locator("#summary")).to_contain_text("1 node and 2 links vanished")
    page.click("#save")

    expect(page.locator("#changes")).to_contain_text("1 node and 1 link appeared")
    assert maps.marked(page, "down") == ["r9", "r2-r9", "r5-r9"]
    assert maps.marked(page, "plr") + maps.marked(page, "proposed") == ["r13", "r12-r13"]
    assert maps.marked(page, "weak") == ["r1-r4"]
    expect(page.locator("#table")).to_contain_text("forward metric 74 → 500")
    page.get_by_role("button", name="r2-r9").click()
    assert maps.marked(page, "picked") == ["r2-r9"]

    page.locator("select[name=before]").select_option("2")
    page.locator("select[name=after]").select_option("1")
    page.get_by_role("button", name="Show the changes").click()
    expect(page.locator("#changes")).to_contain_text("1 node and 2 links appeared")


def test_a_dump_and_its_counters_lead_to_the_failure_that_congests_a_link(page):
    page.goto("/upload/")
    page.get_by_label("Or paste").fill(backbone.DUMP)
    expect(page.locator("#summary")).to_contain_text("20 nodes, 37 links")
    page.click("#save")
    page.locator("#today").get_by_role("link", name="add a table").click()
    table = {"name": "counters.csv", "mimeType": "text/csv", "buffer": backbone.counters().encode()}
    page.set_input_files("input[type=file]", table)
    expect(page.locator("#summary")).to_contain_text("set the counters of 37")
    page.click("#save")

    page.get_by_role("button", name="Deduce the demands").click()
    expect(page.locator("#deduced")).to_contain_text("They reproduce the counters")
    expect(page.locator("#table")).to_contain_text("seattle → san-jose")
    assert serious_faults(page) == []
    page.get_by_role("button", name="Save them").click()

    worst = next(sweep(routed_model(backbone.TRUTH, "ti-lfa")).cases(by="utilization"))
    assert (worst.scenario.risks, worst.stress.worst > 1.3) == (("link:den-mci",), True)
    today = page.locator("#today")
    expect(today).to_contain_text("is an estimate")
    today.locator("[data-risk]").first.click()
    expect(page.locator("#shown")).to_contain_text("denver → dallas")
    assert maps.marked(page, "down") == ["denver-kansas-city"]
    shown = int(today.locator(".badge.bad").first.inner_text().removesuffix("%"))
    assert abs(shown - 100 * worst.stress.worst) < 3

    today.get_by_role("link", name="Measured against fitted load").click()
    expect(page.locator("#deduced")).to_contain_text("Saved as version 3")
