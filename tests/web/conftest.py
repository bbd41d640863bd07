import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=20_000)
WIDTHS = {"phone": {"width": 360, "height": 740}, "desktop": {"width": 1440, "height": 900}}


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture(params=WIDTHS)
def page(browser, request, start_server):
    """Far from the ports' zones. A test that provokes a refusal sets `expects_refusals`, since Chromium logs each.

    It asks for `start_server` so as to be closed before the servers are.
    """
    context = browser.new_context(viewport=WIDTHS[request.param], timezone_id="Asia/Tokyo")
    page, errors, urls = context.new_page(), [], []
    page.expects_refusals = False
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda sent: urls.append(sent.url))
    yield page
    context.close()
    assert [error for error in errors if not (page.expects_refusals and "Failed to load resource" in error)] == []
    assert [url for url in urls if not url.startswith(("http://127.0.0.1:", "data:", "about:"))] == []


@pytest.fixture
def assert_usable(page):
    """No axe-core violation in either palette, and nothing wider than the screen."""

    def check():
        for palette in ("night", "day"):
            page.evaluate("(palette) => document.documentElement.dataset.palette = palette", palette)
            results = Axe().run(page)
            assert results.violations_count == 0, results.generate_report()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    return check
