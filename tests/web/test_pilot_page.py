"""The pilot's page, for a ship that is not on the board."""

import re
import time

import pytest
from playwright.sync_api import expect

from service.cli.output import down, up
from tests.support.harbour import SHIP
from tests.support.pages import REFUSAL, ServedPort, in_hours, results
from tests.support.ships import HOUR, series

DEPARTURE = "2040-07-04T04:00:00Z"
NAME = "<img src=x onerror=alert(1)>"


def field(page, label):
    return page.get_by_label(label, exact=True)


def printed_pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def test_a_pilot_types_the_whole_call_and_gets_the_apis_numbers(page, port, assert_usable):
    page.goto(port.server.url)
    expect(page.locator("#verdict")).to_contain_text("No ship yet")
    field(page, "Port").select_option(port.id)
    page.get_by_label("Entering the channel at").fill("2040-07-04T06:00")
    field(page, "Name").fill(NAME)
    field(page, "Capacity, m³").fill("216 000")
    expect(page.locator("#check-ship-beam_m-hint")).to_have_text(re.compile(r"Estimate: 4\d\.\d to 5\d\.\d\sm"))
    expect(page.locator("#verdict")).to_contain_text("UNKNOWN")

    page.get_by_text("Speeds, tugs").click()
    field(page, "Unit of Draught").select_option("ft")
    typed = {
        "Length overall": "315",
        "Beam": "50",
        "Draught": "40",
        "GM": "5,3",
        "Height of tide": "1,6",
        "Wind": "18 kn",
    }
    typed |= {"Wave height": "0.5", "Peak period, s": "5", "Swell height": "0.3", "Swell period, s": "9"}
    typed |= {"Speed, kn, Sea – Buoy": "6", "Tugs, Buoy – Berth": "2x70 + 50 at 60", "Known list, °": "0.2"}
    for label, text in (typed | {"Stay alongside, h": "1.5", "Draught on leaving": "9.5"}).items():
        field(page, label).fill(text)
    field(page, "Wind").press("Enter")
    ship = {"type": "lng_carrier", "name": NAME, "capacity_m3": 216_000, "loa_m": 315, "beam_m": 50, "gm_m": 5.3}
    call = {
        "ship": ship | {"draught_m": 12.192},
        "port": port.id,
        "legs": [{"speed_kn": 6}, {"tugs": [{"pull_t": 70}, {"pull_t": 70}, {"pull_t": 50, "angle_deg": 60}]}],
        "constant_list": {"list_deg": 0.2},
        "stay_s": 5400,
        "draught_after_m": 9.5,
    }
    waves = {"height_m": 0.5, "period_s": 5, "swell_height_m": 0.3, "swell_period_s": 9}
    stated = {"water_level": {"level_m": 1.6}, "wind": {"speed_kn": 18}, "waves": waves}
    request = call | {"from": DEPARTURE, "to": "2040-07-04T06:00:00Z", "departure": DEPARTURE, "stated": stated}
    passage = port.call("POST", "/v1/passages/plan", json=request)["passage"]
    expect(page.locator("#verdict")).to_contain_text(f"{NAME}. Port <i>{port.id}</i>, Sea to Berth")
    expect(page.locator("#verdict")).to_contain_text("06:00 CEST (04:00 UTC)")
    expect(page.locator("#figures")).to_contain_text(f"{down(passage['max_draught_m'])} m")

    # 3.0 NM at 6 kn and 3.0 NM at 8 kn take 52 minutes.
    berth, row = passage["points"][-1], page.locator(".waypoints .point").last
    reserves = [up(berth["allowances"][name]["reserve_m"]) for name in ("list", "squat", "waves")]
    expect(row.locator("td")).to_contain_text(
        ["6.0", "06:52", "8.0", "16.00", "1.60", *reserves, down(berth["net_ukc_m"])]
    )
    parts = page.locator(".waypoints .parts").last
    expect(parts).to_be_hidden()
    row.get_by_role("button").tap()
    expect(parts).to_be_visible()
    expect(parts.locator("strong")).to_have_text([f"{up(metres)} m" for metres in berth["list_parts_m"].values()])
    expect(page.locator("#timing")).to_contain_text("Buoy at 06:30 CEST")
    expect(page.locator("#timing")).to_contain_text(f": {down(passage['berth']['least_net_ukc_m'])} m.")
    expect(page.locator("#timing")).to_contain_text(re.compile(r"Next departure.*From Wed 4 Jul 08:2[23]"))
    page.get_by_text("Details of the calculation").click()
    expect(page.locator("#working")).to_contain_text("Römisch")
    assert_usable()

    waypoints, link = page.locator(".waypoints .point").all_text_contents(), page.url
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator(".waypoints .point")).to_have_text(waypoints)
    page.get_by_role("button", name="Save as arrival").click()
    expect(page.locator("#action-note")).to_contain_text("not the conditions that you entered")
    (arrival,) = port.arrivals()
    assert {key: arrival[key] for key in (*call, "eta")} == call | {"eta": DEPARTURE}


