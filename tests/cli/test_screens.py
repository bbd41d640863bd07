"""What `keelroom check` and `plan` put on one screen."""

import csv
import io
import json
import math
import re

import pytest

from tests.support.shared import ROOT
from tests.support.ships import HOUR, Q_FLEX, Q_FLEX_REQUEST, T0, iso, plan_request, series, sine, straight_port

EXAMPLES = ROOT / "docs/examples"
MOSS = {"type": "lng_carrier", "containment": "moss", "capacity_m3": 135_000, "draught_m": 11.2}
SPOT = Q_FLEX_REQUEST | {"site": {"depth_m": 15, "water_level_m": 0, "water_density_kg_m3": 1000}}
PORT = straight_port(
    {"depth_m": 16, "speed_kn": 8}, {"depth_m": 13.5, "speed_kn": 8}, {"depth_m": 16, "speed_kn": 6}
) | {"water_density_kg_m3": 1025}
PLAN = plan_request(PORT, 240, level=series(250, level_m=sine(1.5)))


@pytest.fixture
def run(keelroom, tmp_path):
    def printed(command, request, *words):
        (tmp_path / "request.json").write_text(json.dumps(request))
        result = keelroom(command, tmp_path / "request.json", *words, COLUMNS="80")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout) if "--json" in words else result.stdout

    return printed


def height(text):
    return sum(max(math.ceil(len(line) / 80), 1) for line in text.splitlines())


def at_depth(depth_m, **changes):
    return SPOT | {"site": SPOT["site"] | {"depth_m": depth_m}} | changes


@pytest.mark.parametrize(
    ("command", "request_"),
    [
        ("check", Q_FLEX_REQUEST | {"ship": {"type": "lng_carrier", "capacity_m3": 216_000}}),
        ("check", at_depth(13.4, waves={"height_m": 1, "period_s": 7})),
        ("plan", PLAN),
    ],
)
def test_the_answer_fits_one_screen_and_verbose_adds_the_rest(run, command, request_):
    brief, verbose = run(command, request_), run(command, request_, "--verbose")
    assert height(brief) <= 24
    assert ("Particular" in brief, "Particular" in verbose) == (False, True)
    reply = run(command, request_, "--json")
    assert run(command, request_, "--json", "--verbose") == reply
    assert [warning for warning in reply["warnings"] if warning["message"] not in verbose] == []


def test_a_no_go_names_what_controls_it_and_a_remedy_that_gives_go(run):
    request = at_depth(14.2) | {"speed_m_s": 6}
    verdict, controlled, first = run("check", request).splitlines()[:3]
    assert verdict.startswith("NO GO")
    assert re.fullmatch(r"Controlling criterion: manoeuvrability margin is \S+ m, and 0.63 m is required", controlled)
    speed_kn = float(re.match(r"First step: sail at (\S+) kn, or reduce the draught to", first)[1])
    del request["speed_m_s"]
    assert run("check", request | {"speed_kn": speed_kn}).startswith("GO")


def test_a_confirm_on_estimates_asks_in_the_masters_words(run):
    ship = {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 216_000, "draught_m": 12.5}
    assert "First step: ask the master for GM (gm_m; could save" in run("check", at_depth(14.3, ship=ship))


@pytest.mark.parametrize(("command", "request_"), [("check", SPOT), ("plan", PLAN)])
def test_each_doubt_is_printed_once_with_what_would_settle_it(run, command, request_):
    request = request_ | {"ship": Q_FLEX | {"max_draught_m": 11.5}}
    reply = run(command, request, "--json")
    (doubt,) = reply.get("passage", reply)["doubts"]
    for words in ((), ("--verbose",)):
        printed = run(command, request, *words)
        assert f"Open question (TO CONFIRM at best): {doubt['message']}" in printed
        assert printed.count(doubt["message"]) == 1


