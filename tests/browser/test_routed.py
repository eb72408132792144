"""The example on which TI-LFA congests, from its own page to the lab."""

import pytest
from playwright.sync_api import expect

from . import maps
from .test_failure_analysis import open_lab

CUT, FULL = "den-mci", {"den-dfw", "dfw-mci"}


@pytest.fixture(scope="module")
def network(servers):
    return servers("embedded")[1].example("backbone")


@pytest.fixture(scope="module")
def run(servers, network):
    asked = {"strategies": ["lean-path", "lfa"], "today": "ti-lfa", "trials": 1}
    return servers("embedded")[1].finished(network, **asked)


def utilization_after_the_cut(owner, run):
    """As the API has it, in percent, during the repair."""
    asked = {"strategy": "ti-lfa", "risks": [f"link:{CUT}"]}
    [step] = owner.api("POST", f"/runs/{run}/failures", json=asked).json()["steps"]
    links = owner.api("GET", f"/runs/{run}/plans/ti-lfa").json()["network"]["links"]
    shares = [max(step["loads"]["repair"][link["id"]]) / link["capacity"] for link in links]
    return f"{int(100 * max(shares) + 0.5)}%"


def test_a_networks_page_shows_which_failure_congests_it_today(page, owner, network, run):
    page.goto(f"/networks/{network}/")
    expect(page.locator("#today")).to_contain_text("Of 61 single failures, 5 congest")
    assert maps.marked(page, "overloaded") == []
    assert maps.painted(page, "overloaded") == 0
    worst = page.locator("[data-risk]").first
    worst.click()
    expect(page.locator("#shown")).to_contain_text(utilization_after_the_cut(owner, run))
    assert maps.marked(page, "down") == [CUT]
    assert set(maps.marked(page, "overloaded")) == FULL <= set(maps.marked(page, "labelled"))
    assert maps.painted(page, "overloaded") > 100
    worst.click()
    assert maps.marked(page, "overloaded") == maps.marked(page, "down") == []

    page.get_by_label("What the routers run today").select_option("igp")
    expect(page.locator("#today")).to_contain_text("once the network has converged")
    page.get_by_role("link", name="Compare strategies").click()
    expect(page.locator("[name=today]")).to_have_value("igp")
    expect(page.get_by_label("Any time")).to_be_checked()


def test_the_form_compares_today_with_what_is_quick_enough(page, network):
    page.goto(f"/networks/{network}/compare/?today=ti-lfa")
    expect(page.get_by_label("50 ms", exact=True)).to_be_checked()
    expect(page.locator("[name=strategies]:visible")).to_have_count(7)
    expect(page.locator("[name=strategies]:checked")).to_have_count(7)
    page.fill("[name=trials]", "2")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("#state")).to_have_text("done")
    rows = page.locator("#ranking tbody th")
    expect(rows).to_have_count(7)
    expect(page.locator("#verdict")).not_to_contain_text("So far")
    too_slow = [row.split()[0] for row in rows.all_inner_texts() if "too slow" in row]
    assert sorted(too_slow) == ["lean-path", "sh-sfp"]
    winner = rows.first.inner_text().split()[0]
    assert winner not in too_slow
    expect(page.locator("#verdict")).to_contain_text("today's ti-lfa")
    assert [menu.input_value() for menu in page.locator(".side select").all()] == ["ti-lfa", winner]
    expect(page.locator("#play")).to_have_text("Replay")
    assert set(maps.marked(page, "overloaded", 0)) > FULL
    assert maps.marked(page, "overloaded", 1) == []


def test_the_time_line_is_scrubbed_for_everyone_who_watches(page, open_page, owner, run):
    open_lab(page, owner.scenario(run))
    other = open_page(owner)
    open_lab(other, page.url)
    expect(page.locator("#outcomes h2")).to_have_text(["ti-lfa", "lean-path"])
    maps.click(page, "link", CUT)
    stops, play = page.locator("#time-line li"), page.locator("#time-line button")
    for each in (page, other):
        expect(each.locator(".moment strong").first).to_have_text("ti-lfa: convergence")
    expect(play).to_have_text("Replay")
    stages = [text.split("ms")[1].strip() for text in stops.all_inner_texts()]
    assert stages[:2] == ["cut", "detection"]
    assert "local repair" in stages[2]
    assert stages[-2:] == ["ingress switch", "convergence"]
    assert maps.marked(page, "overloaded") == []

    page.locator("#time-line input").fill("2")
    routed, end_to_end = other.locator(".moment").all()
    expect(routed).to_contain_text("ti-lfa: local repair0 Gb/s dropped")
    expect(routed).to_contain_text(utilization_after_the_cut(owner, run))
    expect(end_to_end.locator(".bad")).to_contain_text("dropped")
    assert set(maps.marked(other, "overloaded")) == FULL
    assert set(maps.marked(other, "plr")) == {"Denver", "Kansas City"}
    other.reload()
    expect(routed).to_contain_text("local repair")
    expect(play).to_have_text("Resume")
    play.click()
    expect(routed).to_contain_text("convergence")
    expect(end_to_end.locator(".bad")).to_have_count(0)


def test_a_click_draws_a_repair_and_those_that_are_missing_say_why(page, owner, run):
    page.goto(f"/runs/{run}/repairs/?strategy=ti-lfa")
    maps.click(page, "node", "Salt Lake")
    page.get_by_role("cell", name="Phoenix", exact=True).click()
    towards = owner.api("GET", f"/runs/{run}/repairs/ti-lfa?destination=Phoenix").json()
    [repair] = [each for each in towards["repairs"] if each["plr"] == "Salt Lake"]
    expect(page.locator("#inspector")).to_contain_text("Salt Lake → Denver → Dallas → Phoenix")
    drawn = maps.the_map(page).evaluate(
        "({map}) => map.paths.flatMap((p) => p.directions).map((d) => map.data.links[d >> 1].id)"
    )
    assert drawn == repair["links"]
    assert maps.marked(page, "down") == [repair["link"]]
    assert maps.marked(page, "weak") == []

    page.select_option("#strategy", "lfa")
    page.wait_for_url("**strategy=lfa")
    page.get_by_role("link", name="No repair").click()
    page.locator("[data-pick=repair]").first.click()
    expect(page.locator("#inspector")).to_contain_text("would send the traffic back")
    assert set(maps.marked(page, "plr")) <= set(maps.marked(page, "weak"))


def test_worst_cases_and_the_plan_name_the_failure_and_the_demands(page, owner, run):
    page.goto(f"/runs/{run}/worst-cases/?strategy=ti-lfa")
    page.get_by_role("button", name="Sweep").click()
    page.get_by_role("link", name="by utilization").click()
    page.wait_for_url("**table=single-fullest")
    worst, first = utilization_after_the_cut(owner, run), page.locator("#table tbody tr").first
    expect(first.locator(".badge.bad")).to_have_text(worst)
    page.get_by_role("link", name="Worst link loads").click()
    for words in ("den-dfw", worst, CUT, "lax-to-iad"):
        expect(first).to_contain_text(words)
    page.goto(f"/runs/{run}/plan/?strategy=ti-lfa")
    maps.click(page, "link", "den-dfw")
    expect(page.locator("#inspector")).to_contain_text(f"Towards Dallas: {worst} at worst")
    page.locator("#inspector [data-pick=demand]").first.click()
    expect(page.locator("#inspector")).to_contain_text("ms after a failure")
