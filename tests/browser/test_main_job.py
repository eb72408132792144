import csv
import io
import json
import re
import time

from playwright.sync_api import expect

from simulations.engine.audit import audit_plan
from simulations.engine.network import PROTECTION_CLASSES
from simulations.formats import load_example, write_network

from ..deployment.test_crashes import ASKED, kill_part
from ..servers import RING, Server
from ..services import eventually
from . import maps


def upload(page, name, data):
    page.goto("/upload/")
    page.set_input_files("[name=files]", {"name": name, "mimeType": "text/plain", "buffer": data})


def save_and_run(page):
    """The five end-to-end classes, with no strategy of today's."""
    page.click("#save")
    page.get_by_role("link", name="Compare strategies").click()
    page.select_option("[name=today]", "")
    page.get_by_text("The other strategies").click()
    for box in page.locator("[name=strategies]").all():
        box.set_checked(box.get_attribute("value") in PROTECTION_CLASSES)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("#state")).to_have_text("done")


def test_upload_compare_watch_fail_and_download(page):
    upload(page, "carrier.graphml", write_network(load_example("continental").network, ".graphml"))
    expect(page.locator("#summary")).to_contain_text("22 nodes, 43 links, 8 SRLGs, 150 demands")
    assert maps.marked(page, "weak") == ["Madrid", "Madrid-Lisbon"]
    save_and_run(page)
    expect(page.locator("#verdict")).to_contain_text("Audit passed")
    expect(page.locator("#ranking tbody tr")).to_have_count(5)
    expect(page.locator(".chart canvas")).to_have_count(2)

    # The recording plays by itself to its end, and can be wound back.
    expect(page.locator("#play")).to_have_text("Replay")
    full = maps.bars(page)
    assert maps.painted(page, "shared", 0) > 100 * (1 + maps.painted(page, "dedicated", 0))
    assert maps.painted(page, "dedicated", 1) > 100 * (1 + maps.painted(page, "shared", 1))
    page.locator("#scrubber").fill("10")
    expect(page.locator("#offered")).to_have_text("30")
    early = maps.bars(page)
    assert 0 < sum(bar[2] for bar in early) < sum(bar[2] for bar in full)
    page.reload()
    expect(page.locator("#offered")).to_have_text("30")
    assert maps.bars(page) == early
    maps.click(page, "link", "Paris-Madrid")
    expect(page.locator("#inspector")).to_contain_text("sized by the failure of")
    page.keyboard.press("Escape")

    table = maps.download(page, page.get_by_role("link", name="Download as CSV"))
    assert len(list(csv.DictReader(io.StringIO(table.decode("utf-8-sig"))))) == 5
    plan = json.loads(maps.download(page, page.get_by_label("Download the sh-sfp plan")))
    assert audit_plan(plan).passed

    page.get_by_role("link", name="Failure lab").click()
    expect(page.locator("#first")).to_have_value("sh-sfp")
    down = set()
    for link in ("Paris-Madrid", "Madrid-Lisbon"):
        expect(page.locator("#lab")).to_have_attribute("data-revision", str(len(down)))
        maps.click(page, "link", link)
        down.add(link)
    hit = [demand for demand in plan["demands"] if down & set(demand["primary"])]
    lost = [d for d in hit if all(down & set(backup["links"]) for backup in d["backups"])]
    expect(page.locator("[data-outcome=lost_no_path]")).to_have_text(str(len(lost)))
    expect(page.locator("[data-outcome=recovered]")).to_have_text(str(len(hit) - len(lost)))
    assert 0 < len(lost) < len(hit)
    assert set(maps.marked(page, "down")) == down