@pytest.mark.parametrize(
    ("command", "request_"),
    [
        ("check", Q_FLEX_REQUEST),
        ("check", SPOT),
        ("plan", PLAN | {"forecast": PLAN["forecast"] | {"wind": series(250, HOUR, speed_m_s=12, from_deg=270)}}),
    ],
)
def test_where_gm_is_needed_no_figure_that_depends_on_it_is_shown(run, command, request_):
    request = request_ | {"ship": MOSS}
    reply = run(command, request, "--json")
    working = reply["passage"]["controlling_point"] if command == "plan" else reply
    printed = run(command, request)
    assert "GM is needed" in printed
    assert "could save" not in run(command, request, "--verbose")
    for key in working.keys() & {"total_m", "total_high_m", "net_ukc_m", "net_ukc_low_m"}:
        assert all(abs(float(figure) - working[key]) > 0.01 for figure in re.findall(r"-?\d+\.\d\d\b", printed)), key


def test_a_sheet_says_whose_gm_is_needed_and_who_is_in_doubt(keelroom, tmp_path):
    (tmp_path / "spot.json").write_text(json.dumps(SPOT))
    (tmp_path / "ships.csv").write_text(
        "type,containment,capacity_m3,draught_m,gm_m\nLNG,moss,135000,11.2,\nLNG,membrane,174000,1.2,4\n"
    )
    words = "check", tmp_path / "ships.csv", "--conditions", tmp_path / "spot.json"
    table = keelroom(*words).stdout
    assert "GM is needed" in table
    assert "Line 3: Open question (TO CONFIRM at best): A draught of 1.2 m" in table
    assert re.search(
        r"Verdict +Net UKC, m .*TO CONFIRM.*Warning \(every ship\): Not given, .*current", table, re.DOTALL
    )
    moss, typo = csv.DictReader(io.StringIO(keelroom(*words, "--csv").stdout))
    assert (moss["net_ukc_low_m"], "gm_needed" in moss["warnings"], typo["doubts"]) == ("", True, "implausible_draught")


def test_a_plan_gives_places_by_name_and_nautical_miles(run):
    printed = run("plan", PLAN, "--verbose")
    assert " km" not in printed
    assert re.search(r"Controlling point: (\d\.\d NM (past|before) )?[BC] at ", printed)
    # Three tenths of a degree of latitude are 18 nautical miles.
    assert re.search(r"^ D +18\.0 ", printed, re.MULTILINE)


def test_a_plan_shows_the_wind_beside_its_limit_and_no_safe_speed_above_the_ports(run):
    (route,) = PORT["routes"]
    legs = [{"depth_m": 25, "speed_kn": 8, "max_speed_kn": 11}] * 3
    port = PORT | {"limits": {"max_wind_m_s": 17}, "routes": [route | {"legs": legs}]}
    printed = run("plan", PLAN | {"port": port}, "--wind-kn", "32", "--verbose")
    assert re.search(r"Worst weather: wind 32 kn \(stated\).*\nLimits: wind 32 kn \(limit 33 kn\)\n", printed)
    assert re.search(r"^ D .* 11\.0 \(limit\)", printed, re.MULTILINE)


def test_a_closed_departure_points_to_the_next_window(run):
    low_water = PLAN | {"departure": iso(T0 + 8 * HOUR)}
    later = next(
        each
        for each in run("plan", low_water, "--json")["windows"]
        if each["start"] > low_water["departure"] and each["verdict"] == "go"
    )
    assert f"First step: enter from Mon 04 Jan {later['start'][11:16]} UTC" in run("plan", low_water)


def test_a_long_plan_keeps_its_go_windows_and_says_how_many_periods_it_leaves_out(run):
    reply, printed = run("plan", PLAN, "--json"), run("plan", PLAN)
    rows = re.findall(r"^ \w{3} \d\d Jan .*", printed, re.MULTILINE)
    assert f"Add --verbose for {len(reply['windows']) + len(reply['closed']) - len(rows)} more" in printed
    assert sum("NO GO" in row for row in rows) == 1 < len(rows) - 3


def test_a_levels_file_with_an_observed_column_corrects_its_forecast(keelroom, tmp_path):
    def verdict(observed_m):
        rows = [f"{iso(T0 + 600 * n)},3.0,{observed_m if n <= 0 else ''}" for n in range(-12, 72)]
        (tmp_path / "levels.csv").write_text("\n".join(["time,predicted (m),observed (m)", *rows]))
        words = "--port", "tidewater", "--from", iso(T0), "--departure", iso(T0), "--json"
        result = keelroom("plan", EXAMPLES / "ship.toml", "--water-level", tmp_path / "levels.csv", *words)
        return json.loads(result.stdout)["passage"]["verdict"]

    assert (verdict(3.0), verdict(0.2)) == ("go", "no_go")


