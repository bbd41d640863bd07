"""The pages' words. wording.js checks all that any test shows; these tests reach the states that no other does."""

from playwright.sync_api import expect

from ship_models.vocabulary import TERMS
from tests.support.harbour import SHIP
from tests.support.pages import REFUSAL, in_hours, results

MESSAGES = {
    "This is required with draught_fore_m.": "This is required with draught forward.",
    "`gm_m` is low. roll_period_s does not fit.": "GM is low. Roll period does not fit.",
    "Give `ship.depth_m`, or set rules.sounding_m.": "Give moulded depth, or set survey tolerance.",
    "Give legs.1.speed_kn or stated.water_level.": "Give speed or height of tide.",
    "It was `confirm`, and is no_go.": "It was TO CONFIRM, and is NO GO.",
    "Give datum_offset_m (--datum-offset-m).": "Give datum offset.",
    "Give it with the query parameter `tz`.": "Give it with the option “Time zone”.",
    "Give the zone (--tz).": "Give the zone (the option “Time zone”).",
    "Run `keelroom tide fit`.": "Run the command “keelroom tide fit”.",
    "It closes at 2040-07-04T04:00:00Z.": "It closes at Wed 4 Jul 04:00 UTC.",
    "Net UKC is -0.12 m at buoy B-2.": "Net UKC is −0.12 m at buoy B-2.",
    "Squat by roemisch is used.": "Squat by Römisch is used.",
    '"sea_level" in pier_2.csv holds level_m.': '"sea_level" in pier_2.csv holds height of tide.',
}
REFUSED_INPUTS = [
    {"ship.draught_fore_m": 12},
    {"ship.draught_fore_m": 13, "ship.draught_aft_m": 13},
    {"ship.lpp_m": 400},
    {"ship.type": ""},
    {"stated.waves.height_m": 1},
    {"stated.waves.swell_period_s": 9},
    {"stated.wind.gust_m_s": 9},
    {"stated.current.to_deg": 90},
    {"stay_s": -1},
    {"draught_after_m": 90},
    {"constant_list.list_deg": 80},
    {"legs.0.speed_kn": 90},
]
QUESTIONED_INPUTS = [
    {"ship.roll_period_s": 5, "ship.max_draught_m": 11, "draught_after_m": 14, "stay_s": 36_000},
    {"ship.gm_m": 0.2, "stated.wind.speed_m_s": 25, "stated.waves.height_m": 3, "stated.waves.period_s": 20},
]
REFUSED_FILES = [
    "time;level\n03/04/2040 06:00;1\n03/04/2040 07:00;1",
    "time;level (m MLLW)\n2040-07-04T04:00Z;1\n2040-07-04T05:00Z;1",
    "time;level a;level b\n2040-07-04T04:00Z;1;2\n2040-07-04T05:00Z;1;2",
]


def test_names_from_the_code_become_words_and_the_users_own_text_stays(page, server):
    page.goto(server.url)
    assert results(page, "shared/messages", "plain", [[message] for message in MESSAGES]) == list(MESSAGES.values())
    labelled = page.evaluate("async () => Object.keys((await import('/static/shared/words.js')).ALL_PARTICULARS)")
    assert set(TERMS) <= set(labelled)


def test_the_check_of_the_wording_finds_each_kind_of_slip(page):
    page.expected_errors = ["The page shows"]
    page.goto("data:text/html,<p></p>")
    for slip in ("Give stay_s", "She is late", "? CONFIRM", "No doubts", "NaN m"):
        with page.expect_console_message(lambda message, slip=slip: message.text.endswith(slip)):
            page.evaluate("(slip) => { document.querySelector('p').title = slip; }", slip)


def test_refusals_warnings_and_open_questions_on_the_pilots_page(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1)
    for inputs in REFUSED_INPUTS:
        with page.expect_response("**/v1/passages/plan") as answer:
            page.goto(port.link(**inputs))
        assert answer.value.status == 422, inputs
        expect(page.locator("#verdict h2")).to_have_text("No verdict")
    for inputs in QUESTIONED_INPUTS:
        with page.expect_response("**/v1/passages/plan"):
            page.goto(port.link(**inputs))
        expect(page.locator("#answer:not(.outdated) #warnings li").first).to_be_attached()
    page.get_by_text("Calendar: maximum").click()
    expect(page.locator("#calendar-note")).to_contain_text("The calendar cannot be calculated")


def test_alerts_histories_and_refused_files_on_the_board(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1)
    approved = port.expect(name="Approved")
    approval = {"assessment_id": approved["assessment"]["id"], "name": "Anna"}
    port.call("POST", f"/v1/arrivals/{approved['id']}/approval", json=approval)
    change = {"ship": {"draught_m": None, "containment": "type_c"}, "stay_s": 3600, "eta": in_hours(30)}
    port.call("PATCH", f"/v1/arrivals/{approved['id']}", json=change | {"version": approved["version"]})
    port.expect(-13, name="Overdue")
    port.expect(0, name="Deep", mmsi=port.mmsi, draught_m=SHIP["draught_m"] + 1.5)
    port.hear(1000)
    page.goto(port.board_url)
    for code in ("approval_not_met", "eta_long_past", "unsafe_here"):
        expect(page.locator(f"#alert-list [data-code={code}]")).to_be_visible()
    for name in ("Deep", "Approved"):
        page.get_by_role("button", name=name, exact=True).click()
        expect(page.locator(".history")).to_be_visible()
        page.keyboard.press("Escape")

    page.get_by_role("button", name="Upload data").click()
    for text in REFUSED_FILES:
        file = {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("File", exact=True).set_input_files(file)
        page.get_by_role("button", name="Read the file").click()
        expect(page.locator("#upload-form .outcome")).to_contain_text("Nothing was changed")
