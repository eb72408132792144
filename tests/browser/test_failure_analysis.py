import io
import zipfile

import openpyxl
import pypdf
import pytest
from playwright.sync_api import expect

from ..servers import RING
from . import maps


@pytest.fixture
def run(owner):
    return owner.finished(
        owner.example("continental"), strategies=["sh-sfp", "frbpc", "up"], trials=2
    )


def open_lab(page, path):
    page.goto(path)
    page.wait_for_selector("#lab[data-revision]")


def test_two_people_see_the_same_faults_under_two_strategies(page, open_page, owner, run):
    open_lab(page, f"/runs/{run}/lab/")
    other = open_page(owner)
    open_lab(other, page.url)
    intact = maps.bars(page)
    page.select_option("#first", "up")
    expect(page.locator("#outcomes h2")).to_have_text("up")
    page.select_option("#second", "frbpc")
    expect(page.locator("#outcomes h2")).to_have_text(["up", "frbpc"])
    maps.click(page, "node", "Lyon", side=1)
    page.get_by_role("button", name="Channel crossing").click()
    for each in (page, other):
        expect(each.locator(".log li button")).to_have_text(
            ["Fail node Lyon", "Fail SRLG Channel crossing"]
        )
        expect(each.locator("#time-line button")).to_have_text("Replay")
        expect(each.locator("[data-outcome=recovered]").first).to_have_text("0")
        expect(each.locator("[data-outcome=recovered]").last).not_to_have_text("0")
        assert {"Lyon", "London-Paris", "Paris-Lyon"} <= set(maps.marked(each, "down", 1))
        assert "London" in maps.marked(each, "plr", 1)
        assert maps.marked(each, "plr", 0) == []
    assert any(shared > dedicated for _, dedicated, shared in maps.bars(page, 1))

    other.get_by_role("button", name="Repair node:Lyon").click()
    expect(page.locator(".log li")).to_have_count(3)
    assert set(maps.marked(page, "down")) == {"London-Paris", "London-Brussels"}
    page.locator("#outcomes [data-pick=demand]").last.click()
    expect(page.locator("#inspector")).to_contain_text("Backup")
    page.keyboard.press("Escape")
    page.select_option("#first", "sh-sfp")
    page.get_by_role("button", name="Start over").click()
    expect(other.locator("#log")).to_contain_text("Nothing has failed")
    expect(page.locator("#outcomes h2")).to_have_text(["sh-sfp", "frbpc"])
    assert maps.bars(page) == intact


def test_a_circle_fails_every_link_that_crosses_it_at_once(page, owner, run):
    open_lab(page, owner.scenario(run))
    page.check("[value=circle]")
    maps.drag(page, maps.spot(page, "node", "Madrid"), 12, 0)
    expect(page.locator(".log li")).to_have_count(1)
    assert set(maps.marked(page, "down")) == {"Paris-Madrid", "Barcelona-Madrid", "Madrid-Lisbon"}
    page.get_by_role("link", name="List, search or download").click()
    assert b"lost_no_path" in maps.download(page, page.get_by_role("link", name="Download as CSV"))


def test_a_random_sequence_plays_pauses_steps_and_can_be_kept(page, owner, run):
    open_lab(page, owner.scenario(run))
    played = page.locator(".log li:not(.later)")
    page.select_option("#speed", "4")
    page.get_by_role("button", name="Random sequence").click()
    expect(played).to_have_count(8)
    expect(page.locator("#play")).to_have_text("Play")
    assert maps.marked(page, "down") == []
    page.click("#back")
    expect(played).to_have_count(7)
    page.get_by_label("Name for this sequence").fill(f"Storm {run}")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#saved")).to_contain_text(f"Storm {run}")
    events = page.locator(".log li button").all_inner_texts()

    open_lab(page, owner.scenario(run))
    page.select_option("#saved", label=f"Storm {run}")
    expect(page.locator(".log li.later button")).to_have_text(events)
    page.click("#step")
    expect(played).to_have_count(1)
    assert maps.marked(page, "down")


