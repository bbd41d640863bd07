"""`keelroom port check`, and the files and messages that a new port meets on its way there."""

import json
import re
import time
import tomllib

import numpy as np
import pytest

from service.desk.desk import Desk
from service.desk.port_check import check_port
from service.formats.routes.port_entries import bend_notices
from service.formats.routes.port_skeleton import port_skeleton
from service.formats.routes.reader import read_route
from service.schemas.port.ports import PortSchema
from service.schemas.spot.ships import CallingShipSchema
from service.settings import Settings
from tests.support.bar import CARRIER, bar_toml
from tests.support.beds import grid, patch, surveyed_port
from tests.support.shared import ROOT, reference
from tests.support.ships import T0, iso, series
from tests.support.tides import CONSTANTS_ALONE

NO_TIDE = {"format": 1, "mean_m": 1.6, "constants": []}
GROSS_ONLY = {"min_gross_ratio": 0.25, "sounding_m": 0}


@pytest.fixture
def run(keelroom, tmp_path):
    """The port `bar`, with these keys, and a tide unless `tide` is None."""

    def command(*words, keys="", tide=CONSTANTS_ALONE):
        text = bar_toml(keys)
        if tide:
            (tmp_path / "tide.json").write_text(json.dumps(tide))
            text = text.replace('id = "pier"', 'id = "pier"\ntide = "tide.json"')
        (tmp_path / "bar.toml").write_text(text)
        (tmp_path / "ship.json").write_text(json.dumps({"ship": CARRIER}))
        return keelroom(*words, KEELROOM_PORTS_DIR=str(tmp_path))

    return command


def faults(result):
    found = re.findall(r"^Must fix: (.*)", result.stdout, re.MULTILINE)
    assert result.exit_code == bool(found), result.output
    return found


def checked(calculator, port, ship=CARRIER):
    port = PortSchema().read(port | {"gauges": [{"id": "pier", "tide": NO_TIDE}]})
    return check_port(calculator.resolver, port, T0, lambda request: request, CallingShipSchema().read(ship))[0]


def test_everything_that_is_lacking_is_listed_at_once_and_its_remedy_works(run, tmp_path):
    limits = "limits = { max_wind_m_s = 15, min_visibility_m = 1000 }\n"
    found = faults(run("port", "check", "bar", keys=limits, tide=None))
    assert [any(word in each for each in found) for word in ("tide import", "wind", "visibility")] == [True] * 3
    assumed = "assumed = { wind = { speed_kn = 10 }, visibility = { visibility_m = 5000 } }"
    assert not faults(run("port", "check", "bar", keys=limits + assumed))
    assert not (tmp_path / "keelroom.db").exists()


def test_a_port_with_a_tide_table_is_not_told_to_fix_the_darkness_and_passes_with_the_table(run, tmp_path):
    keys = "limits = { daylight_only = true }"
    (fault,) = faults(run("port", "check", "bar", keys=keys, tide=None))
    assert "--water-level" in fault
    now_s = time.time() // 3600 * 3600
    rows = "".join(f"{iso(now_s + 3600 * hour)[:16]},1.6\n" for hour in range(-3, 100))
    (tmp_path / "table.csv").write_text(f"Heights in m above chart datum. Local time\ntime,predicted height\n{rows}")
    words = "port", "check", "bar", "--water-level", tmp_path / "table.csv"
    assert "with --tz" in run(*words, keys=keys, tide=None).stderr
    assert not faults(run(*words, "--tz", "+01:00", keys=keys, tide=None))


def test_an_assumed_wind_over_the_limit_is_named(run):
    keys = "limits = { max_wind_m_s = 10 }\nassumed = { wind = { speed_m_s = 12 } }"
    assert "wind is above the port's limit" in faults(run("port", "check", "bar", keys=keys))[0]


def test_a_rule_set_for_other_ships_that_lacks_its_data_is_named(run):
    keys = 'rule_sets = [{ name = "Gas", types = ["lng_carrier"], limits = { max_wave_height_m = 2 } }]'
    result = run("port", "check", "bar", keys=keys)
    assert not faults(result)
    assert 'waves, and the rule set "Gas" has a limit' in result.stdout


