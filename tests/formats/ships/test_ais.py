import pytest

from service.formats.ships.ais import read_ais
from tests.support.nmea import particulars, position, with_checksum


def read(*lines):
    return read_ais("\r\n".join(lines).encode())


def test_interleaved_fragments_and_a_lost_second_part():
    a, b, lost = particulars(1, "ALPHA", 11.1), particulars(2, "BRAVO", 12.2, channel="B"), particulars(3, "LOST")
    log = read(lost[0], a[0], b[0], *position(4, 54, 14), a[1], b[1])
    assert {mmsi: (each.values["name"], each.values["draught_m"]) for mmsi, each in log.particulars.items()} == {
        1: ("ALPHA", 11.1),
        2: ("BRAVO", 12.2),
    }
    assert (log.particulars[1].values["loa_m"], log.particulars[1].values["beam_m"], log.rejected) == (315, 50, 1)


def test_fragments_far_apart_are_not_joined():
    log = read(particulars(1)[0], *position(4, 54, 14) * 150, particulars(2)[1])
    assert (log.particulars, log.rejected) == ({}, 2)


GOOD = position(1, 54, 14)[0]


@pytest.mark.parametrize(
    "bad",
    [
        GOOD[:-2] + ("00" if GOOD[-2:] != "00" else "01"),
        with_checksum(GOOD.partition("*")[0].replace(",1,1,", ",0,1,")),
        with_checksum(GOOD.partition("*")[0][:-12] + ",0"),
        "not a sentence",
    ],
    ids=["checksum", "no fragments", "cut short", "noise"],
)
def test_one_bad_sentence_is_counted_and_the_rest_is_read(bad):
    log = read(bad, *position(2, 55, 3))
    assert (list(log.positions), log.rejected) == ([2], 1)


def test_not_available_is_never_a_number():
    log = read(
        *position(1, 54, 14, 102.3, 360, heading=511),
        *position(2, 91, 181),
        *particulars(1, draught=0, to_bow=0, to_stern=0),
    )
    assert {mmsi: each.values for mmsi, each in log.positions.items()} == {1: {"lat": 54, "lon": 14}}
    assert log.particulars[1].values == {"name": "TEST", "beam_m": 50}


def test_the_latest_report_is_the_one_with_the_latest_time():
    log = read(*position(1, 54.2, 14, time_s=1_800_000_060), *position(1, 54.1, 14, time_s=1_800_000_000))
    assert (log.positions[1].values["lat"], log.positions[1].time_s) == (54.2, 1_800_000_060)