def test_a_backup_that_traffic_skips_is_drawn_apart_from_one_that_carries_it(page, owner):
    # The duct cuts A-B and B-C. A detours to C, so B's own detour is active but empty.
    metrics = {"AB": 1, "BC": 1, "CD": 1, "AC": 5, "BD": 5}
    links = [
        {"id": ends, "source": ends[0], "target": ends[1], "capacity": 9, "metric": metric}
        | {"srlgs": ["duct"] if ends in ("AB", "BC") else []}
        for ends, metric in metrics.items()
    ]
    network = owner.upload(
        RING | {"links": links, "demands": [RING["demands"][0] | {"target": "D"}]}
    )
    open_lab(page, owner.scenario(owner.finished(network, strategies=["tdra"], trials=1)))
    page.get_by_role("button", name="duct").click()
    expect(page.locator(".hits")).to_contain_text("A → C → D")
    expect(page.locator(".by-class tbody th")).to_have_text("All")
    expect(page.locator("#time-line button")).to_have_text("Replay")
    assert maps.the_map(page).evaluate("({map}) => map.paths") == [
        {"directions": [8], "look": "idle"},
        {"directions": [6], "look": "operative"},
    ]
    assert maps.marked(page, "plr") == ["A", "B"]


def test_a_sweep_ranks_the_failures_and_a_row_opens_in_the_lab(page, run):
    page.goto(f"/runs/{run}/worst-cases/?strategy=sh-sfp")
    page.get_by_role("button", name="Sweep").click()
    expect(page.locator(".figures")).to_contain_text("2 of 72")
    expect(page.locator(".chart canvas")).to_be_visible()
    assert sum(len(maps.marked(page, f"heat-{level}")) for level in range(5)) == 43
    assert (
        maps.download(page, page.get_by_role("link", name="Download as CSV")).count(b"\n")
        == 1 + 72 + 2556
    )
    page.get_by_role("link", name="Double failures").click()
    expect(page.locator("#table .pager")).to_contain_text("of 2,556")
    worst = page.locator("#table tbody tr").first.locator("td")
    failure, lost = worst.nth(0).inner_text(), worst.nth(1).inner_text()
    worst.nth(2).click()
    expect(page.locator(".log li button")).to_have_text(
        [f"Fail {r}" for r in failure.split(", then ")]
    )
    expect(page.locator("#outcomes")).to_contain_text(f", {lost} Gb/s lost")


def test_availability_takes_the_operators_rates_and_goes_into_the_reports(page, run):
    page.goto(f"/runs/{run}/availability/?strategy=sh-sfp")
    rates = maps.download(page, page.get_by_role("link", name="download the rates"))
    rates = rates.replace(b"node:Dublin,500000,2", b"node:Dublin,99,1")
    page.set_input_files("[name=rates]", {"name": "r.csv", "mimeType": "text/csv", "buffer": rates})
    page.get_by_role("button", name="Estimate").click()
    worst = page.locator("#table tbody tr").first
    expect(worst).to_contain_text("Dublin")
    expect(worst).to_contain_text("98.99")

    page.get_by_role("link", name="Reports").click()

    def download(name, role="link"):
        return maps.download(page, page.get_by_role(role, name=name, exact=True))

    pages = pypdf.PdfReader(io.BytesIO(download("Download the PDF"))).pages
    assert "Availability, sh-sfp" in "".join(each.extract_text() for each in pages)
    sheets = openpyxl.load_workbook(io.BytesIO(download("Download the workbook"))).sheetnames
    assert {"Summary", "Links", "Demands", "Failures"} <= set(sheets)
    assert any(
        n.endswith(".svg")
        for n in zipfile.ZipFile(io.BytesIO(download("Download all as ZIP"))).namelist()
    )
    for table in ("summary", "links", "demands", "failures"):
        assert b"frbpc" in download(table)
    assert download("PNG", "button").startswith(b"\x89PNG")
    page.select_option("[name=image]", "usage")
    assert b"<svg" in download("SVG", "button")
    assert b'"netprotect-plan"' in download("frbpc.json")
    assert b'"netprotect-network"' in download("the network")
