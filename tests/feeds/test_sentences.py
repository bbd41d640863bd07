import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.feeds.sources.sentences import ECHO_S, LINE_END_S, Sentences
from service.formats.ships.ais import read_ais
from tests.support.nmea import particulars, position, with_checksum
from tests.support.ships import T0

LINES = [line.encode() for line in (*position(1, 54, 14), *particulars(1), *position(2, 55, 14), *particulars(2, "B"))]
STREAM = b"\r\n".join([*LINES, b""])


@given(st.lists(st.integers(0, len(STREAM)), max_size=12).map(sorted))
def test_however_the_stream_is_cut_each_batch_holds_whole_messages(cuts):
    sentences, batches = Sentences(), []
    for start, end in zip([0, *cuts], [*cuts, len(STREAM)], strict=True):
        sentences.add(STREAM[start:end], 0)
        batches.append(sentences.take(0))
    assert b"".join(batches).split() == LINES
    assert all(batch.count(b"VDM,2,1,") == batch.count(b"VDM,2,2,") for batch in batches)


def test_another_receivers_echo_is_dropped_but_a_later_repeat_is_not():
    sentences, heard = Sentences(), []
    for now_s in (0, 1, ECHO_S):
        sentences.add(LINES[0] + b"\n", now_s)
        heard.append(bool(sentences.take(now_s)))
    assert heard == [True, False, True]


def test_the_parts_of_two_receivers_are_not_mixed():
    def tagged(lines, receiver):
        return [f"\\{with_checksum(f's:{receiver}')}\\{line}\n".encode() for line in lines]

    (a1, a2), (b1, b2) = tagged(particulars(1, draught=9), "east"), tagged(particulars(2, draught=14), "west")
    sentences = Sentences()
    sentences.add(a1 + b1 + a2 + b2, 0)
    assert sentences.take(0) == a1 + a2 + b1 + b2


def test_a_part_whose_first_is_lost_or_old_is_dropped():
    sentences = Sentences()
    sentences.add(LINES[1] + b"\n", 0)
    sentences.take(ECHO_S)
    sentences.add(b"x" * 100_000, ECHO_S)
    sentences.add(b"\n" + LINES[2] + b"\n", ECHO_S)
    assert sentences.take(ECHO_S) == b""


def gatehouse(minute):
    return f"{with_checksum(f'$PGHP,1,2027,1,4,0,{minute},0,0,219,,2190047,1,26')}\r\n".encode()


def times_in(data):
    return [(report.mmsi, report.time_s and report.time_s - T0) for report in read_ais(data).reports]


BACKLOG = b"".join(
    [
        *(gatehouse(1), LINES[0], b"\r\n"),
        *(gatehouse(2), LINES[1], b"\r\n", LINES[2], b"\r\n"),
        *(LINES[3], b"\r\n"),
        *(gatehouse(3), LINES[0], b"\r\n"),
        *(position(3, 54, 14)[0].encode(), b",%d\r\n" % (T0 + 240)),
        *(position(4, 54, 14, time_s=T0 + 300)[0].encode(), b"\r\n"),
    ]
)
DATED = [(1, 60), (1, 120), (2, None), (1, 180), (3, 240), (4, 300)]


@given(st.sets(st.integers(1, len(BACKLOG) - 1), max_size=30).map(sorted), st.sampled_from(["tcp", "udp", "new ports"]))
def test_however_a_backlog_is_cut_each_report_keeps_its_time(cuts, way):
    sentences, times = Sentences(), []
    for start, end in zip([0, *cuts], [*cuts, len(BACKLOG)], strict=True):
        if way == "tcp":
            sentences.add(BACKLOG[start:end], 0)
        else:
            sentences.add_datagram(BACKLOG[start:end], 0, "pier", 1 if way == "udp" else start)
        times += times_in(sentences.take(0))
    assert times == DATED


@pytest.mark.parametrize("new_ports", [False, True])
def test_datagrams_need_no_line_endings(new_ports):
    sentences = Sentences()
    for number, line in enumerate(BACKLOG.split()):
        sentences.add_datagram(line, 0, "pier", number * new_ports)
    assert times_in(sentences.take(LINE_END_S)) == DATED


def test_the_halves_of_two_senders_are_not_mixed_and_a_lost_half_costs_one_line():
    sentences, (a, b) = Sentences(), (LINES[0] + b"\n", LINES[3] + b"\n")
    for port, block in [(1, a[:20]), (2, b[:20]), (1, a[20:]), (2, b[20:]), (1, a[:20]), (1, gatehouse(1) + b)]:
        sentences.add_datagram(block, 0, "pier", port)
    assert times_in(sentences.take(0)) == [(1, None), (2, None), (2, 60)]


def test_a_receivers_clock_runs_on_and_a_damaged_time_is_not_taken_for_now():
    sentences = Sentences()
    sentences.add(with_checksum("$GPZDA,000100.00,04,01,2027,00,00").encode() + b"\n" + LINES[0] + b"\n", 500)
    sentences.add(LINES[3] + b"\n" + gatehouse(1).replace(b"2027", b"2028") + LINES[0] + b"\n", 530)
    assert times_in(sentences.take(530)) == [(1, 60), (2, 90)]
