"""Both pages on a server that asks for access keys."""

import re

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from service.cli import main
from tests.support.pages import REFUSAL, ServedPort
from tests.support.servers import Server, serve

KEYS = {"wall": ["--role", "read"], "bridge": ["--role", "operator", "--port", "tidewater"]}
FEED = '[[feeds]]\nid = "met"\nport = "swinoujscie"\nsource = "folder"\nkind = "wind"\npath = "drop"\nevery_s = 1\n'


@pytest.fixture(scope="module")
def locked(chromium, tmp_path_factory):
    """Its one feed fails."""
    folder = tmp_path_factory.mktemp("locked")
    (folder / "drop").mkdir()
    (folder / "drop/wind.csv").write_text("nothing of use\n")
    (folder / "feeds.toml").write_text(FEED)
    database = {"KEELROOM_DATABASE_URL": f"sqlite:///{folder}/keelroom.db"}
    secrets = {
        name: CliRunner().invoke(main, ["keys", "create", name, *options], env=database).stdout.strip()
        for name, options in KEYS.items()
    }
    server = Server(folder, serve("--workers", "1"), KEELROOM_FEEDS_FILE="feeds.toml", **database)
    server.secrets = secrets
    yield server
    server.kill()


def sign_in(page, secret):
    page.get_by_label("Access key").fill(secret)
    page.keyboard.press("Enter")


def test_both_pages_show_the_key_of_an_approval_and_only_the_port_of_a_key(page, locked):
    page.expected_errors = [REFUSAL]
    port = ServedPort(locked, "tidewater")
    locked.http.headers["Authorization"] = f"Bearer {locked.secrets['bridge']}"
    port.level(3)
    arrival = port.expect()
    approval = {"assessment_id": arrival["assessment"]["id"], "name": "Anna"}
    port.call("POST", f"/v1/arrivals/{arrival['id']}/approval", json=approval)
    page.goto(f"{locked.url}/board")
    sign_in(page, locked.secrets["bridge"])
    page.get_by_role("button", name="Example").click()
    expect(page.get_by_role("dialog")).to_contain_text("Approved by Anna (access key: bridge)")
    assert "Świnoujście" not in page.evaluate("document.body.textContent")
    page.get_by_role("link", name="Passage plan", exact=True).click()
    expect(page.locator("#approved")).to_contain_text("Approved by Anna (access key: bridge)")
    page.get_by_text("History", exact=True).click()
    expect(page.locator(".history")).to_contain_text("Approved by Anna (access key: bridge)")


def test_a_reader_signs_in_sees_a_failing_feed_and_can_change_nothing(page, locked):
    page.expected_errors = [REFUSAL]
    page.goto(ServedPort(locked, "swinoujscie").board_url)
    sign_in(page, "kr_wrong")
    expect(page.locator("#key-error")).not_to_be_empty()
    expect(page.locator("#sign-out")).to_have_text("Sign out")
    sign_in(page, locked.secrets["wall"])
    expect(page.locator(".port .notice")).to_contain_text(re.compile(r"Feed met is failing.*wind\.csv"))
    for action in ("Add arrival", "Upload data", "Post restriction"):
        expect(page.get_by_role("button", name=action)).to_be_hidden()
    page.get_by_role("button", name="Sign out wall").click()
    expect(page.get_by_label("Access key")).to_be_visible()
