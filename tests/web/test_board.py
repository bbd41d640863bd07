import time

from playwright.sync_api import expect

from service.cli.output import down
from tests.support.nmea import position
from tests.support.servers import serve
from tests.support.ships import HOUR, Q_FLEX, iso, series

NAME = "<b>Bold</b> & <script>alert(1)</script>"
LEVELS = "/v1/ports/swinoujscie/forecasts/water_level"


def expected(server, hours=2, **ship):
    arrival = {"ship": Q_FLEX | ship, "port": "swinoujscie", "eta": iso(time.time() + hours * HOUR)}
    return server.call("POST", "/v1/arrivals", json=arrival).json()


def levels(level_m):
    return series(80, HOUR, time.time() // 1 - HOUR, level_m=level_m)


def upload(page, centimetres):
    rows = "\n".join(f"{each};{centimetres}" for each in levels(0)["time"])
    page.get_by_role("button", name="Upload forecast").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("File", exact=True).set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": f"time;level\n{rows}".encode()}
    )
    dialog.get_by_role("button", name="Upload").click()
    return dialog


def test_an_operator_adds_a_ship_and_a_forecast_flips_her_verdict(page, start_server, assert_usable):
    page.expects_refusals = True
    server = start_server()
    page.goto(f"{server.url}/board")
    expect(page.get_by_text("No ship is expected.").first).to_be_visible()
    assert_usable()

    page.get_by_role("button", name="Add arrival").click()
    dialog = page.get_by_role("dialog")
    for label, typed in {"Name": NAME, "Length overall": "290", "Beam": "46", "Draught": "120", "GM": "4"}.items():
        dialog.get_by_label(label, exact=True).fill(typed)
    dialog.get_by_role("button", name="Save").click()
    expect(page.locator("#arrival-form-ship-draught_m-error")).to_contain_text("not between")
    assert_usable()
    dialog.get_by_label("Draught", exact=True).fill("12,0")
    dialog.get_by_role("button", name="Save").click()
    row = page.locator(".arrivals tbody tr")
    expect(row.locator(".name")).to_have_text(NAME)
    expect(row.locator(".badge")).to_have_text("– UNKNOWN")

    for centimetres, outcome, verdict in (
        ("oops", "Line 2", "– UNKNOWN"),
        (520, "Stored 81 rows", "✓ GO"),
        (350, "Stored", "✕ NO GO"),
    ):
        dialog = upload(page, centimetres)
        expect(dialog.locator(".outcome")).to_contain_text(outcome)
        dialog.get_by_role("button", name="Close").click()
        expect(row.locator(".badge")).to_have_text(verdict)
    (arrival,) = server.call("GET", "/v1/arrivals").json()["arrivals"]
    expect(row).to_contain_text(f"{down(arrival['assessment']['least_net_ukc_m'])} m".replace("-", "−"))
    assert_usable()

    row.locator(".name").press("Enter")
    expect(page.get_by_role("dialog").locator("tbody tr")).to_have_count(3)
    assert_usable()
    with page.expect_download() as download:
        page.get_by_role("link", name="S-129 file").click()
    assert b"UnderKeelClearanceNonNavigableArea" in download.value.path().read_bytes()
    page.get_by_role("button", name="Amend").click()
    page.get_by_role("dialog").get_by_label("Draught", exact=True).fill("10")
    page.get_by_role("button", name="Save").click()
    expect(row.locator(".badge")).to_have_text("✓ GO")

    row.click()
    page.on("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Cancel arrival").click()
    expect(row).to_have_count(0)


def test_it_never_keeps_showing_an_old_green(page, start_server, assert_usable):
    page.expects_refusals = True
    server = start_server()
    server.call("PUT", LEVELS, json=levels(0), params={"issued": iso(time.time() - 30 * HOUR)})
    expected(server)
    page.goto(f"{server.url}/board")
    badge = page.locator(".arrivals .badge")
    expect(page.get_by_text("STALE DATA: Water level")).to_be_visible()
    expect(badge).to_have_text("! STALE")
    assert_usable()
    server.call("PUT", LEVELS, json=levels(0))
    expect(badge).to_have_text("✓ GO")

    page.locator(".arrivals .name").click()
    server.kill()
    expect(page.locator("#lost")).to_contain_text("NO DATA")
    expect(page.locator(".go")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(page.locator(".arrivals .name")).to_be_focused()
    assert_usable()
    start_server(port=server.port)
    expect(badge).to_have_text("✓ GO")


def test_what_needs_attention_comes_first(page, start_server):
    server = start_server()
    server.call("PUT", LEVELS, json=levels(0))
    expected(server, 1, name="Fine")
    expected(server, 2, name="Deep", draught_m=13.5)
    expected(server, 3, name="Fast", mmsi=9)
    server.call("POST", "/v1/ais", data=position(9, 54.36, 14.091, 14, 182)[0])
    page.goto(f"{server.url}/board")
    expect(page.locator(".arrivals .name")).to_have_text(["Fast", "Deep", "Fine"])
    expect(page.locator(".arrivals .badge")).to_have_text(["✕ NO GO", "✕ NO GO", "✓ GO"])
    expect(page.locator(".alert")).to_contain_text("She makes 14.0 kn")
    expect(page.locator(".fairway")).to_contain_text("Fast")


def test_signing_in(page, start_server, keelroom, assert_usable):
    page.expects_refusals = True
    secret = keelroom("keys", "create", "wall", "--role", "read").stdout.strip()
    page.goto(f"{start_server().url}/board")
    page.get_by_label("Access key").fill("kr_wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_text("This key is not known")).to_be_visible()
    assert_usable()
    page.get_by_label("Access key").fill(secret)
    page.keyboard.press("Enter")
    expect(page.get_by_text("No ship is expected.").first).to_be_visible()
    expect(page.get_by_role("button", name="Add arrival")).to_be_hidden()
    page.get_by_role("button", name="Sign out wall").click()
    expect(page.get_by_label("Access key")).to_be_visible()


def test_the_demonstration_is_alive_marked_and_leaves_nothing_behind(page, start_server, tmp_path, assert_usable):
    server = start_server(serve("--demo"))
    page.goto(f"{server.url}/board")
    expect(page.locator("#demo")).to_be_visible()
    expect(page.locator(".arrivals tbody tr")).to_have_count(7)
    expect(page.locator(".vessel:not(.old)")).to_have_count(2)
    assert_usable()
    page.get_by_role("button", name="Night").click()
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-palette", "night")
    expect(page.locator(".arrivals tbody tr")).to_have_count(7)
    page.goto("about:blank")
    server.process.terminate()
    server.process.wait(timeout=60)
    assert list(tmp_path.iterdir()) == [server.log]


def test_a_ship_that_is_registered_twice_is_marked(page, start_server):
    server = start_server()
    for hours in (2, 3, 60):
        expected(server, hours, mmsi=538_000_001)
    page.goto(f"{server.url}/board")
    expect(page.locator(".arrivals tbody tr")).to_have_count(3)
    expect(page.get_by_text("She is on the board twice.")).to_have_count(2)
