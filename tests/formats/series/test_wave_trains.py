"""Several wave trains, and columns that end before the file does."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from tests.formats.series.support import PLAIN, hourly, read
from tests.support.ships import HOUR, T0

THREE = "time," + ",".join(
    f"{train} {side}" for train in ("Sea", "Swell 1", "Swell 2") for side in ("height", "period", "direction")
)
COLUMNS = ("height_m", "period_s", "from_deg", "swell_height_m", "swell_period_s", "swell_from_deg")
TANKER = {"type": "tanker", "lpp_m": 239, "beam_m": 42, "draught_m": 13, "displacement_t": 109_700, "gm_m": 5}


def rows_of(series):
    return [list(row) for row in zip(*(series[name] for name in COLUMNS), strict=True)]


def open_meteo(**columns):
    units = {name: {"height": "m", "period": "s"}.get(name.rpartition("_")[2], "°") for name in columns}
    times = [int(T0) + HOUR * hour for hour in range(len(next(iter(columns.values()))))]
    reply = {"utc_offset_seconds": 0, "hourly_units": {"time": "unixtime"} | units, "hourly": {"time": times} | columns}
    return read(json.dumps(reply), "waves")


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        # ((0.6² × 5¹² + 0.8² × 8¹²) / 1²)^(1/12) = 7.709
        ("0.6,5,10,0.8,8,200,0.46,14,270", [1, 7.709, None, 0.46, 14, 270]),
        ("0.6,5,3,0.46,14,270,0.8,8,3", [1, 7.709, 3, 0.46, 14, 270]),
        # ((0.9² × 13¹² + 1.2² × 14¹²) / 1.5²)^(1/12) = 13.724
        ("1,5,10,0.9,13,270,1.2,14,270", [1, 5, 10, 1.5, 13.724, 270]),
        ("0,0,0,0.9,13,200,1.2,14,270", [0.9, 13, 200, 1.2, 14, 270]),
        ("1,5,10,0.9,13,200,0,0,0", [1, 5, 10, 0.9, 13, 200]),
        ("1,5,10,,,,0.9,13,200", [1, 5, 10, 0.9, 13, 200]),
        ("3,9,10,0.3,6,200,0.4,6,200", [3, 9, 10, 0.5, 6, 200]),
    ],
)
def test_the_nearest_two_trains_merge_and_a_distinct_long_swell_stays_apart(row, expected):
    series = read(hourly(THREE, row, "1,5,0,1,9,0,1,14,0"), "waves", **PLAIN)[0]
    assert rows_of(series)[0] == approx(expected, abs=1e-3)


def test_two_swells_alone_stay_two_and_a_total_adds_to_the_first():
    head = "Swell 1 height,Swell 1 period,Swell 2 height,Swell 2 period"
    assert rows_of(read(hourly(f"time,{head}", "1.2,9,0.5,14", "1.2,9,0,0"), "waves", **PLAIN)[0]) == [
        [1.2, 9, None, 0.5, 14, None],
        [1.2, 9, None, 0, 9, None],
    ]
    for more, row in (("", ""), ("Sea height,Sea period,", "0,1,")):  # 1.2² + 0.5² = 1.3²
        series = read(hourly(f"time,Hs,Tp,{more}{head}", f"1.3,9,{row}0.6,9,0.5,14"), "waves", **PLAIN)[0]
        assert rows_of(series) == [approx([1.2, 9, None, 0.5, 14, None])]


def test_merging_loses_no_motion_and_adds_less_than_putting_both_swells_at_the_longer_period(calculator):
    """The variances of separate trains add, so at each point of the hull the three motions add as their squares do."""

    def motions_m(*trains):
        keys = ("height_m", "period_s", "angle_deg", "swell_height_m", "swell_period_s", "swell_angle_deg")
        waves = {key: value for key, value in zip(keys, trains, strict=False) if value is not None}
        site = {"depth_m": 16.5, "water_level_m": 0}
        reply = calculator.clearance({"speed_kn": 8, "ship": TANKER, "site": site, "waves": waves})
        return np.array([reply["allowances"]["waves"][point]["significant_m"] for point in ("bow", "stern", "bilge")])

    random, merged, lumped = np.random.default_rng(3), [], []
    for _ in range(12):
        trains = random.uniform([[0.2, 3, 0], [0.5, 7, 0], [0.1, 6, 0]], [[2, 7, 180], [2, 14, 180], [0.8, 18, 180]])
        sea, first, second = trains.round(2).tolist()
        series = read(hourly(THREE, ",".join(map(str, sea + first + second))), "waves", **PLAIN)[0]
        true_m = np.hypot.reduce([motions_m(*train) for train in (sea, first, second)]).max()
        merged.append(motions_m(*rows_of(series)[0]).max() / true_m)
        lumped.append(motions_m(*sea, math.hypot(first[0], second[0]), max(first[1], second[1])).max() / true_m)
    assert min(merged) > 0.98
    assert np.median(merged) < 0.8 * np.median(lumped)


def test_open_meteos_peak_period_is_derived_from_the_mean_in_each_row_that_lacks_it():
    series, codes = open_meteo(
        wind_wave_height=[1] * 4,
        wind_wave_period=[4, 4, 5, 5],
        wind_wave_peak_period=[5.5, 5.5, None, None],
        swell_wave_height=[1] * 4,
        swell_wave_period=[6, 7, 10, 12],
        swell_wave_peak_period=[7, None, 11, None],
    )
    assert (series["period_s"], series["swell_period_s"]) == ([5.5, 5.5, 6, 6], [7, 8.4, 11, 14.4])
    assert "period_converted" in codes


@pytest.mark.parametrize("ending", ["wind_wave_height", "wind_wave_period", "swell_wave_height", "swell_wave_period"])
def test_no_column_is_held_past_its_end(ending):
    columns = {"wind_wave_height": 0.6, "wind_wave_period": 5, "swell_wave_height": 0.8, "swell_wave_period": 10}
    columns = {name: [value, value, None if name == ending else value] for name, value in columns.items()}
    series, codes = open_meteo(**columns)
    assert (len(series["time"]), "part_of_the_sea" in codes) == (2, True)
    series = open_meteo(**columns, wave_height=[1, 1, 3], wave_period=[8, 8, 9])[0]
    height_m, period_s, _, swell_m, *_ = rows_of(series)[2]
    assert (height_m, period_s, swell_m) == (3, 10.8, 0)


def test_a_buoys_height_counts_without_its_peak_period():
    head = "#YY MM DD hh mm WVHT DPD APD\n#yr mo dy hr mn m sec sec\n"
    rows = "2027 01 04 03 00 4.0 MM MM\n2027 01 04 01 00 3.0 MM 6.0\n2027 01 04 00 00 1.0 14 6.0"
    series = read(head + rows, "waves")[0]
    assert (series["height_m"], series["period_s"]) == ([1, 3, 4], [14, 14, 14])
