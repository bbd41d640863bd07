"""The route runs due north along 14° E. Its first leg is a channel 300 m wide, and its second open water."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.passage.fairway import fairway_of
from service.passage.under_way.fixes import Fix
from service.passage.under_way.placing import place_of
from service.passage.under_way.states import AGROUND, AT_ANCHOR, Track, TrackedRoute, advanced
from service.schemas.port.ports import PortSchema
from tests.support.ships import straight_port

LEGS = {"depth_m": 13, "speed_kn": 10, "channel": {"width_m": 300}}, {"depth_m": 15, "speed_kn": 6}
WAY = TrackedRoute(fairway_of(PortSchema().read(straight_port(*LEGS)).route(None)), beam_m=48)
END_M = WAY.fairway.length_m


def at(along_m, aside_m=0, kn=10, course=0, status=None):
    lat = 54 + 0.2 * along_m / END_M
    return lat, 14 + aside_m / (111_320 * math.cos(math.radians(lat))), kn, course, None, status


def sailed(*fixes, way=WAY):
    track = Track()
    for number, fix in enumerate(fixes):
        track = advanced(track, Fix(1200.0 * number, *fix), way)
    return track


@pytest.mark.parametrize(
    ("fixes", "state"),
    [
        ([at(-20_000)], "expected"),
        ([at(-300, kn=0.2)], "expected"),
        ([at(3000, course=180)], "expected"),
        ([at(3000, course=90)], "under_way"),
        ([at(3000, 600, course=90)], "expected"),
        ([at(3000, course=90), at(3000, 900, kn=0, status=AT_ANCHOR)], "expected"),
        ([at(3000, 600, kn=0.1)], "expected"),
        ([at(100, 785, kn=1.2, status=AT_ANCHOR)], "expected"),
        ([at(3000, status=AT_ANCHOR)], "under_way"),
        ([at(-800)], "under_way"),
        ([at(-800), at(-600, kn=0.3)], "expected"),
        ([at(3000, 40)], "under_way"),
        ([at(3000, kn=None, course=None)], "under_way"),
        ([at(3000, 120)], "under_way"),
        ([at(3000, 2500)], "off_fairway"),
        ([at(3000, 3500)], "expected"),
        ([at(3000, 130)], "off_fairway"),
        ([at(15_000, -240)], "under_way"),
        ([at(15_000, -260)], "off_fairway"),
        ([at(3000, 600), at(3500, 5000)], "off_fairway"),
        ([at(3000, 600), at(3500, 900, kn=0)], "off_fairway"),
        ([at(3000, 600), at(3500, 900, kn=0, status=AT_ANCHOR)], "expected"),
        ([at(3000), at(3500, 900, kn=0, status=AT_ANCHOR)], "off_fairway"),
        ([at(3000), at(3500, 600), at(4000)], "under_way"),
        ([at(3000, kn=0.3)], "stopped"),
        ([at(3000), at(3100, kn=0.3, course=200)], "stopped"),
        ([at(3000), at(2900, course=180)], "turned_back"),
        ([at(3000), at(2900, course=180), at(-3000, 2000, kn=0, status=AT_ANCHOR)], "turned_back"),
        ([at(3000), at(-3000, course=180), at(-900)], "under_way"),
        ([at(3000, course=None), at(2950, course=None), at(2880, course=None)], "turned_back"),
        ([at(3000, course=None), at(2000, course=None), at(2200, course=None)], "under_way"),
        ([at(3000), at(END_M - 200, kn=4)], "under_way"),
        ([at(3000), at(END_M - 200, 100, kn=0.4)], "arrived"),
        ([at(3000), at(END_M)], "arrived"),
        ([at(3000), at(END_M + 2000)], "arrived"),
        ([at(3000), at(END_M - 100, 3000)], "off_fairway"),
        ([at(3000), at(END_M), at(15_000, course=180)], "arrived"),
        ([at(3000), at(END_M), at(3100)], "under_way"),
        ([at(END_M, kn=0)], "arrived"),
        ([at(3000, kn=0, status=AGROUND), at(3000, kn=0)], "aground"),
        ([at(3000, kn=0, status=AGROUND), at(3100)], "under_way"),
        ([at(3000, kn=0, status=AGROUND), at(3000, kn=0, status=0)], "stopped"),
    ],
)
def test_the_ships_state(fixes, state):
    assert sailed(*fixes).state(1200.0 * (len(fixes) - 1)) == state


@pytest.mark.parametrize(
    ("fixes", "state"), [([at(3000)], "lost"), ([at(-20_000)], "expected"), ([at(3000), at(END_M)], "arrived")]
)
def test_silence_loses_only_a_ship_on_passage(fixes, state):
    assert sailed(*fixes).state(86_400) == state


def test_a_ship_at_the_berth_has_not_made_a_passage_that_is_yet_to_come():
    assert sailed(at(END_M, kn=0), way=WAY._replace(is_due=False)).seen_as == "expected"
    swinging = sailed(at(100, kn=2), at(120, kn=0.2), way=WAY._replace(is_outward=True))
    assert (swinging.seen_as, swinging.entered_s) == ("expected", None)


def test_the_inside_of_a_bend_is_fairway_and_the_outside_is_not():
    """A right angle with a radius of 2 km: the arc's middle is 2000 (1 − cos 45°) = 586 m from each leg."""
    corners = [(54.0, 14.0), (54.1, 14.0), (54.1, 14.2)]
    route = {"id": "in", "waypoints": [{"lat": lat, "lon": lon, "turn_radius_m": 2000} for lat, lon in corners]}
    fairway = fairway_of(PortSchema().read({"id": "bend", "routes": [route | {"legs": [LEGS[0]] * 2}]}).route(None))
    south, east = 54.1 - 586 / 111_320, 586 / (111_320 * math.cos(math.radians(54.1)))
    inside = [place_of(fairway, south, 14 + side * east, 48).is_within_width for side in (1, -1)]
    assert inside == [True, False]


FIXES = st.builds(
    at,
    st.sampled_from([-3000, -500, 0, 200, 3000, 15_000, END_M - 200, END_M, END_M + 900]),
    st.sampled_from([0, 40, 600, 3000]),
    st.sampled_from([None, 0, 10]),
    st.sampled_from([None, 0, 90, 180]),
    st.sampled_from([None, 0, AT_ANCHOR, AGROUND]),
)


@given(st.lists(FIXES, min_size=1, max_size=8))
def test_a_fix_counts_once_and_the_ship_never_falls_back_to_expected(fixes):
    track = Track()
    for minute, fix in enumerate(fixes):
        before, track = track, advanced(track, Fix(60.0 * minute, *fix), WAY)
        assert advanced(track, track.fix, WAY) == track
        assert advanced(track, Fix(-1.0, *fixes[0]), WAY) == track
        assert before.entered_s is None or (track.seen_as != "expected" and track.entered_s == before.entered_s)
