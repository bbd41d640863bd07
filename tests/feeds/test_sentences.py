from hypothesis import given
from hypothesis import strategies as st

from service.feeds.sources.sentences import ECHO_S, Sentences
from tests.support.nmea import particulars, position, with_checksum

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
