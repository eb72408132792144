"""From a network that congests to a new version that does not."""

from playwright.sync_api import expect

from ..engine.tuning.cases import WORSE_ON_THE_WAY
from . import maps
from .test_accessibility import serious_faults


def test_congestion_leads_to_a_fix_that_can_be_saved(open_page, owner):
    page = open_page(owner, expected=["status of 400"])
    network = owner.upload(WORSE_ON_THE_WAY.to_dict())
    page.goto(f"/networks/{network}/")
    expect(page.locator("#today")).to_contain_text("congest")
    page.locator("#today").get_by_role("link", name="Find a fix").click()
    expect(page.get_by_label("What do the routers run today?")).to_have_value("igp")
    page.get_by_label("Most metrics to change").fill("2")
    page.get_by_label("Nodes").uncheck()
    page.get_by_label("Links that keep their metrics").fill("AC, XY")
    page.get_by_role("button", name="Find a fix").click()
    expect(page.get_by_text("no link 'XY'").first).to_be_visible()
    faults = serious_faults(page)
    page.get_by_label("Links that keep their metrics").fill("AC")
    page.get_by_role("button", name="Find a fix").click()

    options = page.locator("#options > .scroll tbody tr")
    expect(options).to_contain_text(["As it is", "Tuned metrics", "Reserved", "Bought capacity"])
    expect(options.locator(".badge.bad")).to_have_text(["130%"])
    steps = page.locator("#changes tbody tr")
    expect(steps).to_contain_text(["155%", "95%"])
    expect(page.locator("#changes .notice")).to_contain_text(
        "After step 1 the network is worse off"
    )
    changed = {row.locator("td").nth(1).inner_text() for row in steps.all()}
    assert maps.marked(page, "overloaded", 0) != []
    assert maps.marked(page, "overloaded", 1) == []
    assert set(maps.marked(page, "picked", 1)) == changed
    assert faults + serious_faults(page) == []

    page.get_by_role("button", name="Save as a new version").click()
    page.locator("#changes").get_by_role("link", name="version 2").click()
    expect(page.locator("#today")).to_contain_text("none congests")
    expect(page.locator("#today").get_by_role("link", name="Find a fix")).to_have_count(0)


def test_the_search_is_shown_live_and_can_be_cancelled(page, owner):
    page.goto(f"/networks/{owner.example('backbone')}/fix/?today=ti-lfa")
    page.get_by_label("Most metrics to change").fill("")
    page.get_by_label("Time limit (s)").fill("3000")
    page.get_by_role("button", name="Find a fix").click()
    expect(page.locator("#figures")).to_contain_text("137%worst utilization as it is")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#state")).to_have_text("cancelled")
    expect(page.get_by_text("the best so far")).to_be_visible()
    expect(page.locator("#figures p")).to_be_hidden()