def test_a_script_in_a_name_stays_text_on_every_page(page):
    name = "</script><script>document.title='run'</script><img src=x>"
    text = json.dumps(RING | {"name": name, "unit": "<i>"})
    for plain in ('"A"', '"AB"', '"d1"'):
        text = text.replace(plain, json.dumps(name))
    text = text.replace('"capacity": 100}', f'"capacity": 100, "srlgs": [{json.dumps(name)}]}}', 1)
    upload(page, "n.json", text.encode())
    save_and_run(page)
    run = page.url
    page.get_by_role("link", name="Failure lab").click()
    expect(page.locator("#lab")).to_have_attribute("data-revision", "0")
    page.locator("[data-srlg]").click()
    expect(page.locator("#log")).to_contain_text(name)
    page.locator("[data-pick=demand]").click()
    expect(page.locator("#inspector")).to_contain_text(name)
    network = page.locator("h1 a").get_attribute("href")
    for path in (None, "/", run, f"{run}plan/", network, network.replace("?", "edit/?")):
        if path:
            page.goto(path)
        expect(page.locator("main")).to_contain_text(name)
        assert page.locator("main img, main i, main script:not([type])").count() == 0
        assert page.title().endswith("NetProtect")


def test_a_new_user_compares_in_one_click_and_can_cancel_and_run_again(open_page, owner):
    page = open_page(owner.invite("newcomer"))
    page.goto("/")
    page.get_by_label("Compare now on COST 239").click()
    expect(page.locator("#state")).to_have_text("done")
    page.get_by_role("link", name="Copy and change").click()
    page.fill("[name=trials]", "10000")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator(".progress .text")).to_contain_text("left")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#state")).to_have_text("cancelled")
    page.get_by_role("button", name="Run again").click()
    expect(page.locator("#state")).to_have_text("running")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.locator(".notice.success")).to_contain_text("Deleted run")


def test_deleting_a_run_leads_on_even_if_its_socket_hears_of_it_first(page, owner):
    run = owner.finished(owner.upload(), strategies=["sh-sfp"], trials=1)
    page.goto(f"/runs/{run}/")
    expect(page.locator("#verdict")).to_contain_text("Audit passed")

    def answer_late(route):
        answer = route.fetch(max_redirects=0)
        time.sleep(7)  # An idle socket looks at the database every 5 s.
        route.fulfill(response=answer)

    page.route("**/delete/", answer_late)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.locator(".notice.success")).to_contain_text("Deleted run", timeout=30_000)


def test_an_open_page_outlives_the_death_of_each_part_of_the_server(open_page, tmp_path):
    with Server(tmp_path, "--cores", "1") as server:
        owner = server.owner()
        page = open_page(owner, expected=["WebSocket connection to"])
        run = owner.start(owner.example("us20"), **ASKED | {"trials": 10_000})
        page.goto(f"/runs/{run}/")
        page.wait_for_load_state("networkidle")
        page.evaluate("window.isTheSamePage = true")

        def shown():
            found = re.match(r"[\d,]+", page.locator(".progress .text").inner_text())
            return int(found[0].replace(",", "")) if found else 0

        for part in ("worker process", "worker", "broker", "web"):
            eventually(shown)
            kill_part(server, run, part)
            done = server.sql(f"SELECT trials_done FROM simulations_run WHERE id = {run}")[0][0]
            eventually(lambda done=done: shown() > done + 20, 60)
        owner.post(f"/runs/{run}/cancel/")
        expect(page.locator("#state")).to_have_text("cancelled")
        assert page.evaluate("window.isTheSamePage")
        page.close()


def test_a_study_draws_its_curves_beside_the_papers_figures(page):
    page.goto("/studies/")
    page.fill("form:has([value=facility]) [name=trials]", "2")
    page.get_by_label("Reproduce facility").click()
    expect(page.get_by_text("paper 775")).to_be_visible()
    expect(page.locator(".chart canvas").first).to_be_visible()
    page.get_by_role("link", name=re.compile(r"^Run \d")).click()
    page.get_by_role("link", name="Copy and change").click()
    expect(page.locator("[name=shortfall]")).to_have_value("reject")
    expect(page.locator("input[value=npp]")).to_be_checked()
