import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from simulations.formats import load_example

from ..formats.helpers import misread
from ..formats.test_router_fields import FULL
from ..servers import RING
from . import maps
from .test_main_job import upload

EXCEL_CSV = Path(__file__).parents[1] / "formats" / "samples" / "links-excel.csv"


def stored(page, owner, query=""):
    page.wait_for_url("**/networks/*/")
    return owner.get(f"{page.url}network.json{query}").json()


def test_an_excel_style_file_is_corrected_in_the_preview_edited_and_run(page, owner):
    upload(page, "circuits.csv", EXCEL_CSV.read_bytes())
    expect(page.locator("#summary")).to_contain_text("3 nodes, 4 links, 2 SRLGs")
    page.select_option("[data-role=capacity]", "")
    expect(page.locator("#summary")).to_contain_text("no capacity")
    page.select_option("[name=unit]", "Mb/s")
    page.fill("[name=default_capacity]", "900")
    page.keyboard.press("Tab")
    expect(page.locator("#summary")).to_contain_text("Capacity 900 Mb/s")
    page.click("#save")
    assert {link["capacity"] for link in stored(page, owner)["links"]} == {900}

    page.get_by_role("link", name="Edit").click()
    maps.click(page, "link", "C-003")
    page.get_by_label("Select C-004").check()
    expect(page.locator("#selection")).to_have_text("2 links selected")
    page.get_by_label("SRLG name").fill("Jura tunnel")
    page.get_by_role("button", name="Add to SRLG").click()
    page.locator("#tables").get_by_text("SRLGs").click(force=True)
    page.get_by_label("Remove duct 4").click()
    page.click("#save")
    assert [link.get("srlgs") for link in stored(page, owner)["links"]] == [
        ["bridge 9"],
        None,
        ["Jura tunnel"],
        ["bridge 9", "Jura tunnel"],
    ]
    assert "duct 4" in stored(page, owner, "?version=1")["links"][0]["srlgs"]
    expect(page.locator("[data-pick=srlg]")).to_have_text(["Jura tunnel"])
    page.get_by_role("link", name="Compare strategies").click()
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("#verdict")).to_contain_text("Audit passed")


def test_the_preview_merges_similar_names(page, owner):
    upload(page, "ducts.csv", misread("srlg-spelling.csv").data)
    expect(page.locator("#summary")).to_contain_text("were kept as two SRLGs")
    page.get_by_label("Merge similar names").check()
    expect(page.locator("#summary")).to_contain_text("3 links, 1 SRLG,")
    page.click("#save")
    assert {name for k in stored(page, owner)["links"] for name in k.get("srlgs", ())} == {"Duct 4"}


def test_counters_are_added_to_a_stored_network(page, owner):
    page.goto(f"/networks/{owner.upload(FULL.to_dict())}/")
    page.get_by_role("link", name="Add or update").click()
    table = b"Device,Interface,In (Mb/s),Sending\na,ge-0/0/1,2500,40%\nz,ge-9/9/9,1,1%\n"
    file = {"name": "counters.csv", "mimeType": "text/csv", "buffer": table}
    page.set_input_files("[name=files]", file)
    expect(page.locator("#summary")).to_contain_text("no link matches 1 row: 'z ge-9/9/9'")
    page.get_by_label("Traffic out").select_option("Sending")
    page.get_by_role("combobox", name="Traffic in").select_option("In (Mb/s)")
    expect(page.locator("#summary")).to_contain_text("set the counters of 1")
    expect(page.locator("#summary")).not_to_contain_text("not used")
    page.click("#save")
    expected = FULL.to_dict()
    expected["links"][0] |= {"load": 4, "reverse_load": 2.5}
    assert stored(page, owner) == expected


def test_the_editor_keeps_what_routers_advertise_and_count(page, owner):
    expected = FULL.to_dict()
    page.goto(f"/networks/{owner.upload(expected)}/edit/")
    page.get_by_label("Reservable (0 to 1) of ab").fill("0.5")
    page.keyboard.press("Tab")
    page.check("[name=table][value=nodes]")
    page.get_by_label("Overload of b").check()
    page.click("#save")
    expected["links"][0]["reservable"], expected["nodes"][1]["overload"] = 0.5, True
    assert stored(page, owner) == expected
    expect(page.get_by_text("no-risk, 50% reservable")).to_be_visible()


