"""The pilot's page for a ship on the board, and the chart that both pages share."""

import itertools
import re

import pytest
from playwright.sync_api import expect

from tests.support.pages import REFUSAL
from tests.support.releases import FIRST, SECOND, restore
from tests.support.servers import serve
from tests.support.ships import HOUR

# The share of the canvas's painted pixels round a point that are red, as no-go water is by day.
RED_SHARE = """([x, y]) => {
    const { data } = document.querySelector(".sea canvas").getContext("2d").getImageData(x - 3, y - 3, 6, 6);
    const pixels = Array.from({ length: 36 }, (_, n) => data.slice(4 * n, 4 * n + 4)).filter((pixel) => pixel[3] > 200);
    return pixels.length ? pixels.filter(([red, , blue]) => red > blue + 15).length / pixels.length : -1;
}"""


def open_plan(page, port, arrival):
    page.goto(f"{port.server.url}/#arrival={arrival['id']}")
    expect(page.locator("#verdict")).to_contain_text("Current plan")


def waypoints(page):
    """Where they are on the chart, once it has been painted."""
    return page.evaluate("""async () => {
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        const circles = [...document.querySelectorAll(".sea .waypoint")];
        return circles.map(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value]);
    }""")


def leg_pixels(page):
    sea, buoy, _ = waypoints(page)
    return sea[1] - buoy[1]


def test_a_pilot_approves_tries_a_change_amends_and_reads_the_history(page, port, assert_usable):
    port.level(1)
    call = {"constant_list": {"reserve_m": 0.07}, "legs": [{}, {"speed_m_s": 3, "tugs": [{"pull_t": 60}]}]}
    arrival = port.expect(call=call)
    open_plan(page, port, arrival)
    page.get_by_label("Pilot's name").fill("<b>A. Pilot</b>")
    page.get_by_role("button", name="Approve this plan").click()
    expect(page.locator("#approved")).to_contain_text("Approved by <b>A. Pilot</b>")
    expect(page.get_by_role("button", name="Approve this plan")).to_be_hidden()

    page.get_by_label("Draught", exact=True).fill("13")
    expect(page.locator("#verdict h2")).to_have_text("✕ NO GOTrial, not saved")
    expect(page.locator("#approval")).to_be_hidden()
    expect(page.locator(".parts").first).to_contain_text("Constant list 0.07 m")
    page.get_by_role("button", name="Back to the current plan").click()
    expect(page.locator("#verdict .go")).to_be_visible()
    assert port.arrivals()[0]["version"] == arrival["version"]

    page.get_by_label("Draught", exact=True).fill("13")
    page.get_by_role("button", name="Amend the arrival").click()
    expect(page.locator("#approved")).to_contain_text("no longer holds")
    (amended,) = port.arrivals()
    assert (amended["ship"], {key: amended[key] for key in call}) == (arrival["ship"] | {"draught_m": 13}, call)
    page.get_by_text("History", exact=True).click()
    latest = page.locator(".history > li").first
    for words in ("Draught: 12 m → 13 m", "Verdict: ✓ GO → ✕ NO GO", "What changed:"):
        expect(latest).to_contain_text(words)
    expect(page.locator(".history > li").last).to_contain_text("Approved by")
    assert_usable()


def test_only_the_assessment_that_was_seen_can_be_approved(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1.5)
    open_plan(page, port, port.expect())
    page.get_by_label("Pilot's name").fill("A. Pilot")
    port.level(1.1)
    page.get_by_role("button", name="Approve this plan").click()
    expect(page.locator("#approval-error")).to_contain_text("was not approved")
    expect(page.locator(".waypoints .point").first).to_contain_text("1.10")
    assert "approval" not in port.arrivals()[0]


def test_a_ship_outside_the_channel_shows_its_state_and_its_open_question(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1)
    arrival = port.expect(0, mmsi=port.mmsi)
    # Less than 500 m apart, or the second position would be dropped as a jump.
    port.hear(1000, aside_m=120)
    port.hear(1050, aside_m=600)
    page.goto(f"{port.server.url}/#arrival={arrival['id']}")
    expect(page.locator("#verdict h2")).to_have_text(re.compile("– UNKNOWN.*Outside the channel"))
    expect(page.locator('#result .doubts [data-code="off_fairway"]').first).to_be_visible()


