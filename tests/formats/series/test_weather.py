"""Wind, waves, current and visibility."""

import pytest
from pytest import approx

from service.errors import RefusedError
from tests.formats.series.support import hourly, read_file


def first(kind, head, row, **options):
    file = read_file(hourly(head, row), kind, tz="UTC", **options)
    return {name: values[0] for name, values in file.series.columns.items() if values[0] == values[0]}


@pytest.mark.parametrize(
    ("head", "row", "expected"),
    [
        ("Wind (Bft)", "6", {"speed_m_s": 13.8}),
        ("Wind force,Direction", "4-5,SW", {"speed_m_s": 10.7, "from_deg": 225}),
        ("Speed (kn),Gusts", "18,36", {"speed_m_s": 9.26, "gust_m_s": 18.52}),
        ("Mean wind (m/s),Max wind (m/s),Dir", "8,12,90", {"speed_m_s": 8, "gust_m_s": 12, "from_deg": 90}),
        ("wind_speed_80m (m/s),wind_speed_10m (m/s)", "12,8", {"speed_m_s": 8}),
        ("Wind u (m/s),Wind v (m/s)", "0,-5", {"speed_m_s": 5, "from_deg": 0}),
        ("Current speed (kn),Wind speed (m/s),Wind direction (magnetic)", "1,5,90", {"speed_m_s": 5}),
    ],
)
def test_wind(head, row, expected):
    assert first("wind", f"time,{head}", row) == approx(expected)


SEA, SWELL = {"height_m": 1.2, "period_s": 5}, {"swell_height_m": 1.6, "swell_period_s": 14}


@pytest.mark.parametrize(
    ("head", "row", "expected"),
    [
        ("height_m,period_s,swell_height_m,swell_period_s", "1.2,5,1.6,14", SEA | SWELL),
        (
            "Wind wave height (m),Wind wave period,Swell (m),Period,Dir",
            "1.2,5,1.6,14,270",
            SEA | SWELL | {"swell_from_deg": 270},
        ),
        ("Hs (m),Tp,Sea height (m),Sea period,Swell height (m),Swell period", "2,14,1.2,5,1.6,14", SEA | SWELL),
        # 1.2² + 1.6² = 2²
        ("Hs (m),Tp,Swell height (m),Swell period", "2,5,1.6,14", SEA | SWELL),
        (
            "Total wave height (m),Peak period,Swell height (m),Swell period",
            "2,14,1.6,14",
            {"height_m": 2, "period_s": 14},
        ),
        ("VHM0,VTPK,VTM02,VMDR", "2,9,6,300", {"height_m": 2, "period_s": 9, "from_deg": 300}),
        ("Hmax (m),Hm0 (m),Mean period (s)", "3.4,2,5", {"height_m": 2, "period_s": 6}),
        ("Set,Current (kn),Tp,Hs (m)", "40,1,9,2", {"height_m": 2, "period_s": 9}),
        ("Direction,Wind (kn),Hs (m),Period", "40,1,2,9", {"height_m": 2, "period_s": 9}),
        ("Hs (m),Wind (kn),Period", "2,1,9", {"height_m": 2, "period_s": 9}),
        ("Hs (m),Period (zero crossing)", "2,10", {"height_m": 2, "period_s": 12.9}),
        ("Hs (m),Tp,Direction (going to)", "2,9,10", {"height_m": 2, "period_s": 9, "from_deg": 190}),
    ],
)
def test_waves_and_a_swell_are_each_counted_once(head, row, expected):
    assert first("waves", f"time,{head}", row) == approx(expected)


@pytest.mark.parametrize(
    ("head", "row", "options", "to_deg"),
    [
        ("time,Current (m/s)", "-1", {"axis_deg": 40}, 220),
        ("time,Current (m/s) positive towards 040°", "-1", {}, 220),
        ("time,Speed (m/s; + = NE)", "1", {}, 45),
        ("Flood sets 040, ebb sets 200\ntime,Current (m/s)", "-1", {}, 200),
        ("Flood direction: 040; ebb is positive\ntime,Current (m/s)", "-1", {}, 40),
        ("time,uo,vo", "-1,0", {}, 270),
    ],
)
def test_a_signed_current_runs_along_its_axis(head, row, options, to_deg):
    assert first("current", head, row, **options) == {"speed_m_s": 1, "to_deg": to_deg}


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [
        ("Visibility (nmi)", "0.5", 926),
        ("Vis (km)", ">10", 10_000),
        ("MOR (m)", "9999", 9999),
        ("visibility_m", "<50", 0),
    ],
)
def test_visibility(heading, cell, metres):
    assert first("visibility", f"time,{heading}", cell) == {"visibility_m": metres}


@pytest.mark.parametrize(
    ("kind", "head", "row", "words"),
    [
        ("current", "Current (kn)", "-1", "--axis-deg"),
        ("current", "Speed (kn),Direction,Gust", "5,90,7", "No column holds"),
        ("wind", "Speed (kn),Set", "2,90", "No column holds"),
        ("wind", "Gust (kn)", "20", "No column holds"),
        ("wind", "Apparent wind speed (kn)", "20", "No column holds"),
        ("wind", "Wind (Bft)", "17", "Beaufort"),
        ("waves", "Max wave height (m),Tp", "4,9", "No column holds"),
        ("waves", "Hs (m),Period (Tq)", "2,9", "Tq"),
        ("waves", "Wave height (m),Period,Swell height (m)", "1,5,2", "no period"),
        ("visibility", "Visibility", "5", "no unit"),
    ],
)
def test_refusals(kind, head, row, words):
    with pytest.raises(RefusedError, match=words):
        first(kind, f"time,{head}", row)


def test_a_swell_that_is_part_of_the_total_is_said_to_be_unused():
    file = read_file(hourly("time,Hs (m),Tp,Swell (m),Swell period", "2,14,1.6,14"), "waves", tz="UTC")
    assert file.understood.unused == ("Swell (m)", "Swell period")
