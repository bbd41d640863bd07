import re

import pytest
from playwright.sync_api import expect

from service.cli.output import down, up

DEPARTURE = "2040-07-04T04:00:00Z"
SHIP = {"type": "lng_carrier", "capacity_m3": 216_000, "loa_m": 315, "beam_m": 50, "draught_m": 12.192, "gm_m": 5.3}


@pytest.fixture
def server(start_server):
    return start_server()


def field(page, label):
    return page.get_by_label(label, exact=True)


def test_a_pilot_types_what_she_knows_and_gets_the_apis_numbers(page, server, assert_usable):
    page.goto(server.url)
    expect(page.locator("#verdict")).to_contain_text("No ship yet")
    assert_usable()
    field(page, "Port").select_option("Świnoujście")
    page.get_by_label("Entering at").fill("2040-07-04T06:00")
    field(page, "Name").fill("<img src=x onerror=alert(1)>")
    field(page, "Capacity, m³").press_sequentially("216 000")
    expect(page.locator("#check-ship-beam_m-hint")).to_have_text(re.compile(r"Estimate: 4\d\.\d to 5\d\.\d\sm"))
    expect(page.locator("#verdict")).to_contain_text("UNKNOWN")
    assert_usable()

    field(page, "Length overall").fill("315")
    field(page, "Beam").fill("50")
    field(page, "Draught").fill("40")
    field(page, "Unit of Draught").select_option("ft")
    field(page, "GM").fill("5,3")
    field(page, "Water level").fill("0,4")
    field(page, "Wind").fill("18 kn")
    field(page, "Wind").press("Enter")
    stated = {"water_level": {"level_m": 0.4}, "wind": {"speed_kn": 18}}
    request = {
        "ship": SHIP,
        "port": "swinoujscie",
        "from": DEPARTURE,
        "to": "2040-07-04T06:00:00Z",
        "departure": DEPARTURE,
    }
    passage = server.call("POST", "/v1/passages/plan", json=request | {"stated": stated}).json()["passage"]
    point = passage["controlling_point"]
    expect(page.locator("#verdict")).to_contain_text(passage["reason"])
    expect(page.locator("#verdict")).to_contain_text("06:00 CEST (04:00 UTC)")
    shown = [down(point["net_ukc_m"]), up(point["allowances"]["list"]["reserve_m"]), down(passage["max_draught_m"])]
    expect(page.locator("#figures dd:not(.hint)")).to_contain_text(
        [f"{metres} m".replace("-", "−") for metres in shown]
    )
    expect(page.locator(".pictures svg")).to_have_count(4)
    expect(page.locator("#section")).to_contain_text("Constant list")
    page.get_by_text("The working").click()
    page.get_by_text(re.compile(r"Warnings \(\d+\)")).click()
    expect(page.locator("#working")).to_contain_text("roemisch")
    assert_usable()

    page.get_by_role("button", name="Save as arrival").click()
    expect(page.locator("#action-note")).to_contain_text("on the board")
    (arrival,) = server.call("GET", "/v1/arrivals").json()["arrivals"]
    assert (arrival["eta"], arrival["ship"]) == (DEPARTURE, SHIP | {"name": "<img src=x onerror=alert(1)>"})

    figures, link = page.locator("#figures").inner_text(), page.url
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#figures")).to_have_text(figures, use_inner_text=True)
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.emulate_media(media="print")
    expect(page.locator("#record")).to_contain_text(re.compile(r"Draught 12\.192 m.*Keelroom \d"), use_inner_text=False)
    expect(page.locator("#record")).to_be_visible()


def test_picking_a_time_updates_the_rest(page, server, assert_usable):
    page.goto(server.url)
    page.get_by_role("button", name="Q-Flex").click()
    page.locator("#windows button.go").last.click()
    expect(page.locator("#verdict h2")).to_have_text("✓ GO")
    expect(page.locator("#verdict")).to_contain_text("made-up sample")
    before = page.locator("#figures").inner_text()
    page.locator("#tide g.no_go rect").nth(1).click(force=True)
    expect(page.locator("#verdict h2")).to_have_text("✕ NO GO")
    assert page.locator("#figures").inner_text() != before
    assert_usable()
    page.get_by_role("button", name="Try the next window").press("Enter")
    expect(page.locator("#verdict h2")).to_have_text("✓ GO")


def test_an_error_stands_beside_its_field_and_leaves_no_verdict(page, server, assert_usable):
    page.expects_refusals = True
    page.goto(server.url)
    page.get_by_role("button", name="Q-Flex").click()
    expect(page.locator("#answer")).to_be_visible()
    for typed, words in (("164", "feet"), ("wide", "must be a number")):
        field(page, "Beam").fill(typed)
        expect(page.locator("#check-ship-beam_m-error")).to_contain_text(words)
        expect(field(page, "Beam")).to_have_value(typed)
        expect(page.locator("#answer")).to_be_hidden()
    expect(field(page, "GM")).to_have_value("5.3")
    assert_usable()
    server.kill()
    field(page, "Beam").fill("50")
    expect(page.locator("#verdict")).to_contain_text("does not answer")


def test_typed_numbers_and_times(page, server):
    page.goto(server.url)
    cases = [
        *(
            ("12,5", "m", 12.5),
            ("12,500", "m", 12.5),
            ("41 ft", "m", 12.4968),
            ("41' 6\"", "m", 12.6492),
            ("−0,3", "m", -0.3),
        ),
        *(
            ("174,000", "m³", 174_000),
            ("174.000", "m³", 174_000),
            ("1 025,5", "kg/m³", 1025.5),
            ("10 kts", "m/s", 5.1444),
        ),
        *(("1,2,3", "m", None), ("12 kn", "m", None), ("1e3", "m", None), ("12 5", "m", None)),
    ]
    script = """async (cases) => {
        const { typedNumber } = await import("/static/shared/typed.js");
        const { fromInput } = await import("/static/shared/times.js");
        const instants = ["2027-03-28T02:30", "2027-10-31T02:30"].map((at) => fromInput(at, "Europe/Warsaw").length);
        return JSON.parse(JSON.stringify([cases.map(([text, unit]) => typedNumber(text, unit)), instants]));
    }"""
    assert page.evaluate(script, [list(case) for case in cases]) == [[value for *_, value in cases], [0, 2]]


def test_the_api_page_works_offline(page, server):
    reply = page.goto(f"{server.url}/docs")
    expect(page.get_by_text("The list reserve Δ7")).to_be_visible()
    assert "script-src 'self';" in reply.headers["content-security-policy"]


def test_a_page_that_is_left_open_follows_a_newer_forecast(page, server):
    def upload(level_m):
        levels = {
            "time": ["2040-07-04T03:00:00Z", "2040-07-04T07:00:00Z", "2040-07-04T11:00:00Z"],
            "level_m": [level_m] * 3,
        }
        server.call("PUT", "/v1/ports/swinoujscie/forecasts/water_level", json=levels)

    upload(0.5)
    page.clock.install()
    ship = "&".join(f"ship.{name}={value}" for name, value in SHIP.items())
    page.goto(f"{server.url}/#port=swinoujscie&departure={DEPARTURE}&{ship}")
    expect(page.locator("#verdict .go")).to_be_visible()
    upload(-2)
    page.clock.fast_forward("01:01")
    expect(page.locator("#verdict .no_go")).to_be_visible()
