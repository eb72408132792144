import io
import json

import openpyxl
import pypdf
from playwright.sync_api import expect

from simulations.engine.audit import audit_plan

from . import maps


def test_the_planner_shows_its_best_plan_and_bound_live_and_ends_with_an_audited_plan(
    open_page, owner
):
    page = open_page(owner, expected=["status of 400"])
    page.goto(f"/networks/{owner.example('sndlib/germany50')}/")
    page.get_by_role("link", name="Optimize").click()
    page.fill("[name=time_limit]", "0")
    page.get_by_role("button", name="Optimize").click()
    expect(page.locator(".problem")).to_contain_text("Must be above 0")
    page.fill("[name=time_limit]", "8")
    page.get_by_role("button", name="Optimize").click()
    expect(page.locator("#figures")).to_contain_text("best plan so far")
    expect(page.locator(".chart canvas")).to_be_visible()
    expect(page.locator("#figures")).to_contain_text("Audit passed")
    plan = json.loads(maps.download(page, page.get_by_role("link", name="Download the plan")))
    spare = sum(link[way]["shared"] for link in plan["links"] for way in ("forward", "reverse"))
    expect(page.locator(".figures strong").first).to_contain_text(f"{spare:,.0f}")
    assert audit_plan(plan).passed
    # The example's links are far wider than its traffic needs.
    expect(page.locator("#magnify")).not_to_have_value("1")
    magnified = maps.painted(page, "shared")
    page.select_option("#magnify", "1")
    assert maps.painted(page, "shared") < magnified / 3
    page.get_by_role("link", name="Failure lab").click()
    expect(page.locator("#outcomes")).to_contain_text("662")
    page.get_by_role("link", name="Reports").click()
    expect(page.locator("pre")).to_contain_text("netprotect optimize network.json")
    pdf = maps.download(page, page.get_by_role("link", name="Download the PDF"))
    assert f"needs {spare:,.0f} units" in pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    page.select_option("[name=image]", "search")
    assert b"Lower bound" in maps.download(page, page.get_by_role("button", name="SVG"))


def test_a_proposal_is_applied_in_one_click_and_compared_with_what_was_before(open_page, owner):
    buyer = owner.invite("buyer")
    page, network = open_page(buyer), buyer.example("continental")
    run = buyer.finished(network, strategies=["sh-sfp"], traffic={"scale": 3}, trials=1)
    page.goto(f"/runs/{run}/buy/")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("main")).to_contain_text("bridge Madrid-Lisbon")
    expect(page.locator("main")).to_contain_text("demands lack bandwidth today")
    assert (len(maps.marked(page, "proposed")), bool(maps.marked(page, "heat-3"))) == (1, True)
    page.get_by_role("button", name="Apply the new links").click()
    before, after = (page.locator("#change tbody tr").nth(row).locator("td") for row in (0, 1))
    expect(after.first).to_have_text("150")
    assert int(before.first.inner_text()) < 140
    assert len(buyer.api("GET", f"/networks/{network}").json()["links"]) == 44
    workbook = openpyxl.load_workbook(io.BytesIO(buyer.get(f"/runs/{run}/report.xlsx").content))
    assert {"Upgrades, sh-sfp", "New links, sh-sfp"} <= set(workbook.sheetnames)
    assert workbook["What the upgrades assume"]["A2"].value.startswith("For sh-sfp: This holds")