@pytest.mark.parametrize("waypoints", [14, 40])
def test_it_prints_on_two_pages_with_room_for_both_signatures(page, server, waypoints):
    page.goto(ServedPort(server, f"long-{waypoints}").link(**{"stated.water_level.level_m": 0}))
    expect(page.locator(".waypoints .point").nth(waypoints - 1)).to_be_visible()
    assert printed_pages(page) <= 2
    page.emulate_media(media="print")
    for who in ("Master", "Pilot"):
        expect(page.locator(".signatures").get_by_role("heading", name=who)).to_be_visible()
    expect(page.locator("#record")).to_contain_text("Draught: 12 m")
    expect(page.locator("#stamp")).to_be_visible()
    expect(page.locator("#check")).to_be_hidden()


def test_the_signed_sheet_has_the_weather_the_ship_and_the_cause_of_each_verdict(page, server, assert_usable):
    port = ServedPort(server, "ruled-too")
    port.level(0)
    wind = series(60, HOUR, time.time() // 60 * 60 - HOUR, speed_kn=32, from_deg=0)
    port.call("PUT", f"/v1/ports/{port.id}/forecasts/wind", json=wind, params={"issued": in_hours(-3)})
    ship = {name: value for name, value in SHIP.items() if name != "beam_m"}
    page.goto(port.link(ship, **{"legs.1.tugs": "2x70"}))
    rows = page.locator(".conditions tbody tr")
    expect(rows.first).to_have_text(re.compile(r"Wind32\skn from\s000°Max\. 33\skn✓ GOForecast.*\(3 h ago\)"))
    expect(rows.last).to_have_text(re.compile(r"Beam.*Max\. 49\.00\sm\? TO CONFIRMWorst case of an estimate"))
    cause = page.locator("#doubts li p").first.text_content().strip(" .")
    assert "49" in cause
    for part in ("#verdict", "#waypoints", "#timing", "#windows"):
        expect(page.locator(part)).to_contain_text(cause)
    expect(page.locator(".waypoints thead")).to_contain_text("Tide error")
    assert_usable()

    page.emulate_media(media="print")
    sheet = " ".join(page.locator("#result").inner_text().split())
    # The outer leg needs 20 % of the draught of 12 m.
    for words in (
        "Length overall 300 m",
        "Draught 12.00 m",
        "water allowance 2.40 m",
        "Buoy to Berth: 2 × 70 t",
        "Wind 32",
    ):
        assert words in sheet
    assert re.search(r"Beam ≈ \S+ m \(estimated", sheet)
    assert not re.search(r"\bNow\b", sheet)
    assert printed_pages(page) <= 2


def test_the_calendar_uses_the_wind_that_is_typed(page, server):
    port = ServedPort(server, "tidal")
    wind = series(60, HOUR, time.time() // 60 * 60 - HOUR, speed_kn=10, from_deg=0)
    port.call("PUT", f"/v1/ports/{port.id}/forecasts/wind", json=wind)
    page.goto(port.link())
    page.get_by_text("Calendar: maximum").click()
    expect(page.locator("#calendar-tide")).to_contain_text("UNKNOWN")
    page.get_by_role("button", name="Enter the weather").click()
    page.keyboard.type("15 kn")
    expect(page.locator("#calendar-tide")).not_to_contain_text("UNKNOWN")
    expect(page.locator("#calendar-picture .go").first).to_be_visible()


def test_picking_a_time_or_a_tide_updates_the_rest(page, server, assert_usable):
    page.goto(f"{server.url}/#port=tidewater")
    expect(page.locator("#verdict h2")).to_have_text("No ship yet")
    page.get_by_role("button", name="Q-Flex").click()
    page.locator("#windows button.go").last.click()
    expect(page.locator("#verdict h2")).to_have_text("✓ GO")
    expect(page.locator('#verdict [data-code="sample_forecast"]').first).to_be_visible()
    page.locator("#tide g.no_go rect.period").nth(1).click(force=True)
    expect(page.locator("#verdict h2")).to_have_text("✕ NO GO")
    page.get_by_role("button", name="Try the next tidal window").press("Enter")
    expect(page.locator("#verdict h2")).to_have_text("✓ GO")

    page.get_by_text("Calendar: maximum").click()
    tides = page.locator("#calendar-picture circle")
    expect(tides.first).to_be_visible()
    expect(page.locator("#calendar-note")).to_contain_text("tide")
    assert 57 <= tides.count() <= 59  # 30 days, with 12.42 hours from one to the next
    tides.nth(40).click(force=True)
    high_water = page.locator("#calendar-table tbody tr").nth(40).locator("td").first.text_content()
    expect(page.locator("#calendar-tide")).to_contain_text(f"High water {high_water}")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as CSV").click()
    assert len(download.value.path().read_text().splitlines()) > tides.count()
    assert_usable()
    page.get_by_role("button", name="Plan a passage on this tide").click()
    expect(page.locator("#verdict")).to_contain_text(re.compile(r" ".join(high_water.split()[:3])))


def test_a_speed_plan_opens_a_closed_departure_and_an_outward_one_runs_backwards(page, port):
    port.level(0.4)
    page.goto(port.link(draught_after_m=10))
    expect(page.locator("#verdict .no_go")).to_be_visible()
    page.get_by_role("button", name="Use these speeds").click()
    expect(page.locator("#verdict .go")).to_be_visible()
    assert 4 <= float(field(page, "Speed, kn, Sea – Buoy").input_value()) < 8
    field(page, "Direction").select_option("Outward")
    expect(page.locator(".waypoints th[scope=row]:not(.between)")).to_contain_text(["Berth", "Buoy", "Sea"])
    expect(page.get_by_label("Leaving the berth at")).to_be_visible()
    expect(field(page, "Stay alongside, h")).to_be_hidden()


def test_an_open_question_says_what_settles_it_and_no_window_starts_in_the_past(page, port):
    port.level(3, issued=in_hours(-240))
    page.goto(port.link())
    expect(page.locator("#verdict h2")).to_have_text("? TO CONFIRM")
    request = {"ship": SHIP, "port": port.id, "from": in_hours(2), "to": in_hours(3)}
    (doubt,) = port.call("POST", "/v1/passages/plan", json=request)["passage"]["doubts"]
    question = page.locator(f"#doubts [data-code={doubt['code']}]").first
    expect(question).to_contain_text("Best possible verdict: ? TO CONFIRM")
    expect(question).to_contain_text(doubt["message"].split()[-1])
    expect(page.locator("#figures dd:not(.hint)").last).to_have_text("10.0 kn")
    expect(page.locator("#windows button").first).to_contain_text("CONFIRM Now to")


def test_a_go_on_an_estimated_gm_says_what_the_worst_case_leaves(page, port):
    port.level(2)
    ship = {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 216_000, "draught_m": 11}
    with page.expect_response("**/v1/passages/plan") as planned:
        page.goto(port.link(ship, **{"stated.wind.speed_m_s": 10}))
    passage = planned.value.json()["passage"]
    expect(page.locator("#worst-case")).to_contain_text(
        f"{down(passage['margin_low_m'])} m to spare {passage['margin_low_place']}"
    )
    expect(page.locator("#figures")).to_contain_text("may be more once the master gives GM")
    expect(page.locator("#figures")).to_contain_text("the controlling point only")


def test_no_metres_rest_on_a_gm_that_may_be_none(page, port):
    page.expected_errors = [REFUSAL]
    port.level(0)
    ship = {"type": "lpg_carrier", "capacity_m3": 5000, "draught_m": 6}
    page.goto(port.link(ship, **{"stated.wind.speed_m_s": 25}))
    figures = page.locator("#figures dd:not(.hint)")
    expect(figures).to_contain_text(["GM is needed"] * 2)
    expect(page.locator(".waypoints .point").first.locator("abbr")).to_have_count(3)
    expect(page.locator("#section")).to_contain_text("GM is needed")
    expect(page.locator("#result")).not_to_contain_text(re.compile(r"could gain|Least net UKC −?\d"))
    field(page, "GM").fill("1.5")
    expect(figures.first).to_have_text(re.compile(r"\d\.\d\d m"))
    field(page, "GM").fill("-0.2")
    expect(page.locator("#verdict .no_go")).to_be_visible()


def test_an_error_stands_beside_its_field_and_leaves_no_verdict(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1)
    page.goto(port.link(**{"legs.1.tugs": "70"}))
    for label, typed, words in (
        ("Beam", "164", "feet"),
        ("Beam", "wide", "must be a number"),
        ("Tugs, Buoy – Berth", "70,70", "each tug's pull"),
        ("Tugs, Buoy – Berth", "7000", "1,?000"),
    ):
        expect(page.locator("#answer")).to_be_visible()
        before = field(page, label).input_value()
        field(page, label).fill(typed)
        expect(field(page, label)).to_have_accessible_description(re.compile(words))
        expect(page.locator("#answer")).to_be_hidden()
        expect(field(page, label)).to_have_value(typed)
        field(page, label).fill(before)


def test_a_page_that_is_left_open_follows_the_gauge_and_keeps_its_last_plan_without_the_server(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1)
    page.clock.install()
    page.goto(port.link())
    expect(page.locator("#verdict .go")).to_be_visible()
    readings = series(0.9, 360, time.time() // 1 - 0.9 * HOUR, level_m=-0.5)
    port.call("PUT", f"/v1/ports/{port.id}/observations/water_level", json=readings)
    page.clock.fast_forward("01:01")
    expect(page.locator("#verdict .no_go")).to_be_visible()
    expect(page.locator("#tide .residual")).to_contain_text("Residual −1.50 m")
    expect(page.locator("#tide .legend")).to_contain_text(
        re.compile("Tide gauge.*Corrected forecast.*Lower bound.*as issued")
    )

    page.context.set_offline(True)
    page.clock.fast_forward("01:01")
    expect(page.locator("#verdict")).to_contain_text(re.compile("NOT LIVE.*the verdict was NO GO.*does not answer"))
    page.clock.fast_forward("10:00")
    expect(page.locator("#verdict h2")).to_contain_text("11 min old")
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator(".waypoints .point").first).to_be_visible()
    expect(page.locator("#verdict .no_go, #save:visible, #windows:visible")).to_have_count(0)
    assert page.locator(".outcome").first.evaluate("(cell) => getComputedStyle(cell, '::before').content") == '"was "'

    # The last plan is not shown for inputs that it was not made for.
    field(page, "Draught").fill("11")
    expect(page.locator("#answer")).to_be_hidden()
    field(page, "Draught").fill("12")
    expect(page.locator("#verdict")).to_contain_text("NOT LIVE")
    page.context.set_offline(False)
    page.clock.fast_forward("01:01")
    expect(page.locator("#verdict .no_go")).to_be_visible()


def test_typed_numbers_tugs_times_and_places(page, server):
    page.goto(server.url)

    numbers = {
        ("12,5", "m"): 12.5,
        ("12,500", "m"): 12.5,
        ("41 ft", "m"): 12.4968,
        ("41' 6\"", "m"): 12.6492,
        ("−0,3", "m"): -0.3,
        ("174,000", "m³"): 174_000,
        ("174.000", "m³"): 174_000,
        ("1 025,5", "kg/m³"): 1025.5,
        ("10 kts", "m/s"): 5.1444,
        **dict.fromkeys((text, "m") for text in ("1,2,3", "12 kn", "1e3", "12 5")),
    }
    assert results(page, "forms/typed", "typedNumber", numbers) == list(numbers.values())
    tugs = {("none",): [], ("60, 62,5 t",): [{"pull_t": 60}, {"pull_t": 62.5}], ("2 70",): None, ("70 +",): None}
    assert results(page, "forms/typed", "typedTugs", tugs) == list(tugs.values())
    skipped_and_repeated = [(at, "Europe/Warsaw") for at in ("2027-03-28T02:30", "2027-10-31T02:30")]
    assert [len(found) for found in results(page, "shared/times", "fromInput", skipped_and_repeated)] == [0, 2]
    route = [{"name": "A", "distance_m": 0}, {"name": "B", "distance_m": 5556}]
    places = results(page, "shared/passage", "placeAt", [(metres, route) for metres in (0, 3, 926, 3704)])
    assert places == ["A", "just past A", "0.5\xa0NM past A", "1.0\xa0NM before B"]


def test_the_api_page_works_offline(page, server):
    reply = page.goto(f"{server.url}/docs")
    expect(page.get_by_text("The list reserve Δ7")).to_be_visible()
    assert "script-src 'self';" in reply.headers["content-security-policy"]
