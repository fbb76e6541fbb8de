from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from printers.address import FileAddress, SerialAddress, TcpAddress, UsbAddress
from printers.settings import PrinterSettings

URL = "tcp://127.0.0.1:9100"


@pytest.mark.parametrize(
    ("url", "address"),
    [
        (" TCP://till-printer.local:9101/ ", TcpAddress("till-printer.local", 9101)),
        ("tcp://127.0.0.1", TcpAddress("127.0.0.1", 9100)),
        ("tcp://[::1]:9100", TcpAddress("::1", 9100)),
        ("serial://COM3", SerialAddress("COM3", 9600, "none")),
        (
            "serial:///dev/ttyS0?baud=19200&flow=RTSCTS",
            SerialAddress("/dev/ttyS0", 19200, "rtscts"),
        ),
        ("usb://0x04B8:0e15", UsbAddress(0x04B8, 0x0E15)),
        ("file:///dev/usb/lp0", FileAddress("/dev/usb/lp0")),
        (r"file://\\till\Чеки", FileAddress(r"\\till\Чеки")),
    ],
)
def test_an_address_is_read_as_people_type_it(url, address):
    assert PrinterSettings(url=url).address == address


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"url": "127.0.0.1:9100"}, "write one like tcp://"),
        ({"url": "file://"}, "not a printer address"),
        ({"url": "file:///dev/\0"}, "not a printer address"),
        ({"url": "tcp://127.0.0.1:91000"}, "1 to 65535"),
        ({"url": "tcp://127..0.1"}, "HOST:PORT"),
        ({"url": "serial://?baud=9600"}, "needs its port"),
        ({"url": "serial://COM3?speed=9600"}, "not speed"),
        ({"url": "serial://COM3?baud=fast"}, "baud must be"),
        ({"url": "serial://COM3?flow=yes"}, "flow must be"),
        ({"url": "usb://epson"}, "VENDOR:PRODUCT"),
        ({"paper_mm": 57}, "58 or 80"),
        ({"code_page": "utf-8"}, "'cp866' or 'cp1251'"),
        ({"code_page": "cp\0"}, "code_page"),
        ({"code_page_slot": 866}, "255"),
        ({"print_timeout_s": float("inf")}, "print_timeout_s"),
        ({"codepage": "cp866"}, "codepage"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_cause(wrong, named):
    with pytest.raises(ValidationError, match=named):
        PrinterSettings(**{"url": URL, **wrong})


@pytest.mark.parametrize(
    ("spelling", "code_page", "slot"),
    [("PC866", "cp866", 17), (866, "cp866", 17), ("Windows-1251", "cp1251", 46)],
)
def test_a_code_page_has_epsons_slot_unless_told_otherwise(spelling, code_page, slot):
    settings = PrinterSettings(url=URL, code_page=spelling)
    assert (settings.code_page, settings.slot) == (code_page, slot)
    assert PrinterSettings(url=URL, code_page=spelling, code_page_slot=0).slot == 0


@given(st.sampled_from(["", "tcp://", "serial://", "serial://a?baud=", "usb://"]), st.text())
def test_any_url_is_parsed_or_refused(start, rest):
    with suppress(ValidationError):
        assert PrinterSettings(url=start + rest).address