def test_a_route_that_gives_go_only_inward_fails_the_check(run):
    keys = 'rule_sets = [{ name = "Leaving", direction = "out", limits = { min_visibility_m = 1000 } }]'
    result = run("port", "check", "bar", keys=keys)
    (fault,) = faults(result)
    assert "visibility" in fault
    assert re.search(r"inward: can give GO.*\n.*outward: cannot give GO.*\nMust fix", result.stdout)


def test_a_stricter_outward_rule_gets_its_own_table_of_legs(run):
    """The height of tide is 1.6 m over a bar of 12.8 m: 14.4 / 1.25 is 11.52 m inward, and 14.4 / 1.5 is 9.6 m."""
    keys = (
        "rules = { min_gross_ratio = 0.25 }\n"
        'rule_sets = [{ name = "Leaving", direction = "out", rules = { min_gross_ratio = 0.5 } }]'
    )
    printed = run("port", "check", "bar", keys=keys, tide=NO_TIDE).stdout
    draughts_m = [re.search(rf"{leg} +12\.80 +([\d.]+)", printed)[1] for leg in ("Buoy to Heads", "Heads to Buoy")]
    assert [*map(float, draughts_m)] == pytest.approx([11.52, 9.6], abs=0.011)


def test_the_trial_ship_keeps_to_the_ports_limits_and_an_unknown_port_is_refused(run):
    result = run("port", "check", "bar", keys="limits = { max_loa_m = 75 }")
    assert (faults(result), "75 by 12" in result.stdout) == ([], True)
    assert run("port", "check", "nowhere").exit_code == 2


def test_a_shallow_berth_keeps_out_the_deepest_ship_and_does_not_close_the_port(calculator):
    port = surveyed_port(grid(18))
    port["routes"][0]["berth"] = {"depth_m": 8}
    port = PortSchema().read(port | {"gauges": [{"id": "pier", "tide": NO_TIDE}]})
    check, _ = check_port(calculator.resolver, port, T0, lambda request: request)
    assert (check.faults, check.plan.evaluator.ship["draught_m"] < 8 + 1.6) == ([], True)
    assert re.search("cannot get GO.*berth", check.advice[0])


def test_each_leg_has_the_figures_of_a_hand_calculation(calculator):
    """The level is 1.6 m, and a quarter of the draught is required: (13.4 + 1.6) / 1.25 is 12 m."""
    bed = grid(lambda x, y: np.where(abs(y - 2500) < 50, 13.4, 14.65))
    check = checked(calculator, surveyed_port(bed, ((0, 0), (0, 1500), (0, 3000)), rules=GROSS_ONLY))
    assert [leg.least_depth_m for leg in check.legs] == pytest.approx([14.65, 13.4], abs=0.011)
    assert [leg.deepest_m for leg in check.legs] == pytest.approx([13, 12], abs=0.011)
    assert {(leg.allowance, round(leg.allowance_m, 2)) for leg in check.legs} == {("water_level_error", 0.6)}


def test_a_corner_that_swings_the_bow_over_a_bank_is_named_until_it_has_a_radius(calculator):
    bed, track = grid(patch(0, 1620, 5, 18), box=(-600, -600, 1500, 3600)), ((0, 0), (0, 1500), (1000, 2500))
    check = checked(calculator, surveyed_port(bed, track, survey={"cross_track_m": 10}))
    assert "too shallow for the ship at every tide" in check.faults[0]
    assert re.search(
        r"45° at WP 2 has no turn radius.* 5\.00 m there, and would have 18\.00 m with a radius", check.advice[0]
    )
    check = checked(calculator, surveyed_port(bed, track, survey={"cross_track_m": 10}, radius_m=1500))
    assert (check.faults, [each for each in check.advice if "radius" in each]) == ([], [])


def test_a_bank_beside_the_route_gets_the_allowance_that_clears_it(calculator):
    """The bank begins 70 m off, and the ship's side is 24 m off."""
    bed = grid(patch(70, 1500, 5, 18))
    assert "set cross_track_m = 40 " in checked(calculator, surveyed_port(bed)).advice[0]
    assert not checked(calculator, surveyed_port(bed, survey={"cross_track_m": 40})).faults


def test_no_allowance_is_advised_that_leaves_no_safety_margin(calculator):
    """The bank begins 30 m off, and the ship's side is 24 m off."""
    advice = checked(calculator, surveyed_port(grid(patch(30, 1500, 5, 18)))).advice[0]
    assert (advice.startswith("The route is too near a bank"), "cross_track_m" in advice) == (True, False)


