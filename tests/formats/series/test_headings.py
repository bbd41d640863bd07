"""Headings that look like something else."""

import pytest

from service.errors import RefusedError
from tests.formats.series.support import PLAIN, hourly, read, read_file


@pytest.mark.parametrize(
    ("head", "from_deg"),
    [
        ("time,Wind Spd (km/h),Wind Dir (10s deg)", [270, 0]),
        ("time,Wind Spd (km/h),Wind Dir (10's deg)", [270, 0]),
        ("time,Wind Spd (km/h),Dir (tens of degrees)", [270, 0]),
        ("time,wind_speed_kn,wind_dir_10s_deg", [270, 0]),
        ("Wind direction in tens of degrees\ntime,Wind (kn),Direction", [270, 0]),
        ("time,Wind (kn),Wind direction (10s)", [None, None]),
        ("time,Wind (kn),Wind direction 10 min (deg)", [27, 36]),
    ],
)
def test_directions_in_tens_of_degrees(head, from_deg):
    assert read(hourly(head, "10,27", "10,36"), "wind", tz="UTC")[0].get("from_deg", [None, None]) == from_deg


def test_a_speed_in_tens_is_no_mean_over_ten_seconds():
    with pytest.raises(RefusedError, match="10"):
        read(hourly("time,Wind speed (10s kn)", 2, 3), "wind", tz="UTC")


@pytest.mark.parametrize(
    ("head", "time"),
    [
        ("Times in GMT+5.75\ntime,level", "13T18:15"),
        ("Times in UTC +5.30\ntime,level", "13T18:30"),
        ("Tides (UTC+9,5)\ntime,level", "13T14:30"),
        ("Time zone: UTC+9½\ntime,level", "13T14:30"),
        ("Time zone: UTC+5h30\ntime,level", "13T18:30"),
        ("time (UTC-3.5),level", "14T03:30"),
        ("time (+9.5),level", "13T14:30"),
        ("Tides in CET (+01:00)\ntime,level", "13T23:00"),
    ],
)
def test_offsets_with_a_fraction(head, time):
    assert read(hourly(head, 1.5), unit="m", datum_offset_m=0)[0]["time"] == [f"2027-07-{time}:00Z"]


@pytest.mark.parametrize("zone", ["UTC+9.7", "CET+2", "UTC 2", "UTC+25"])
def test_a_figure_after_a_zone_is_never_passed_over(zone):
    with pytest.raises(RefusedError, match="--tz"):
        read(hourly(f"Tide predictions ({zone})\ntime,level", 1.5), unit="m", datum_offset_m=0)


@pytest.mark.parametrize("head", ["Level,Verified", "Level (m),is_validated", "Dover,Observed", "Predicted,Verified"])
def test_ones_and_zeros_are_not_the_level(head):
    series, codes = read(hourly(f"time,{head}", "0.4,1", "0.5,0", "0.6,1"), **PLAIN)
    assert series["level_m"] == [0.4, 0.5, 0.6]
    assert "column_ignored" in codes


@pytest.mark.parametrize(
    "head",
    [
        "RH (%),RH flag",
        "Relative humidity,QC_RH",
        "Stn Press (kPa),Stn Press Flag",
        "Dew Point,Dew Point Flag",
        "P,Baro QC",
    ],
)
def test_the_flag_of_another_column_drops_nothing(head):
    text = hourly(f"time,{head},Wind Spd (m/s),Wind Spd Flag", "80,E,10,", ",bad,22,", "80,,30,bad")
    assert read(text, "wind", tz="UTC")[0]["speed_m_s"] == [10, 22]


def test_tz_is_a_period_among_waves_and_a_zone_elsewhere():
    assert read(hourly("time,Hs,TZ", "1,6", "1,7"), "waves", **PLAIN)[0]["period_s"] == [7.74, 9.03]
    assert read(hourly("time,Wind (m/s),Hs,Tz", "9,1,6.5"), "wind", tz="UTC")[0]["time"] == ["2027-07-14T00:00:00Z"]
    assert read(hourly("time,Hs,Tp,tz", "1,6,+02:00"), "waves", **PLAIN)[0]["time"] == ["2027-07-13T22:00:00Z"]


@pytest.mark.parametrize(
    "heading",
    [
        *("Dover", "dover_m", "Hoek van Holland (m)", "Tower Bridge (m)", "North Pier (m)", "Sensor 1 (m)", "TG01"),
        *("Radar (m)", "Buoy A", "VEGA [m]", "Świnoujście (m)", "Station 8443970 (m)", "Level Dover (m)"),
        *(
            "Dover tide gauge (m)",
            "Dover (m CD)",
            "Dover Harbour",
            "Dover level (m)",
            "dover_level_m",
            "Height Dover (m)",
        ),
        *("Dover height (m)", "Sill (m)", "Dock Sill (m)", "Sill gauge (m)"),
        *("St. Mary's (m)", "Miles Point (m)", "Lower Dock (m)", "Pressure sensor (m)", "Dover observed (m)"),
    ],
)
def test_a_lone_column_may_be_named_for_its_place_or_sensor(heading):
    file = read_file(hourly(f"time,{heading}", 1.1, 1.2), **PLAIN)
    assert file.series.columns["level_m"].tolist() == [1.1, 1.2]
    assert any(f'"{heading}"' in notice.message for notice in file.notices)


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Air gap (m)",
            "Dover air gap (m)",
            "Bridge height (m)",
            "Surf height (m)",
            "Heave (m)",
            "Depth (m)",
            "Dover (m/s)",
            "Dover (ells)",
        ),
        *("Sill height (m)", "Sill level (m)", "Depth over sill (m)", "Mast height (m)", "Dover wave height (m)"),
        *("Dover (0.1 m)", "Dover (hPa)", "Dover waves (m)", "Flow (m3/s)", "Station id", "Dover (m),Calais (m)"),
    ],
)
def test_another_quantity_is_still_refused(heading):
    with pytest.raises(RefusedError):
        read(
            hourly(f"time,{heading}", *(",".join([cell] * len(heading.split(","))) for cell in ("1.1", "1.2"))), **PLAIN
        )
