import gzip

import pytest

from service.errors import TooLargeError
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


@pytest.mark.parametrize(
    "line",
    [
        "2020-09-13 12:26:40 {}",
        "[2020-09-13T14:26:40.250+02:00] {}",
        "13.09.2020 12:26:40;{}",
        "13/09/2020,12:26:40,{}",
        "Sun, 13 Sep 2020 12:26:40 GMT {}",
        "Sun Sep 13 12:26:40 2020 {}",
        "20200913122640 {}",
        "20200913T122640Z\t{}",
        "1600000000.5 {}",
        "1600000000000,{}",
        "{},1600000000",
        "# times are UTC+2\n2020-09-13 14:26:40 {}",
        with_checksum("$GPZDA,122640.00,13,09,2020,00,00") + "\n{}",
        with_checksum("$GNRMC,122640,A,5400.0,N,01400.0,E,0.0,0.0,130920,,") + "\n{}",
        "{},d-095,S1234,t122640.00,T40.1,r003669945,1600000000",
        "{} 2020-09-13 12:26:40 UTC",
        '"2020-09-13 12:26:40","{}"',
        '{{"received": 1600000000, "nmea": "{}"}}',
        "\\" + with_checksum("s:rx1,c:1600000000000") + "\\{}",
        "\\" + with_checksum("c:1600000000") + "\\\n{}",
        with_checksum("$PGHP,1,2020,9,13,12,26,40,0,219,,2190047,1,4A") + "\n{}",
    ],
)
def test_a_time_in_any_usual_place(line):
    assert [report.time_s for report in read(line.format(GOOD)).reports] == [1_600_000_000]


@pytest.mark.parametrize(
    "line",
    [
        "12:26:40 {}",
        "20200913 {}",
        "200913 122640 {}",
        "44087.51852,{}",
        "# times are local\n2020-09-13 14:26:40 {}",
        "0001-01-01 12:00 {}",
        "03/04/2020 12:26:40 {}",
        "2020-13-13 12:26:40 {}",
        "\\c:1600000000*00\\{}",
        "\\c:soon\\{}",
        "$PGHP,1,2020,9,13*00\n{}",
    ],
)
def test_a_time_that_cannot_be_read_never_counts_as_now(line):
    log = read(line.format(GOOD))
    assert (log.reports, log.untimely, log.notices[0].code) == ([], 1, "ais_time_unreadable")


@pytest.mark.parametrize(
    "line", ["{}", "rx1 {}", "192.168.10.20:4001 {}", "{},r003669945", "\\" + with_checksum("s:2573535") + "\\{}"]
)
def test_a_line_without_a_time_has_none(line):
    assert [report.time_s for report in read(line.format(GOOD)).reports] == [None]


@pytest.mark.parametrize(
    "tags",
    [
        ("s:a", "s:b", "s:a", "s:b"),
        ("g:1-2-7", "g:1-2-8", "g:2-2-7", "g:2-2-8"),
        ("1G2:7,s:a", "1G2:8,s:b", "2G2:7", "2G2:8"),
    ],
)
def test_fragments_are_joined_by_receiver_and_group(tags):
    a, b = particulars(1, destination="NORTH QUAY TERMINAL1"), particulars(2, destination="SOUTH BASIN BERTH 22")
    log = read(*(f"\\{with_checksum(tag)}\\{part}" for tag, part in zip(tags, (a[0], b[0], a[1], b[1]), strict=True)))
    assert [each.values["destination"] for each in log.reports] == ["NORTH QUAY TERMINAL1", "SOUTH BASIN BERTH 22"]


def test_a_fragment_that_may_be_either_ships_is_neither():
    a, b = particulars(1, destination="NORTH QUAY TERMINAL1"), particulars(2, destination="SOUTH BASIN BERTH 22")
    log = read(f"\\{with_checksum('s:a')}\\{a[0]}", f"\\{with_checksum('s:b')}\\{b[0]}", a[1], b[1])
    assert (log.reports, log.rejected) == ([], 4)


@pytest.mark.parametrize(("second", "is_a_fix"), [(59, True), (60, True), (61, False), (62, False), (63, False)])
def test_only_a_true_fix_has_a_position_and_the_status_counts_either_way(second, is_a_fix):
    (report,) = read(*position(1, 54, 14, second=second, status=6)).reports
    assert ("lat" in report.values, report.values["status"]) == (is_a_fix, 6)


def test_every_report_keeps_its_own_time_and_values():
    lines = [*position(1, 55, 14, time_s=4_000_000_000), *position(1, 54, 14, time_s=1_800_000_000)]
    log = read(*lines, *particulars(1, draught=12), *particulars(1, draught=0))
    assert [(each.time_s, each.values.get("lat"), each.values.get("draught_m")) for each in log.reports] == [
        (4_000_000_000, 55, None),
        (1_800_000_000, 54, None),
        (None, None, 12),
        (None, None, None),
    ]
    assert log.particulars[1].values["draught_m"] == 12


def test_gzip_and_its_limit():
    assert list(read_ais(gzip.compress(GOOD.encode())).positions) == [1]
    with pytest.raises(TooLargeError, match="When unpacked"):
        read_ais(gzip.compress(b" " * (65 * 2**20), 1))


def test_where_midships_lies_from_the_antenna():
    known, unknown = read(*particulars(1, to_port=10, to_starboard=40), *particulars(2, to_bow=0, to_port=0)).reports
    assert (known.values["midship_ahead_m"], known.values["midship_to_starboard_m"]) == ((250 - 65) / 2, 15)
    assert not any(name.startswith("midship") for name in unknown.values)
