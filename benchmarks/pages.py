"""What a user waits for, in Chromium against a real server. Needs `chromium` on the PATH."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Page, sync_playwright

from simulations.engine.warm import warm_everything
from tests.browser import maps
from tests.browser.conftest import QUIET
from tests.servers import Server

from ._timing import report, seconds

_TRAFFIC = {"demands": 1000, "bandwidth": [1, 10]}
_FRAME_RATE = """(ms) => new Promise((done) => {
    const start = performance.now();
    let frames = 0;
    const count = (now) => now - start < ms ? (frames++, requestAnimationFrame(count))
        : done(1000 * frames / (now - start));
    requestAnimationFrame(count);
})"""
# On every page: notes a click, and later the time from it until a first frame has been drawn.
_TIME_THE_FIRST_FRAME = """
    addEventListener("click", () => sessionStorage.setItem("clicked", Date.now()));
    window.firstFrame = new Promise(function look(done) {
        const stop = () => done(Date.now() - sessionStorage.getItem("clicked"));
        const hasFrame = document.querySelector("#scrubber")?.value > 0;
        requestAnimationFrame(() => hasFrame ? stop() : look(done));
    });
"""
# From the release of the button to the frame after the map has changed.
_TIME_A_CLICK = """() => {
    window.answered = new Promise((done) => {
        let start;
        addEventListener("mouseup", (event) => { start = event.timeStamp; }, {capture: true});
        const stop = () => setTimeout(() => done(performance.now() - start));
        new MutationObserver(() => requestAnimationFrame(stop))
            .observe(document.querySelector("#lab"), {attributes: true});
    });
}"""


def _first_frame(page: Page, owner: Any, network: int) -> None:
    like = owner.finished(network, traffic=_TRAFFIC, capacity=600)
    times = []
    for _ in range(7):
        page.goto(f"/networks/{network}/compare/?like={like}")
        page.wait_for_timeout(500)
        page.get_by_role("button", name="Run", exact=True).click()
        page.wait_for_url("**/runs/*/")
        times.append(page.evaluate("window.firstFrame") / 1000)
        page.wait_for_selector("#state.done")
    measured = f"{median(times):.2f} s (at most {max(times):.2f})"
    report("germany50: from Run to the first frame", measured)


def time_clicks(page: Page, owner: Any, network: int, strategy: str) -> None:
    run = owner.finished(network, strategies=[strategy], traffic=_TRAFFIC, capacity=600, trials=1)
    page.goto(owner.scenario(run))
    page.wait_for_selector("#lab[data-revision]")
    times = []
    for node in ("Berlin", "Kassel", "Ulm", "Bremen", "Leipzig") * 2:
        page.wait_for_timeout(400)
        page.evaluate(_TIME_A_CLICK)
        maps.click(page, "node", node)
        times.append(page.evaluate("window.answered"))
    measured = f"{median(times):.0f} ms (at most {max(times):.0f})"
    what = f"germany50, 1,000 demands, {strategy}: a click in the lab"
    report(what, measured)


def _large(page: Page, owner: Any) -> None:
    network = owner.example("gabriel/500/0")
    strategies, traffic = ["sh-sfp", "de-sfp"], {"demands": 3000, "bandwidth": [1, 10]}
    run = owner.finished(network, strategies=strategies, traffic=traffic, capacity=900, trials=1)
    page.goto(f"/runs/{run}/")
    page.evaluate("window.firstFrame")
    page.wait_for_timeout(1000)
    report("982 links: two maps playing", f"{page.evaluate(_FRAME_RATE, 4000):.0f} frames/s")
    page.goto(f"/networks/{network}/")
    page.wait_for_timeout(1000)
    page.mouse.move(90, 400)
    page.mouse.down()
    moves = 60
    taken = seconds(lambda: page.mouse.move(290, 420, steps=moves))
    # Chromium takes a move of the mouse only once it has drawn the frame for the one before.
    report("982 links: dragging the map", f"{moves / taken:.0f} frames/s")
    page.goto("/")

    traffic = {"demands": 100_000, "bandwidth": [1, 10]}
    asked = {"strategies": ["sh-sfp"], "traffic": traffic, "capacity": 1e6, "trials": 1}
    path = f"/runs/{owner.finished(owner.example('sndlib/germany50'), **asked)}/plan/"
    first = seconds(lambda: owner.get(path).raise_for_status())
    later = seconds(lambda: owner.get(f"{path}?page=2000").raise_for_status(), 5)
    report("A table of 100,000 demands: first page, later pages", f"{first:.1f} s, {later:.2f} s")


@contextmanager
def signed_in() -> Iterator[tuple[Page, Any]]:
    """A page on a server of its own, and the API of the same user."""
    warm_everything()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server: Any = Server(Path(folder)).start()
        try:
            owner = server.owner()
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET.split()
            )
            page = browser.new_page(base_url=server.url, viewport={"width": 1280, "height": 900})
            page.add_init_script(_TIME_THE_FIRST_FRAME)
            page.goto(server.run("signin"))
            yield page, owner
        finally:
            server.stop()


def main() -> None:
    with signed_in() as (page, owner):
        network = owner.example("sndlib/germany50")
        _first_frame(page, owner, network)
        time_clicks(page, owner, network, "sh-sfp")
        _large(page, owner)
