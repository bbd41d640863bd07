"""The traffic board."""

import re
import time

from playwright.sync_api import expect

from service.cli.output import down
from tests.support.pages import REFUSAL, ServedPort, in_hours
from tests.support.servers import serve, wait_until
from tests.support.ships import HOUR, iso, series

NAME = "<b>Bold</b> & <script>alert(1)</script>"
COUNT_TONES = """
    window.tones = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (...times) { window.tones += 1; start.apply(this, times); };
"""


def read_file(page, heading, value, hours=range(-1, 60), **choices):
    rows = "\n".join(f"{iso(time.time() // 60 * 60 + hour * HOUR)};{value}" for hour in hours)
    page.get_by_role("button", name="Upload data").click()
    dialog = page.get_by_role("dialog")
    for label, choice in choices.items():
        dialog.get_by_label(label.replace("_", " "), exact=True).select_option(choice)
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": f"time;{heading}\n{rows}".encode()}
    dialog.get_by_label("File", exact=True).set_input_files(file)
    dialog.get_by_role("button", name="Read the file").click()
    return dialog


def store(dialog):
    dialog.get_by_role("button", name="Store").click()
    expect(dialog.locator(".outcome")).to_contain_text("Stored")
    dialog.get_by_role("button", name="Close").click()


def test_an_operator_adds_amends_and_cancels_an_arrival(page, port, assert_usable):
    page.expected_errors = [REFUSAL]
    port.level(-0.5)
    page.goto(port.board_url)
    expect(page.get_by_text("No ship is expected.")).to_be_visible()
    page.get_by_role("button", name="Add arrival").click()
    dialog = page.get_by_role("dialog")
    for label, typed in {"Name": NAME, "Length overall": "290", "Beam": "46", "Draught": "120", "GM": "4"}.items():
        dialog.get_by_label(label, exact=True).fill(typed)
    dialog.get_by_role("button", name="Save").click()
    expect(page.locator("#arrival-form-ship-draught_m-error")).to_contain_text("120")
    assert_usable()
    dialog.get_by_label("Draught", exact=True).fill("12,0")
    dialog.get_by_role("button", name="Save").click()
    row = page.locator(".arrivals tbody tr")
    expect(row.locator(".name")).to_have_text(NAME)
    expect(row.locator(".badge")).to_have_text("✕ NO GO")
    expect(row).to_contain_text(f"{down(port.arrivals()[0]['assessment']['least_net_ukc_m'])} m".replace("-", "−"))

    row.locator(".name").press("Enter")
    with page.expect_download() as download:
        page.get_by_role("link", name="S-129 file").click()
    assert b"UnderKeelClearanceNonNavigableArea" in download.value.path().read_bytes()
    with page.expect_download() as download:
        page.get_by_role("link", name="RTZ route").click()
    assert b"<waypoints>" in download.value.path().read_bytes()
    page.get_by_role("button", name="Amend").click()
    dialog.get_by_label("Draught", exact=True).fill("10")
    dialog.get_by_label("Direction").select_option("Outward")
    page.get_by_role("button", name="Save").click()
    expect(row.locator(".badge")).to_have_text("✓ GO")
    expect(row).to_contain_text("Outward")

    row.click()
    expect(dialog.locator(".history > li").first).to_contain_text("Draught: 12 m → 10 m")
    assert_usable()
    page.on("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Cancel arrival").click()
    expect(row).to_have_count(0)


def test_a_closed_arrival_is_found_and_its_record_opens_as_the_plan_that_it_was(page, port, assert_usable):
    port.level(1)
    gone, other = port.expect(name=NAME), port.expect(3, name="Other")
    approval = {"assessment_id": gone["assessment"]["id"], "name": "Anna"}
    port.call("POST", f"/v1/arrivals/{gone['id']}/approval", json=approval)
    port.level(-0.5)
    for each, status in ((gone, "closed"), (other, "cancelled")):
        port.call("PATCH", f"/v1/arrivals/{each['id']}", json={"version": each["version"], "status": status})
    page.goto(port.board_url)
    page.get_by_role("button", name="Past arrivals").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.locator("summary")).to_contain_text(["Other Cancelled", f"{NAME} Completed"])
    dialog.get_by_label("ETA from").fill(in_hours(72)[:10])
    dialog.get_by_role("button", name="Search").click()
    expect(dialog).to_contain_text("Arrivals found: 0.")
    dialog.get_by_label("ETA from").fill(in_hours(-48)[:10])
    dialog.get_by_label("Ship's name").fill("bold")
    dialog.get_by_role("button", name="Search").click()
    expect(dialog).to_contain_text("Arrivals found: 1.")
    dialog.locator("summary").click()
    expect(dialog.locator(".history")).to_be_visible()
    assert_usable()

    dialog.get_by_role("link", name=f"Passage plan {approval['assessment_id']}").click()
    expect(page.locator("#verdict")).to_contain_text(
        re.compile("PAST ASSESSMENT.*the verdict was GO.*Approved by Anna")
    )
    expect(page.locator(".waypoints .point").first.locator("td")).to_contain_text(["12.80", "1.00"])
    expect(page.locator("#verdict .go, #check:visible, #save:visible, #approval:visible")).to_have_count(0)
    assert_usable()


