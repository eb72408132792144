from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from ..services import program

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
QUIET += "--disable-component-update --disable-sync"
# Generous, because the first test may have to wait for the engine to compile.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium"), args=QUIET.split()
        )
        yield browser
        browser.close()


@pytest.fixture
def owner(servers):
    return servers("embedded")[1]


@pytest.fixture
def open_page(chromium):
    """Gives a page signed in as a visitor. Any error in its console fails the test."""
    problems = []

    def note(message, expected):
        if message.type in ("error", "warning") and not any(
            text in message.text for text in expected
        ):
            problems.append(message.text)

    with ExitStack() as stack:

        def page_of(visitor, expected=(), **options):
            url, size = visitor.server.url, {"width": 1280, "height": 900}
            context = stack.enter_context(
                chromium.new_context(base_url=url, viewport=size, **options)
            )
            context.add_cookies(
                [{"name": n, "value": v, "url": url} for n, v in visitor.http.cookies.items()]
            )
            page = context.new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("console", lambda message: note(message, expected))
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("request", lambda r: r.url.startswith((url, "data:")) or problems.append(r.url))
            return page

        yield page_of
    assert problems == []


@pytest.fixture
def page(open_page, owner):
    return open_page(owner)
