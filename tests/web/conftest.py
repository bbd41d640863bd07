from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import find_chromium, launch
from tests.support.pages import PORT_FILE, ServedPort, long_port_file, ruled_port_file, tidal_port_file
from tests.support.servers import Server, serve

expect.set_options(timeout=20_000)
PHONE, TABLET, DESKTOP = (
    {"width": width, "height": height} for width, height in ((360, 740), (820, 1100), (1440, 900))
)
PORTS = 32
AT_NIGHT_ON_A_PHONE = {"runOnly": ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]}
VIOLATIONS = """async (options) => {
    const { violations } = await axe.run({ ...options, resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}"""

# The pairs of labels in one picture whose boxes overlap, and the cells of a table that spill out of it.
CROWDED = """async () => {
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
    const crowded = [];
    for (const picture of document.querySelectorAll("svg")) {
        const labels = [...picture.querySelectorAll("text")].map((text) => [text, text.getBoundingClientRect()]);
        for (const [index, [one, a]] of labels.entries()) for (const [other, b] of labels.slice(index + 1)) {
            const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
            const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            if (across > 1 && down > 3) crowded.push(`${one.textContent} / ${other.textContent}`);
        }
    }
    for (const cell of document.querySelectorAll(".arrivals td, .waypoints td")) {
        if (cell.scrollWidth > cell.clientWidth + 1) crowded.push(cell.textContent);
    }
    return document.documentElement.scrollWidth > innerWidth ? [...crowded, "the page"] : crowded;
}"""


@pytest.fixture(scope="session")
def chromium():
    path = find_chromium()
    if not path:
        pytest.skip("Chromium is not installed")
    return path


@pytest.fixture(scope="module")
def browser(chromium):
    """Not for the whole session, since Playwright holds this thread's event loop, which the feeds' tests need."""
    with sync_playwright() as playwright:
        yield launch(playwright, chromium)


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """It asks for `chromium` so as not to start where that is missing."""
    folder = tmp_path_factory.mktemp("pages")
    (ports := folder / "ports").mkdir()
    for number in range(PORTS):
        (ports / f"p{number}.toml").write_text(PORT_FILE.format(id=f"p{number}"))
    for waypoints in (14, 40):
        (ports / f"long-{waypoints}.toml").write_text(long_port_file(waypoints))
    for port_id in ("ruled", "ruled-too"):
        (ports / f"{port_id}.toml").write_text(ruled_port_file(port_id))
    (ports / "tidal.toml").write_text(tidal_port_file("tidal"))
    started = Server(folder, serve("--workers", "1"), KEELROOM_PORTS_DIR=str(ports))
    started.unused_ports = iter(range(PORTS))
    yield started
    started.kill()


@pytest.fixture
def port(server):
    """One that no other test has used."""
    number = next(server.unused_ports)
    return ServedPort(server, f"p{number}", 538_000_001 + number)


@pytest.fixture
def page(browser, start_server):
    """Far from the ports' zones. Whatever it shows at any moment is checked by wording.js.

    A test lists the console errors that it expects in `expected_errors`. Chromium logs each refusal as one.

    It asks for `start_server` so as to be closed before those servers are.
    """
    context = browser.new_context(viewport=DESKTOP, timezone_id="Asia/Tokyo", has_touch=True)
    context.add_init_script(path=Path(__file__).with_name("wording.js"))
    page, errors, urls = context.new_page(), [], []
    page.expected_errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda sent: urls.append(sent.url))
    yield page
    context.close()
    assert [error for error in errors if not error.startswith(tuple(page.expected_errors))] == []
    assert [url for url in urls if not url.startswith(("http://127.0.0.1:", "data:", "about:", "blob:"))] == []


@pytest.fixture
def assert_usable(page):
    """Nothing is crowded at any size, and axe-core finds nothing on a phone at night or on a desktop by day."""

    def check():
        if page.evaluate("!window.axe"):
            page.evaluate(Axe().axe_script)
        for size, palette, rules in ((PHONE, "night", AT_NIGHT_ON_A_PHONE), (TABLET, None, None), (DESKTOP, "day", {})):
            page.set_viewport_size(size)
            assert page.evaluate(CROWDED) == [], size
            if palette:
                page.evaluate("(palette) => document.documentElement.dataset.palette = palette", palette)
                assert page.evaluate(VIOLATIONS, rules) == []

    return check