def test_the_row_and_the_chart_show_the_same_least_net_ukc(page, server):
    port = ServedPort(server, "ruled")
    port.level(0)
    arrival = port.expect(name="Two places")
    passage = port.call("GET", f"/v1/arrivals/{arrival['id']}/plan")["passage"]
    least = f"{down(passage['least_net_ukc_m'])} m"
    assert passage["controlling_point"]["net_ukc_m"] > passage["least_net_ukc_m"] + 0.1
    page.goto(port.board_url)
    expect(page.locator('td[data-label="Least net UKC"]')).to_have_text(least)
    for picture in ("#ports .sea", ".profile"):
        expect(page.locator(picture)).to_contain_text(f"Least net UKC {least}")
    expect(page.locator("#ports .sea")).to_contain_text("Controlling point")


def test_an_upload_shows_what_was_understood_before_anything_is_stored(page, port, assert_usable):
    page.expected_errors = [REFUSAL]
    port.level(1)
    port.expect()
    page.goto(port.board_url)
    badge = page.locator(".arrivals .badge")
    dialog = read_file(page, "level", "oops")
    expect(dialog.locator("form")).to_contain_text("Nothing was changed")
    dialog.get_by_role("button", name="Close").click()

    read_file(page, "level (cm)", -50)
    expect(dialog.locator("#understood")).to_contain_text(re.compile(r'"level \(cm\)".*\bcm\b'))
    this_file, in_force = (dialog.locator(f"polyline.{kind}").bounding_box() for kind in ("level", "expected"))
    assert this_file["y"] > in_force["y"] + 50
    assert port.arrivals()[0]["verdict"] == "go"
    assert_usable()
    dialog.get_by_label("The file contains").select_option("Measurements")
    expect(dialog.get_by_role("button", name="Store")).to_have_count(0)
    dialog.get_by_label("The file contains").select_option("A forecast")
    dialog.get_by_role("button", name="Read the file").click()
    store(dialog)
    expect(badge).to_have_text("✕ NO GO")

    choices = {"Kind": "Visibility", "The_file_contains": "Measurements", "Station": "buoy"}
    store(read_file(page, "visibility (km)", 5, (-1, 0), **choices))
    expect(page.locator(".sources")).to_contain_text("Visibility readings buoy")
    stored = port.call("GET", f"/v1/ports/{port.id}/observations/visibility", params={"station": "buoy"})
    assert stored["visibility_m"] == [5000, 5000]


def test_a_restriction_is_previewed_takes_effect_at_once_and_can_be_lifted(page, port, assert_usable):
    port.level(1)
    port.expect()
    page.goto(port.board_url)
    page.get_by_role("button", name="Post restriction").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Depth", exact=True).fill("1.25")
    dialog.get_by_role("button", name="Preview").dblclick()
    expect(dialog).to_contain_text("The restriction covers the whole route. This is 11.55 m less than")
    expect(dialog.locator(".previewed li")).to_have_text(re.compile("Example.*✓ GO → ✕ NO GO"))
    expect(dialog.locator(".sea")).to_contain_text("Depth 1.25 m (not posted)")
    expect(dialog.locator(".restriction polygon").first).to_be_visible()
    assert_usable()
    assert port.call("GET", f"/v1/ports/{port.id}/restrictions")["restrictions"] == []

    dialog.get_by_label("From", exact=True).select_option(label="A distance…")
    for label, typed in {"From distance, NM": "3,5", "Depth": "11", "Note": NAME}.items():
        dialog.get_by_label(label, exact=True).fill(typed)
    dialog.get_by_role("button", name="Preview").click()
    expect(dialog).to_contain_text("This is 5.00 m less than")
    dialog.get_by_role("button", name="Post").click()
    expect(page.locator(".restriction-note")).to_contain_text(
        f"11.00 m: 0.5 NM past Buoy to Berth, until it is lifted. {NAME}"
    )
    expect(page.locator(".arrivals .badge")).to_have_text("✕ NO GO")
    expect(page.locator("#ports .sea .restriction")).to_have_count(1)
    assert port.call("GET", f"/v1/ports/{port.id}/restrictions")["restrictions"][0]["start_m"] == 3.5 * 1852
    page.on("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Lift").click()
    expect(page.locator(".arrivals .badge")).to_have_text("✓ GO")