def test_a_gap_in_the_survey_and_a_typed_depth_that_hides_it_are_named(calculator):
    assert "no surveyed depth" in checked(calculator, surveyed_port(grid(patch(0, 1500, np.nan, 18)))).faults[0]
    check = checked(calculator, surveyed_port(grid(18), leg={"proposed": []}))
    assert "10.00 m is used, but the survey has 18.00 m" in check.advice[0]


def test_after_a_wind_forecast_the_calendar_says_what_to_do_and_each_remedy_works(run, tmp_path):
    now_s = time.time() // 3600 * 3600
    assert "taken as zero" in run("port", "check", "bar").stdout
    desk = Desk(Settings(f"sqlite:///{tmp_path}/keelroom.db", ports_dir=tmp_path))
    desk.upload_forecast("bar", "wind", json.dumps(series(12, 3600, now_s, speed_m_s=5)).encode(), {}, None)
    desk.database.close()
    assert "UNKNOWN in the calendar, and after the end of the wind forecast" in run("port", "check", "bar").stdout

    words = "calendar", tmp_path / "ship.json", "--port", "bar", "--from", iso(T0), "--to", iso(T0 + 86_400)

    def verdicts(*more, **keys):
        return {tide["verdict"] for tide in json.loads(run(*words, "--json", *more, **keys).stdout)["tides"]}

    assert verdicts() == {"unknown"}
    assert re.search(r"stated\.wind .* assumed\.wind .* --wind-kn", run(*words).stdout.splitlines()[-1])
    assert "forecast covers" not in run(*words).stdout
    assert "go" in verdicts("--wind-kn", 15) & verdicts(keys="assumed = { wind = { speed_kn = 15 } }")


def filled_in(text):
    """With every entry switched on, and 12 for each value that is left to the port."""
    text = re.sub(r"(?m)^# (?=\[|\w+ =)", "", text).replace("datum =  ", 'datum = "LAT" ')
    text = re.sub(r" \},  # a bend.*", ", turn_radius_m = 900 },", text).replace("max_cross_current_kn =", "#")
    return tomllib.loads(re.sub(r"(?m)=( ?$|  (?=#)| (?=[,}]))", "= 12 ", text))


def test_every_commented_entry_of_a_new_port_file_is_one_that_a_port_may_have():
    route = read_route((ROOT / "docs/examples/approach.gpx").read_bytes())
    document = filled_in(port_skeleton(route, "ours"))
    document["gauges"][0] |= {"tide": NO_TIDE, "datum_offset_m": 0}
    document["rules"]["sounding_m"], document["assumed"]["current"] = 0.2, {"speed_kn": 1}
    document["routes"][0]["legs"][0]["zone"] = "outer"
    port = PortSchema().read(document)
    assert port.routes[0].berth.depth_m == port.limits.max_beam_m == 12
    assert (len(port.rule_sets), set(port.assumed)) == (1, {"wind", "waves", "current", "visibility"})
    assert port.routes[0].waypoints[1].turn_radius_m == 900
    assert len(list(bend_notices(route))) == 1


def test_miami_keeps_the_radii_of_its_route_and_warns_of_a_bend_with_none(keelroom, tmp_path):
    points = read_route(reference("surveys/miami.gpx").read_bytes()).waypoints
    waypoints = "".join(
        f'<waypoint id="{n}" name="{each.name}" radius="{0.5 * (n == 1)}"><position lat="{each.lat}" lon="{each.lon}"/>'
        "</waypoint>"
        for n, each in enumerate(points)
    )
    (tmp_path / "in.rtz").write_text(f"<route><waypoints>{waypoints}</waypoints></route>")
    options = "--route", tmp_path / "in.rtz", "--id", "miami", "--chart-datum", "MLLW", "--speed-kn", 8
    result = keelroom("survey", "build", reference("surveys/102US004FL2AI252277.h5"), *options, "--output", tmp_path)
    assert "no turn radius at WP3 (23°)." in result.stdout
    written = tomllib.loads((tmp_path / "miami.toml").read_text())["routes"][0]["waypoints"]
    assert [each.get("turn_radius_m") for each in written] == [None, 926, None, None]
