"""The level counted on: against a hand calculation, against a real plan, and blind to the future."""

import numpy as np
import pytest
from pytest import approx

from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings
from tests.support.harbour import SHIP
from tests.support.ships import HOUR, T0, iso
from tests.support.studies import StudyFolder
from tests.support.tides import fitted_tide

HOURS = T0 + HOUR * np.arange(-30, 80)


def test_the_figures_of_a_hand_calculation(study, reply):
    """The forecast is 1.0 m and the allowance 0.1 m, so 0.9 m is counted on. Only the last reading is lower."""
    study.forecast(T0 - HOUR, HOURS, 1.0)
    study.observe(T0 + HOUR * np.array([0, 1, 2, 3, 4]), [1.0, 1.3, 1.2, 1.1, 0.6])
    found = reply(study, T0, T0 + 4 * HOUR)["levels"]
    one_hour = {"missed_share": 1 / 4, "worst_miss_m": 0.3, "given_away_m": (0.4 + 0.3 + 0.2 - 0.3) / 4}
    three_hours = {"missed_share": 1 / 2, "worst_miss_m": 0.3, "given_away_m": (0.2 - 0.3) / 2}
    nothing = {"cases": 0, "missed_share": None, "worst_miss_m": 0, "given_away_m": None, "allowance_needed_m": None}
    assert found == [
        approx({"gauge": "pier", "lead_s": 3600, "cases": 4, **one_hour, "allowance_needed_m": 0.4}),
        approx({"gauge": "pier", "lead_s": 10_800, "cases": 2, **three_hours, "allowance_needed_m": 0.4}),
        {"gauge": "pier", "lead_s": 21_600, **nothing},
        {"gauge": "pier", "lead_s": 43_200, **nothing},
    ]


def test_a_reading_at_the_level_counted_on_is_no_miss(study, reply):
    study.forecast(T0, HOURS, 0.8)
    study.observe([T0 + HOUR], 0.7)
    found = reply(study, T0, T0 + HOUR)["levels"][0]
    assert (found["cases"], found["missed_share"], found["worst_miss_m"]) == (1, 0, 0)


def test_the_allowance_needed_may_be_missed_as_often_as_the_port_allows(study):
    """Of 200 cases, 1 % is two. So the third deepest shortfall is needed."""
    study.forecast(T0, T0 + HOUR * np.arange(14), 1.0)
    study.observe([T0 + HOUR], 1.0)
    cases = study.run(T0, T0 + HOUR).levels[0]
    shortfall_m = np.random.default_rng(1).permutation(200) / 100
    many = cases._replace(read_m=1 - shortfall_m, level_m=np.ones(200), allowance_m=np.zeros(200))
    assert many.score(0.01).allowance_needed_m == approx(1.97)


def test_readings_off_the_hour_are_compared_at_their_own_times(study):
    study.forecast(T0, HOURS[30:60], 0.1 * np.arange(30))
    study.observe([T0 + HOUR + 720], 1.0)
    cases = study.run(T0, T0 + 2 * HOUR).levels[0]
    assert (cases.time_s, cases.level_m) == (approx([T0 + HOUR + 720]), approx([0.12], abs=1e-3))


def test_a_gauge_with_no_level_ahead_is_named(study, reply):
    study.observe(HOURS, 1.0)
    found = reply(study, T0, T0 + 3 * HOUR)
    assert [each["cases"] for each in found["levels"]] == [0] * 4
    assert [each["code"] for each in found["warnings"]] == ["gauge_not_tried"]


def troubled_readings(seed, time_s, tide):
    """A surge with noise, spikes, dips, and a jump just before a whole hour that falls back just after it."""
    random = np.random.default_rng(seed)
    level_m = tide.level_m(time_s) + random.uniform(-0.4, 0.4) + random.normal(0, 0.03, len(time_s))
    level_m += random.choice([0, 1.2, -0.9], len(time_s), p=[0.9, 0.06, 0.04])
    return (level_m + 1.5 * (np.abs(time_s - (T0 + 2 * HOUR)) <= 600)).round(3)


