import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from printers.encoder import encode_slip
from printers.firmware import SimulatedFirmware
from printers.preview import printed_text
from printers.settings import PrinterSettings
from printers.simulator import SimulatedPrinter
from printers.slip import Slip, Text
from tests.support.printing import SLIP, failure_of, printer_at, tcp_peer


@pytest.fixture
def device():
    with SimulatedPrinter() as simulated:
        yield simulated


def answering(answer):
    def serve(connection):
        while data := connection.recv(65536):
            connection.sendall(answer(data))

    return tcp_peer(serve)


@pytest.mark.parametrize("confirms", [True, False])
@pytest.mark.parametrize(("paper_low", "status"), [(False, "ready"), (True, "paper_low")])
def test_a_working_printer_gets_the_slip_once(device, confirms, paper_low, status):
    device.confirms, device.paper_low = confirms, paper_low
    printer = printer_at(device.url)
    assert (printer.status(), printer.print_slip(SLIP)) == (status, status)
    assert device.jobs == [encode_slip(SLIP, printer.settings)]


@pytest.mark.parametrize("fault", ["paper_out", "cover_open"])
def test_a_stopped_printer_is_sent_nothing_until_it_is_mended(device, fault):
    printer = printer_at(device.url)
    setattr(device, fault, True)
    assert printer.status() == fault
    assert failure_of(printer) == (fault, False)

    setattr(device, fault, False)
    assert printer.print_slip(SLIP) == "ready"
    assert len(device.jobs) == 1


@pytest.mark.parametrize("confirms", [True, False])
def test_paper_that_ends_in_the_middle_makes_the_retry_a_possible_copy(device, confirms):
    device.confirms, device.paper_left_lines = confirms, 3
    printer = printer_at(device.url)
    assert failure_of(printer) == ("paper_out", True)
    assert device.jobs == []

    device.paper_out = False
    assert device.wait_for_jobs(1) == [encode_slip(SLIP, printer.settings)]


def test_a_printer_that_never_answers_prints_once_with_status_unknown(device):
    device.silent = True
    printer = printer_at(device.url, status_timeout_s=0.1)
    assert (printer.status(), printer.print_slip(SLIP)) == ("unknown", "unknown")
    assert device.wait_for_jobs(1) == [encode_slip(SLIP, printer.settings)]


def test_silence_is_offline_where_status_is_required(device):
    device.silent = True
    printer = printer_at(device.url, status_timeout_s=0.1, require_status=True)
    assert failure_of(printer) == ("offline", False)
    assert device.jobs == []


def test_a_printer_switched_off_is_offline_and_works_when_it_is_back():
    with SimulatedPrinter() as device:
        printer = printer_at(device.url)
    assert printer.status() == "offline"
    assert failure_of(printer) == ("offline", False)
    with device:
        assert printer.print_slip(SLIP) == "ready"


def test_a_peer_that_hangs_up_is_offline():
    with tcp_peer(lambda connection: connection.recv(3)) as url:
        assert failure_of(printer_at(url)) == ("offline", False)


@pytest.mark.parametrize("silent", [False, True])
def test_a_connection_lost_in_the_middle_may_have_printed(silent):
    firmware = SimulatedFirmware()
    firmware.silent = silent

    def serve(connection):
        while b"\x1b@" not in (data := connection.recv(16)):
            connection.sendall(firmware.receive(data))
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    with tcp_peer(serve) as url:
        assert failure_of(printer_at(url, status_timeout_s=0.5)) == ("offline", True)


@pytest.mark.parametrize("still_answers", [False, True])
def test_a_slip_that_is_taken_but_never_finished_is_not_called_printed(still_answers):
    firmware = SimulatedFirmware()

    def answer(data):
        if b"\x1b@" in data:
            firmware.confirms, firmware.silent = False, not still_answers
        return firmware.receive(data)

    with answering(answer) as url:
        assert failure_of(printer_at(url, print_timeout_s=0.6)) == ("offline", True)


@pytest.mark.parametrize(
    ("online", "paper", "cause", "status"),
    [
        (b"\x16", b"\x12", b"\x12", "ready"),  # The cash drawer's pin says nothing of paper.
        (b"\x1a", b"\x12", b"\x52", "offline"),  # A jammed cutter.
        (b"\x1a", b"\x7e", b"\x36", "cover_open"),
        (b"\x1a", b"\x72", b"", "paper_out"),
        (b"\x12", b"", b"", "unknown"),
        (b"\x11\x12\x13", b"\x13\x1e\x11", b"\x12", "paper_low"),  # XON and XOFF.
        (b"\x12", b"\x14\x00\x0c\x00\x12", b"\x12", "ready"),  # Automatic Status Back.
        (b"\x12\x12\x1a", b"\x7e", b"\x32", "paper_out"),  # Two late answers come first.
        (b"\xff\x00\xfe", b"", b"", "unknown"),  # The wrong baud rate.
    ],
)
def test_answers_are_read_by_their_bits(online, paper, cause, status):
    answers = {1: online, 4: paper, 2: cause}
    with answering(lambda question: answers[question[-1]]) as url:
        assert printer_at(url, status_timeout_s=0.5).status() == status


def test_a_peer_that_never_stops_talking_does_not_hold_the_call():
    def babble(connection):
        while True:
            connection.sendall(b"\xff" * 1024)

    with tcp_peer(babble) as url:
        assert printer_at(url, status_timeout_s=0.1).status() == "unknown"


def test_threads_that_share_a_printer_take_turns(device):
    printer = printer_at(device.url, cut=False)
    with ThreadPoolExecutor(4) as pool:
        statuses = list(pool.map(printer.print_slip, [Slip((Text(name),)) for name in "абвг"]))
    assert statuses == ["ready"] * 4
    assert sorted(map(printed_text, device.wait_for_jobs(4))) == list("абвг")


@given(st.integers(1, 300), st.sampled_from(["native", "image"]))
def test_the_simulator_finds_slips_however_the_bytes_are_split(step, kind):
    job = encode_slip(SLIP, PrinterSettings(url="tcp://127.0.0.1", qr=kind))
    stream, firmware = job + b"\x10\x04\x01" + job, SimulatedFirmware()
    answers = [firmware.receive(stream[at : at + step]) for at in range(0, len(stream), step)]
    assert (firmware.jobs, b"".join(answers)) == ([job, job], b"\x12")