def test_unknown_columns_are_mapped_by_hand(page):
    upload(page, "odd.csv", b"here,there,size\nA,B,1\nB,C,2\n")
    expect(page.locator("#problem")).to_be_visible()
    expect(page.locator("#save")).to_be_disabled()
    for selector, value in (("kind", "links"), ("role=source", "here"), ("role=target", "there")):
        with page.expect_response("**/upload/"):
            page.select_option(f"[data-{selector}]", value)
        expect(page.locator("#upload")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#summary")).to_contain_text("3 nodes, 2 links")


def test_nodes_links_and_demands_are_edited_on_the_map_and_in_tables(page, owner):
    page.goto(f"/networks/{owner.upload()}/edit/")
    before = maps.spot(page, "node", "B")
    maps.drag(page, before, 25, 12)
    page.check("[value=node]")
    maps.the_map(page).click(position={"x": 70, "y": 200})
    for tool, ends in (("link", ("n5", "A")), ("link", ("n5", "D")), ("demand", ("n5", "C"))):
        page.check(f"[name=tool][value={tool}]")
        for end in ends:
            maps.click(page, "node", end)
    page.get_by_label("Bandwidth (Gb/s) of d2").fill("-1")
    page.keyboard.press("Tab")
    expect(page.locator("#toast")).to_contain_text("Bandwidth (Gb/s) of d2")
    expect(page.get_by_label("Bandwidth (Gb/s) of d2")).to_have_value("2.5")
    page.check("[name=table][value=nodes]")
    page.get_by_label("Node of n5").fill("E")
    page.keyboard.press("Tab")
    page.get_by_label("Remove A").click()
    page.click("#undo")
    page.check("[name=table][value=links]")
    page.get_by_label("Remove AC").click()
    page.click("#select-all")
    page.get_by_label("Capacity for the selected links").fill("400")
    page.get_by_role("button", name="Set capacity").click()
    drawn = maps.the_map(page).evaluate("({map}) => map.nodes.map((node) => node.position())")
    page.click("#save")

    network = stored(page, owner)
    assert [link["source"] + link["target"] for link in network["links"]] == [
        "AB",
        "BC",
        "CD",
        "DA",
        "EA",
        "ED",
    ]
    assert {link["capacity"] for link in network["links"]} == {400}
    assert [demand["source"] for demand in network["demands"]] == ["A", "E"]
    assert [node["x"] for node in network["nodes"]] == pytest.approx(
        [p["x"] for p in drawn], abs=0.01
    )
    assert (
        maps.the_map(page).evaluate("({map}) => map.nodes[1].position().y")
        == network["nodes"][1]["y"]
    )


def test_dragging_a_node_on_a_geographic_map_moves_that_site_alone(page, owner):
    before = load_example("us20").network.to_dict()
    page.goto(f"/networks/{owner.upload(before)}/edit/")
    maps.drag(page, maps.spot(page, "node", "Denver"), 0, -30)
    page.click("#save")
    pairs = zip(before["nodes"], stored(page, owner)["nodes"], strict=True)
    [(old, new)] = [(old, new) for old, new in pairs if old != new]
    assert (new["id"], new["lat"] > old["lat"] + 0.5) == ("Denver", True)


def test_saving_over_someone_elses_version_says_so_and_a_refused_cell_stops_it(page, owner):
    network = owner.upload()
    page.goto(f"/networks/{network}/edit/")
    owner.post(f"/networks/{network}/edit/", json=RING | {"name": "Meanwhile"})
    page.get_by_label("Capacity (Gb/s) of AB").fill("-5")
    page.click("#save")
    expect(page.locator("#toast")).to_contain_text("Capacity (Gb/s) of AB")
    expect(page.get_by_label("Capacity (Gb/s) of AB")).to_have_value("100")
    page.get_by_label("Remove AC").click()
    page.click("#save")
    expect(page.locator(".notice.success")).to_contain_text("Saved as version 3")
    expect(page.locator(".notice.warning")).to_contain_text("made from version 1")


def test_the_gallery_is_searched_and_gives_credit(page):
    page.goto("/examples/")
    page.get_by_label("Search the examples").fill("polska")
    page.keyboard.press("Enter")
    expect(page.locator(".tile")).to_have_count(1)
    page.get_by_role("button", name="Open").click()
    expect(page.locator("main")).to_contain_text("SNDlib (Orlowski")


@pytest.mark.skipif("NETPROTECT_CORPUS" not in os.environ, reason="needs the corpus")
def test_a_network_of_754_nodes_opens_and_pans(page):
    kdl = Path(os.environ["NETPROTECT_CORPUS"]) / "zoo-graphml" / "Kdl.graphml"
    upload(page, kdl.name, kdl.read_bytes())
    page.click("#save")
    expect(page.locator(".heading")).to_contain_text("754 nodes · 899 links")
    before = maps.the_map(page).evaluate("({map}) => map.graph.pan().x")
    maps.drag(page, {"x": 60, "y": 300}, 120, 0)
    assert maps.the_map(page).evaluate("({map}) => map.graph.pan().x") > before + 80