@pytest.mark.parametrize("has_a_tide", [False, True])
@pytest.mark.parametrize("seed", [1, 2])
def test_it_is_the_level_of_a_real_plan_after_single_uploads(tmp_path, clock, seed, has_a_tide):
    tide, time_s = fitted_tide(), T0 + 600 * np.arange(-12, 6 * 17)
    study = StudyFolder(tmp_path / "study", {"pier": tide if has_a_tide else None})
    level_m = troubled_readings(seed, time_s, tide)
    study.observe(time_s, level_m)
    if not has_a_tide:
        study.forecast(time_s[0], HOURS, tide.level_m(HOURS))
    tried = study.run(T0, time_s[-1]).levels

    clock.now_s = time_s[0]
    desk = Desk(Settings(f"sqlite:///{tmp_path}/real.db", study.ports_dir, access_log=False), clock)
    client, compared = app_for(desk).test_client(), 0
    for path in study.folder.glob("forecasts-*"):
        query = {"issued": iso(clock.now_s)}
        assert client.put("/v1/ports/ours/forecasts/water_level", data=path.read_bytes(), query_string=query).json[
            "rows"
        ]
    for clock.now_s, read_m in zip(time_s[time_s <= T0 + 4 * HOUR], level_m, strict=False):
        row = f"time,level_m\n{iso(clock.now_s)},{read_m}\n"
        assert client.put("/v1/ports/ours/observations/water_level", data=row).status_code == 200
        for cases in tried if clock.now_s >= T0 and clock.now_s % HOUR == 0 else ():
            later_s = clock.now_s + cases.lead_s
            request = {"ship": SHIP, "port": "ours", "from": iso(later_s), "to": iso(later_s + HOUR)}
            plan = client.post("/v1/passages/plan", json=request | {"departure": iso(later_s)}).json
            assert counted_on_m(plan) == approx(cases.counted_on_m[cases.time_s == later_s][0], abs=1e-3)
            compared += 1
    desk.database.close()
    assert compared == 20


def counted_on_m(plan):
    """At the first waypoint."""
    first = plan["passage"]["points"][0]
    return first["water_level_m"] - first["allowances"]["water_level_error"]["reserve_m"]


@pytest.mark.parametrize("has_a_tide", [False, True])
def test_what_comes_later_changes_no_level_that_was_counted_on(tmp_path, has_a_tide):
    """The two futures part at two o'clock. In one the jump before then is a spike, and in the other it lasts."""
    tide, time_s, parting_s = fitted_tide(), T0 + 600 * np.arange(-12, 6 * 16), T0 + 2 * HOUR
    counted = []
    for later_m in (0.0, 1.5):
        study = StudyFolder(tmp_path / str(later_m), {"pier": tide if has_a_tide else None})
        jump_m = np.where(time_s > parting_s, later_m, 1.5 * (time_s >= parting_s - 600))
        study.observe(time_s, tide.level_m(time_s) - 0.6 + jump_m)
        study.forecast(T0 - HOUR, HOURS, tide.level_m(HOURS))
        study.forecast(parting_s + 1, HOURS, tide.level_m(HOURS) - later_m)
        levels = study.run(T0, time_s[-1]).levels
        counted.append(np.array([cases.counted_on_m[:4] for cases in levels]))
    assert counted[0][:, :3].tolist() == counted[1][:, :3].tolist()
    assert (counted[0][:, 3] != counted[1][:, 3]).all()


def test_a_file_in_centimetres_and_local_time_gives_the_same(tmp_path, reply):
    plain, local = StudyFolder(tmp_path / "plain"), StudyFolder(tmp_path / "local")
    plain.observe(T0 + HOUR * np.arange(3), [0.7, 0.8, 0.6])
    rows = "".join(f"{iso(T0 + (n + 2) * HOUR)[:16]};{cm}\n" for n, cm in ((2, 560), (0, 570), (1, 580), (1, 580)))
    options = 'kind = "water_level"\nunit = "cm"\ntz = "+02:00"\ndatum_offset_m = -5'
    local.add("observations", "local.csv", f"time;level\n{rows}", options)
    for study in (plain, local):
        study.forecast(T0 - HOUR, HOURS, 1.0)
    assert reply(local, T0, T0 + 2 * HOUR)["levels"] == reply(plain, T0, T0 + 2 * HOUR)["levels"]
