"""A real Chromium on the real application. With SCREENSHOTS set to a folder, pages are saved
there. BROWSER_LATENCY delays every request by that many milliseconds."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import follow, slow_down
from tests.support.server import Installation

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(
            "Chromium is not on PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a window of its own. A script error or a breach of the security policy fails the
    test."""
    errors, contexts = [], []

    def visit(app, user=None, phone=False):
        size = {"width": 390, "height": 800} if phone else {"width": 1366, "height": 860}
        contexts.append(browser.new_context(base_url=app.url, viewport=size, has_touch=phone))
        page = contexts[-1].new_page()
        if latency := os.environ.get("BROWSER_LATENCY"):
            slow_down(page, int(latency))
        page.on("pageerror", errors.append)
        page.on(
            "console", lambda line: "Content Security" in line.text and errors.append(line.text)
        )
        page.goto("/")
        if user:
            page.get_by_label("Usuário").fill(user)
            page.get_by_label("Senha").fill(app.passwords[user])
            follow(page.get_by_role("button", name="Entrar"))
            page.wait_for_selector(".side")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def inspect():
    def inspect(page, name):
        """No serious accessibility fault, and nothing wider than the window."""
        page.wait_for_load_state()
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}.png")
        faults = Axe().run(page, options={"preload": False}).response["violations"]
        assert [
            (f["id"], f["nodes"][0]["html"])
            for f in faults
            if f["impact"] in ("serious", "critical")
        ] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    return inspect


@pytest.fixture
def empty(tmp_path):
    with Installation(tmp_path).migrated() as app:
        yield app.start()
