"""Takes the manual's pictures of the pages, from the demonstration. `make pictures` runs it."""

import io
import tempfile
from datetime import datetime, timedelta

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import find_chromium, launch
from tests.support.servers import Server, serve
from tests.support.shared import ROOT

# Narrow enough to read in a README, and wide enough for the tables to keep their columns.
PILOT_SIZE, BOARD_SIZE = {"width": 1360, "height": 900}, {"width": 1200, "height": 900}
DENSITY = 1.5
SHOAL = {"start_waypoint": "Middle Ground", "depth_m": 6, "note": "Made up: a sunken barge."}
PAINTED = "async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); }"


def save(page, name, first, last, margin=8):
    """The smallest rectangle round two elements, in 256 colours, which makes the file a third of the size."""
    page.mouse.move(0, 0)
    page.evaluate("() => { document.activeElement.blur(); scrollTo(0, 0); }")
    page.evaluate(PAINTED)
    boxes = [page.locator(selector).first.bounding_box() for selector in (first, last)]
    left, top = (max(min(box[edge] for box in boxes) - margin, 0) for edge in ("x", "y"))
    right, bottom = (max(box[edge] + box[size] for box in boxes) for edge, size in (("x", "width"), ("y", "height")))
    clip = {"x": left, "y": top, "width": right + margin - left, "height": bottom + margin - top}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True))).convert("RGB")
    picture.quantize(method=Image.Quantize.FASTOCTREE).save(ROOT / f"docs/images/{name}.png", optimize=True)


def pilots_page(page, server):
    page.set_viewport_size(PILOT_SIZE)
    page.goto(f"{server.url}/#port=tidewater")
    page.get_by_role("button", name="Q-Flex").click()
    page.locator("#windows button.go").last.click()
    # The first whole hour of the tidal window, so that the ship has a little water to spare.
    departure = page.locator("#check-departure")
    later = datetime.fromisoformat(departure.input_value()) + timedelta(hours=1)
    departure.fill(later.strftime("%Y-%m-%dT%H:00"))
    expect(page.locator("#verdict .go")).to_contain_text(later.strftime("%H:00"))
    page.locator(".waypoints .controlling .opener").click()
    page.locator(".waypoints .opener").last.click()
    save(page, "pilot", ".masthead", ".card:has(> #waypoints)")
    page.get_by_role("button", name="Go to the controlling point").click()
    page.get_by_role("button", name="Zoom out").click()
    save(page, "chart", ".card:has(> #chart)", ".card:has(> #profile)")


def board(page, server):
    page.set_viewport_size(BOARD_SIZE)
    page.goto(f"{server.url}/board#tidewater")
    expect(page.locator(".profile > svg, .levels > svg")).to_have_count(2)
    page.get_by_role("heading", level=1).click()
    save(page, "board", ".masthead", ".waters .chart")

    for alert in server.call("GET", "/v1/ports/tidewater/board").json()["alerts"]:
        server.call("POST", f"/v1/alerts/{alert['id']}/acknowledgement", json={"name": "VTS"}).raise_for_status()
    server.call("POST", "/v1/ports/tidewater/restrictions", json=SHOAL).raise_for_status()
    expect(page.locator("#alert-list")).to_contain_text("Demo Petrel")
    save(page, "alert", "#alerts", ".arrivals tbody tr:has-text('Demo Petrel')")


def main():
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(folder, serve("--demo", "--workers", "1"), wait=False)
        try:
            server.wait()
            page = launch(playwright, find_chromium()).new_page(device_scale_factor=DENSITY, locale="en-GB")
            pilots_page(page, server)
            board(page, server)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
