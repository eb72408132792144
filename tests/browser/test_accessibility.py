from pathlib import Path

import axe_playwright_python
import pytest

from ..servers import Visitor
from .test_editing import EXCEL_CSV
from .test_main_job import upload

AXE = Path(axe_playwright_python.__file__).with_name("axe.min.js").read_text()


def serious_faults(page):
    page.evaluate(AXE)
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    return [
        (
            page.url,
            fault["id"],
            fault["nodes"][0]["html"][:150],
            fault["nodes"][0]["failureSummary"][:300],
        )
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


@pytest.fixture(scope="module")
def pages(servers):
    """Each page, and what shows once it has all its content."""
    owner = servers("embedded")[1]
    network = owner.example("continental")
    run = owner.finished(network, strategies=["mixed", "frbpc", "lfa"], trials=2)
    owner.post(f"/runs/{run}/worst-cases/", {"depth": "2", "sequences": "50"})
    figures = (
        "km_per_cut",
        "cable_mttr_hours",
        "node_mtbf_hours",
        "node_mttr_hours",
        "default_km",
        "srlg_share",
    )
    owner.post(
        f"/runs/{run}/availability/",
        dict.fromkeys(figures, "50") | {"target": "99", "node_mtbf_hours": "1e6"},
    )
    scenario = owner.post(f"/runs/{run}/lab/", {"risks": "node:Paris\nlink:Madrid-Lisbon"}).headers[
        "location"
    ]
    study = owner.post("/studies/", {"study": "facility", "trials": "2"}).headers["location"]
    plain = [
        "/",
        "/examples/",
        "/studies/",
        "/account/",
        "/people/",
        "/no-such-page",
        f"{scenario}outcomes/",
    ]
    plain.append(f"/networks/{network}/compare/?like={run}")
    plain += [f"/runs/{run}/{tail}" for tail in ("plan/", "repairs/", "reports/")]
    return dict.fromkeys(plain, "h1") | {
        f"/networks/{network}/": "[data-risk]",
        f"/networks/{network}/edit/": "#grid td",
        f"/runs/{run}/": ".chart canvas",
        f"/runs/{run}/worst-cases/": ".chart canvas",
        f"/runs/{run}/availability/": ".figures",
        scenario: ".hits",
        study: ".chart canvas",
        "/api/v1/docs": "table",
    }


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_page_has_a_serious_fault_or_scrolls_sideways(open_page, owner, pages, theme):
    page, faults = open_page(owner, expected=["status of 404"], color_scheme=theme), []
    for path, ready in pages.items():
        page.goto(path)
        page.wait_for_selector(ready)
        faults += serious_faults(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 1280, path
    upload(page, "links.csv", EXCEL_CSV.read_bytes())
    page.wait_for_selector("#save:enabled")
    stranger = open_page(Visitor(owner.server), color_scheme=theme)
    stranger.goto("/")
    faults += serious_faults(page) + serious_faults(stranger)
    assert not faults, "\n".join(map(str, faults))