def test_the_verdict_is_the_services_and_none_is_shown_without_it(page, port):
    page.expected_errors = [REFUSAL]
    port.level(1, issued=in_hours(-240))
    port.expect()
    page.goto(port.board_url)
    badge = page.locator(".arrivals .badge")
    expect(page.get_by_text("OUT OF DATE: Height of tide")).to_be_visible()
    expect(badge).to_have_text("? TO CONFIRM")
    page.locator(".arrivals .name").click()
    question = page.locator('#details [data-code="forecast_stale"] p').first.evaluate("(p) => p.firstChild.data")
    expect(page.locator(".arrivals .ship").last).to_contain_text(question)
    expect(page.locator("#details .window").first).to_contain_text(question.split(". ")[0])
    port.level(1)
    expect(badge).to_have_text("✓ GO")
    expect(page.locator(".profile svg").first).to_be_visible()

    expect(page.locator(".history .go")).to_be_visible()
    expect(page.locator(".history")).to_contain_text(f"No longer an open question: {question.split('. ')[0]}")
    page.context.set_offline(True)
    expect(page.locator("#lost")).to_contain_text("NO DATA")
    expect(page.locator(".go, .profile svg, .controlling-point")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(page.locator(".arrivals .name")).to_be_focused()
    page.context.set_offline(False)
    expect(badge).to_have_text("✓ GO")


def test_an_alert_stays_and_sounds_until_it_is_acknowledged(page, port):
    port.level(1)
    port.expect(1, name="Fine")
    port.expect(2, name="Deep", draught_m=13.5)
    fast = port.expect(0, name="Fast", mmsi=port.mmsi)
    port.hear(926, kn=14)
    page.add_init_script(COUNT_TONES)
    page.goto(port.board_url)
    rows = page.locator(".arrivals tbody tr")
    expect(rows.locator(".name")).to_have_text(["Fast", "Deep", "Fine"])
    expect(rows.locator(".badge")).to_have_text(["✕ NO GO", "✕ NO GO", "✓ GO"])
    expect(rows.first).to_contain_text(re.compile(r"Under way.*0\.5\sNM past Sea, 14\.0 kn"))
    expect(rows.first.locator('[data-code="too_fast"]')).to_contain_text("14.0")
    expect(rows.first.locator(".go")).to_have_count(0)
    expect(page.locator("#ports .sea")).to_contain_text("Fast")
    page.get_by_role("heading", name="VTS board").click()
    wait_until(lambda: page.evaluate("tones"))

    page.get_by_role("button", name="Sound is on").click()
    port.hear(1000, kn=8)
    page.reload()
    page.get_by_label("Your name").fill("Watch")
    alerts = page.locator("#alert-list li")
    expect(page.locator('#alert-list [data-code="too_fast"]')).to_contain_text("The cause ended")
    expect(page.locator("#sound")).to_have_text("Sound is off")
    for left in reversed(range(alerts.count())):
        alerts.first.get_by_role("button", name="Acknowledge").click()
        expect(alerts).to_have_count(left)
    assert page.evaluate("tones") == 0
    recorded = port.call("GET", f"/v1/arrivals/{fast['id']}/alerts")["alerts"]
    assert {alert["acknowledged"]["by"] for alert in recorded} == {"Watch"}


def test_a_no_go_row_starts_with_its_cause_and_keeps_its_figure_without_gm(page, port):
    port.level(0)
    ship = {"type": "lng_carrier", "containment": "moss", "capacity_m3": 135_000, "draught_m": 14, "max_draught_m": 13}
    wind = series(96, 1800, time.time() // 60 * 60 - 3600, speed_m_s=15)
    port.call("PUT", f"/v1/ports/{port.id}/forecasts/wind", json=wind)
    arrival = port.expect(call={"ship": ship})
    assert (arrival["verdict"], bool(arrival["doubts"])) == ("no_go", True)
    page.goto(port.board_url)
    row = page.locator(".arrivals tbody tr").filter(has_text="with estimated GM")
    expect(row.locator('td[data-label="Least net UKC"]')).to_contain_text(re.compile(r"\d\.\d\d m"))
    expect(row.locator(".ship > .hint")).to_contain_text(re.compile(f"^{re.escape(arrival['reason'][:12])}"))


def test_a_ship_that_is_registered_twice_is_marked(page, port):
    for hours in (2, 3, 60):
        port.expect(hours, mmsi=port.mmsi)
    page.goto(port.board_url)
    expect(page.locator(".arrivals tbody tr")).to_have_count(3)
    expect(page.get_by_text("This ship is on the board twice.")).to_have_count(2)


def test_the_demonstration_is_alive_marked_and_leaves_nothing_behind(page, start_server, tmp_path, assert_usable):
    server = start_server(serve("--demo", "--workers", "1"))
    page.goto(f"{server.url}/board")
    expect(page.locator("#demo")).to_be_visible()
    expect(page.locator(".arrivals tbody tr")).to_have_count(len(server.call("GET", "/v1/arrivals").json()["arrivals"]))
    expect(page.locator(".vessel:not(.old, .planned)")).to_have_count(2)
    expect(page.locator(".profile > svg, .levels > svg")).to_have_count(4)
    expect(page.get_by_text("This seabed is made up")).to_be_visible()
    expect(page.locator(".levels").last).to_contain_text(
        re.compile("Tide gauge.*Corrected forecast.*Lower bound.*Astronomical tide.*Residual")
    )
    assert_usable()
    page.get_by_role("button", name="Night").click()
    page.goto(server.url)
    expect(page.locator("html")).to_have_attribute("data-palette", "night")
    page.goto("about:blank")
    server.process.terminate()
    server.process.wait(timeout=60)
    assert list(tmp_path.iterdir()) == [server.log]
