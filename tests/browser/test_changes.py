"""Checking a change, and taking it to the routers."""

from dataclasses import replace
from zipfile import ZipFile

from playwright.sync_api import expect

from ..engine.networks import network_of
from ..export.cases import addressed
from ..export.readers import READERS
from ..export.test_metrics import with_metrics
from ..web.test_changes import slow_to_check, with_versions
from . import maps
from .test_accessibility import serious_faults

OLD = addressed(network_of("AB BC CD DA AC", "AB:4", capacity={"DA": 2}))
# When AB fails, the traffic now goes round by D.
NEW = with_metrics(OLD, AC=(9, 9))


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download all as ZIP").click()
    return ZipFile(download.value.path())


def test_a_change_is_checked_and_then_written_for_the_routers(page, owner):
    changes = f"/networks/{with_versions(owner, OLD.to_dict(), NEW.to_dict())}/changes/"
    page.goto(changes)
    page.get_by_role("link", name="Check this change").click()
    expect(page.get_by_label("Fail only on what is worse")).to_have_value("1")
    faults = serious_faults(page)
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#verdict h2")).to_have_text("Did not pass")
    expect(page.locator("#table tbody tr")).to_contain_text(["A → D is at 200% (was 0%)"])
    page.get_by_role("button", name="link AB").click()
    assert (maps.marked(page, "down"), maps.marked(page, "heat-3")) == (["AB"], ["DA"])
    faults += serious_faults(page)
    onwards = page.get_by_role("link", name="Configuration for the routers")
    expect(onwards).to_have_count(0)

    page.get_by_role("link", name="Copy and change").click()
    page.get_by_label("No link may pass").fill("200")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#verdict h2")).to_have_text("Passed")
    assert onwards.get_attribute("href").endswith("?before=1&after=2")
    page.get_by_role("link", name="Copy and change").click()
    page.get_by_label("Take out first").select_option("link:BC")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#table tbody tr")).to_contain_text(["4 Gb/s is lost (was 0)"])
    page.goto(changes.removesuffix("changes/"))
    listed = page.locator("section:has(h2:text('Latest runs')) .badge")
    expect(listed).to_have_text(["did not pass", "done", "did not pass"])

    page.goto(changes)
    page.get_by_role("link", name="Configuration for the routers").click()
    expect(page.get_by_label("Area")).to_be_hidden()
    page.get_by_label("IGP").select_option("ospf")
    page.get_by_role("button", name="Show the files").click()
    expect(page.locator(".problem")).to_contain_text("Junos needs the area")
    page.get_by_label("Area").fill("0")
    page.get_by_role("button", name="Show the files").click()
    page.locator("#files").get_by_role("link", name="C", exact=True).click()
    expect(page.locator("#files pre")).to_contain_text(["et-1/0/4.0 metric 9", "0 metric 1"])
    assert READERS["junos"](downloaded(page).read("A.set").decode()).metrics() == {
        ("et-0/0/4.0", "0"): 9
    }
    assert faults + serious_faults(page) == []


def test_a_check_shows_its_progress_and_can_be_cancelled(page, owner):
    page.goto(f"/networks/{owner.upload(slow_to_check())}/")
    page.get_by_role("link", name="Check", exact=True).click()
    page.get_by_role("button", name="Check").click()
    expect(page.locator(".progress .text")).to_contain_text("%")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#state")).to_have_text("cancelled")
    expect(page.locator("#verdict")).to_have_count(0)


def test_a_plans_tunnels_are_shown_or_else_what_is_missing(page, owner):
    nodes = tuple(replace(node, router_id=None) for node in OLD.nodes)
    asked = {"strategies": ["sh-sfp", "frbpc"], "trials": 1}
    run = owner.finished(owner.upload(replace(OLD, nodes=nodes).to_dict()), **asked)
    page.goto(f"/runs/{run}/configuration/?strategy=sh-sfp")
    expect(page.get_by_role("alert")).to_contain_text("No router id: 'B'")

    run = owner.finished(owner.upload(replace(OLD, unit="units").to_dict()), **asked)
    page.goto(f"/runs/{run}/reports/")
    page.locator("#configurations").get_by_role("link", name="sh-sfp").click()
    expect(page.get_by_role("alert")).to_contain_text("No bit rate")
    page.get_by_label("Routers").select_option("iosxr")
    page.get_by_label("Bandwidths are in").select_option("Mb/s")
    page.get_by_label("Loopback interface").fill("Loopback0")
    page.get_by_role("button", name="Show the files").click()
    expect(page.locator("#notes")).to_contain_text("not tried on an IOS XR router")
    [lsp] = READERS["iosxr"](downloaded(page).read("A.cfg").decode()).lsps()
    assert lsp.paths == [(["10.0.0.2"], 4000), (["10.0.4.2", "10.0.1.1"], 0)]
    assert serious_faults(page) == []
    page.get_by_label("Strategy", exact=True).select_option("frbpc")
    expect(page.get_by_role("alert")).to_contain_text("can be exported is npp")