def test_the_options_of_a_call_are_the_requests_keys(run):
    (route,) = PORT["routes"]
    request = PLAN | {"to": iso(T0 + 24 * HOUR), "port": PORT | {"routes": [route | {"berth": {"depth_m": 15}}]}}
    tugs = {"tugs": [{"pull_t": 50, "angle_deg": 90}]}
    by_options = run(
        "plan",
        request | {"legs": [{}, {}, tugs | {"speed_m_s": 1}]},
        *("--json", "--speeds-kn", "7,,5", "--list-deg", "0.3", "--stay-h", "20", "--draught-after-m", "10"),
    )
    call = {"legs": [{"speed_kn": 7}, {}, tugs | {"speed_kn": 5}], "constant_list": {"list_deg": 0.3}}
    assert by_options == run("plan", request | call | {"stay_s": 72_000, "draught_after_m": 10}, "--json")
    assert re.search(r"Alongside until .*: NO GO, least net UKC", run("plan", request, "--stay-h", "20"))
    assert run("plan", request, "--json", "--direction", "out")["passage"]["points"][0]["name"] == "D"


@pytest.mark.parametrize(
    ("words", "message"), [(("--speeds-kn", "7,fast,5"), "'fast' is not a number"), (("--speeds-kn", "7"), "3 legs")]
)
def test_wrong_speeds_are_refused(keelroom, tmp_path, words, message):
    (tmp_path / "plan.json").write_text(json.dumps(PLAN))
    result = keelroom("plan", tmp_path / "plan.json", *words)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_response_table_is_looked_for_beside_the_request(keelroom, tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(SPOT | {"ship": Q_FLEX | {"responses": "own.csv"}}))
    result = keelroom("check", tmp_path / "request.json")
    assert (result.exit_code, str(tmp_path / "own.csv") in result.stderr) == (2, True)


def test_an_assumed_wind_past_the_limit_is_not_left_for_another_day(run):
    port = PORT | {"limits": {"max_wind_kn": 20}, "assumed": {"wind": {"speed_kn": 25}}}
    request = PLAN | {"port": port, "to": iso(T0 + 12 * HOUR)}
    assert "First step: give a forecast of the wind or --wind-kn" in run("plan", request)
    (wind,) = [
        each
        for each in run("plan", request, "--wind-kn", "15", "--wind-from-deg", "270", "--json")["passage"]["weather"]
        if each["kind"] == "wind"
    ]
    assert wind["from_deg"] == 270


def test_a_go_on_an_estimated_gm_says_what_the_worst_case_leaves_and_what_to_ask(run):
    ship = {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 216_000, "draught_m": 12}
    request = PLAN | {"ship": ship, "from": iso(T0 + 8 * HOUR), "to": iso(T0 + 20 * HOUR)}
    printed = run("plan", request, "--wind-kn", "20")
    # The first minute of a window has next to nothing to spare.
    assert re.search(r": GO\..*\n.*\nIn the worst case, there is 0\.0\d m to spare (at|between) [BC]", printed)
    assert re.search(r"Maximum draught: .*worst case, and may be more once the master gives GM", printed)


def test_gm_is_not_asked_for_where_no_gm_would_help(run):
    """The gross UKC is 0.3 m, and a manoeuvrability margin of 0.6 m is required."""
    printed = run("check", at_depth(11.5, ship=MOSS, rules={"min_gross_ratio": 0}))
    assert "is too small at any GM" in printed
    assert "First step: ask the master" not in printed


def test_a_departure_with_no_offset_is_by_the_ports_clock(run):
    request = PLAN | {"port": PORT | {"time_zone": "Europe/Madrid"}, "to": iso(T0 + 12 * HOUR)}
    reply = run("plan", request, "--departure", f"{iso(T0)[:10]} 05:30", "--json")
    assert reply["passage"]["departure"] == f"{iso(T0)[:10]}T04:30:00Z"
