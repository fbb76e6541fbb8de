from hypothesis import given
from hypothesis import strategies as st

from drivers.scanners.framing import ScanFramer

SILENCE = b""


def scans_from(reads, terminator=None):
    framer = ScanFramer(terminator, silence_ms=100)
    return [scan for read in reads for scan in framer.feed(read)]


@given(
    st.lists(st.text("019aZ=&я]", min_size=1)),
    st.sampled_from(["\r", "\n", "\r\n", "\t", "\x03", "\x00", "##"]),
    st.integers(1, 9),
)
def test_scans_do_not_depend_on_how_reads_are_split(scans, ending, size):
    data = "".join(scan + ending for scan in scans).encode()
    reads = [data[start : start + size] for start in range(0, len(data), size)]
    assert scans_from(reads, ending if ending == "##" else None) == scans


def test_a_scanner_known_to_send_terminators_may_stall_within_a_scan():
    assert scans_from([b"first\r", b"sec", *[SILENCE] * 9, b"ond\r"]) == ["first", "second"]


def test_a_scanner_that_stops_sending_terminators_is_slow_only_once():
    assert scans_from([b"a\r", b"b", *[SILENCE] * 10, b"c", SILENCE]) == ["a", "b", "c"]


def test_an_endless_line_is_bounded_and_the_next_scan_is_whole():
    flood, following = scans_from([*[b"x" * 4096] * 500, b"\r123456\r"])
    assert (len(flood), following) == (8004, "123456")
