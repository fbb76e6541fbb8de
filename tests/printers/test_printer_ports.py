import os

import pytest
from PIL import Image

from printers.encoder import encode_slip
from printers.firmware import SimulatedFirmware
from printers.slip import Slip, Text
from tests.support.printing import SLIP, PtyPrinter, failure_of, posix_only, printer_at

LONG_SLIP = Slip((Text("\n".join(["я" * 48] * 1000)),))
over_a_pty = pytest.mark.parametrize("form", ["serial://{}?baud=921600", "file://{}"])


@posix_only
@over_a_pty
def test_a_port_carries_every_byte_unchanged_and_the_status_back(form, tmp_path):
    logo = tmp_path / "logo.png"
    Image.frombytes("1", (256, 8), bytes(range(256))).save(logo)
    firmware = SimulatedFirmware()
    with PtyPrinter(firmware.receive) as port:
        printer = printer_at(form.format(port.path), qr="image", logo=logo)
        assert printer.print_slip(SLIP) == "ready"
        firmware.cover_open = True
        assert failure_of(printer) == ("cover_open", False)
    assert firmware.jobs == [encode_slip(SLIP, printer.settings)]


@posix_only
@over_a_pty
def test_a_silent_port_is_unknown_and_a_late_answer_is_not_believed(form):
    firmware = SimulatedFirmware()
    firmware.silent = True
    with PtyPrinter(firmware.receive) as port:
        printer = printer_at(form.format(port.path), status_timeout_s=0.2)
        assert printer.print_slip(SLIP) == "unknown"
        assert len(firmware.wait_for_jobs(1)) == 1

        port.send(b"\x12\x12\x12")
        firmware.silent, firmware.paper_out = False, True
        assert printer_at(form.format(port.path)).status() == "paper_out"


@posix_only
@over_a_pty
def test_a_port_that_takes_no_data_does_not_hold_the_call(form):
    with PtyPrinter(None) as port:
        printer = printer_at(form.format(port.path), status_timeout_s=0.1, print_timeout_s=0.1)
        assert failure_of(printer, LONG_SLIP) == ("offline", True)


@posix_only
@over_a_pty
def test_a_printer_pulled_out_in_the_middle_works_when_put_back(form, tmp_path):
    link, firmware = tmp_path / "ttyUSB0", SimulatedFirmware()
    printer = printer_at(form.format(link))

    def receive_until_the_job(data):
        if b"\x1b@" in data:
            port.unplug()
            return b""
        return firmware.receive(data)

    with PtyPrinter(receive_until_the_job) as port:
        link.symlink_to(port.path)
        assert failure_of(printer) == ("offline", True)
    link.unlink()
    assert failure_of(printer) == ("offline", False)
    assert not link.exists()

    with PtyPrinter(firmware.receive) as port:
        link.symlink_to(port.path)
        assert printer.print_slip(SLIP) == "ready"


def test_an_ordinary_file_collects_slips_and_no_queries(tmp_path):
    path = tmp_path / "чеки.bin"
    path.touch()
    printer = printer_at(f"file://{path}")
    assert {printer.status(), printer.print_slip(SLIP), printer.print_slip(SLIP)} == {"unknown"}
    assert path.read_bytes() == encode_slip(SLIP, printer.settings) * 2


@posix_only
def test_a_pipe_that_nobody_empties_does_not_hold_the_call(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    printer = printer_at(f"file://{tmp_path}/pipe", print_timeout_s=0.2)
    assert failure_of(printer) == ("offline", False)

    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    filler = os.open(tmp_path / "pipe", os.O_WRONLY | os.O_NONBLOCK)
    try:
        os.write(filler, bytes(2**21))
        assert failure_of(printer, LONG_SLIP) == ("offline", True)
    finally:
        os.close(filler)
        os.close(reader)
