import re

from playwright.sync_api import expect

from ..routers.helpers import sample
from ..routers.test_assembly import TWO_LEVELS
from . import maps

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