def test_the_slider_opens_the_water_with_the_tide_and_the_chart_is_to_scale(page, port):
    port.level(lambda after_s: min(-1.5 + after_s / HOUR / 2, 2))
    open_plan(page, port, port.expect(1))
    expect(page.locator("#chart")).to_contain_text("No survey")
    page.get_by_role("button", name="Zoom in").click()
    _, buoy, _ = waypoints(page)
    on_the_bar, in_deep_water = [buoy[0], buoy[1] + 40], [buoy[0], buoy[1] - 40]
    assert (page.evaluate(RED_SHARE, on_the_bar), page.evaluate(RED_SHARE, in_deep_water)) == (1, 0)
    page.get_by_role("slider").press("End")
    expect(page.locator("#profile")).to_contain_text("Depth needed")
    waypoints(page)
    assert page.evaluate(RED_SHARE, on_the_bar) == 0
    page.get_by_role("button", name="As the ship passes").click()

    # A leg of 0.05° of latitude is 3.0 NM, and the ship's 300 m are 0.162 NM.
    page.get_by_role("button", name="Go to the controlling point").click()
    mile = leg_pixels(page) / 3.0
    length = float(page.locator(".scale-name").text_content().removesuffix(" NM"))
    sizes = {
        name: page.locator(name).evaluate(
            "(shape) => { const { width, height } = shape.getBBox(); return [width, height] }"
        )
        for name in (".scale-bar", ".vessel")
    }
    assert sizes[".scale-bar"][0] == pytest.approx(length * mile, rel=0.01)
    assert sizes[".vessel"] == pytest.approx([48 / 1852 * mile, 300 / 1852 * mile], rel=0.02)


def test_the_chart_pans_and_zooms_by_mouse_keys_and_touch(page, port):
    port.level(1)
    open_plan(page, port, port.expect())
    expect(page.locator(".sea .waypoint")).to_have_count(3)
    page.locator(".sea").scroll_into_view_if_needed()
    frame, (start, *_), leg = page.locator(".sea").bounding_box(), waypoints(page), leg_pixels(page)
    x, y = frame["x"] + 150, frame["y"] + 150
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y + 20)
    page.mouse.up()
    assert waypoints(page)[0] == pytest.approx([start[0] + 30, start[1] + 20], abs=0.5)
    page.keyboard.press("+")
    assert leg_pixels(page) == pytest.approx(2 * leg, rel=0.01)

    screen = page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": x + side * spread, "y": y, "id": n} for n, side in enumerate((-1, 1)) if spread]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert leg_pixels(page) == pytest.approx(6 * leg, rel=0.01)
    page.get_by_role("button", name="Show the whole route").click()
    assert waypoints(page)[0] == pytest.approx(start)


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=["first", "second"])
def test_records_of_an_earlier_release_open_as_plans(page, start_server, tmp_path, release):
    # A record keeps the words of the release that made it.
    page.expected_errors = ["The page shows a word that the trade does not use"]
    url = f"sqlite:///{tmp_path}/old.db"
    said = restore(release, url)
    server = start_server(serve("--workers", "1"), KEELROOM_DATABASE_URL=url)
    server.http.headers["Authorization"] = f"Bearer {said['keys']['operator']}"
    page.set_extra_http_headers({"Authorization": server.http.headers["Authorization"]})
    plans = 0
    for number in itertools.count(1, 3):
        if not (record := server.call("GET", f"/v1/assessments/{number}")).ok:
            break
        page.goto(f"{server.url}/#assessment={number}")
        if passage := record.json()["result"].get("passage"):
            plans += 1
            expect(page.locator("#verdict h2")).to_have_text(f"PAST ASSESSMENTAssessment {number}")
            expect(page.locator("#verdict")).to_contain_text(passage["reason"].split()[0])
        else:
            expect(page.locator("#verdict")).to_contain_text("No passage plan could be made")
    assert plans
