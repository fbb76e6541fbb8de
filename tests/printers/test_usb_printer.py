"""The real driver and pyusb, with a simulated bus in the place of libusb."""

import sys
from array import array

import pytest

from printers.discovery import AttachedPrinter, attached_printers
from printers.encoder import encode_slip
from printers.firmware import SimulatedFirmware
from printers.printer import PrinterError
from tests.support.printing import SLIP, failure_of, printer_at

usb_backend = pytest.importorskip("usb.backend")
usb_core = pytest.importorskip("usb.core")
URL = "usb://04b8:0e15"


class Descriptor:
    def __init__(self, **fields):
        self.__dict__.update(fields)

    def __getattr__(self, name):
        return 0


class Bus(usb_backend.IBackend):
    def __init__(self):
        self.firmware = SimulatedFirmware()
        self.devices = ["keyboard", "printer"]
        self.endpoints = [0x03, 0x81]
        self.kernel_driver = True
        self.claimed = self.stalled = False
        self._answers = b""

    def enumerate_devices(self):
        return self.devices

    def get_device_descriptor(self, device):
        product = 0x0E15 if device == "printer" else 1
        return Descriptor(idVendor=0x04B8, idProduct=product, bNumConfigurations=1)

    def get_configuration_descriptor(self, device, configuration):
        return Descriptor(bNumInterfaces=1, bConfigurationValue=1)

    def get_interface_descriptor(self, device, interface, alternate, configuration):
        if alternate:
            raise IndexError
        kind = 7 if device == "printer" else 3
        return Descriptor(bInterfaceClass=kind, bNumEndpoints=len(self.endpoints))

    def get_endpoint_descriptor(self, device, index, *_):
        return Descriptor(bEndpointAddress=self.endpoints[index], bmAttributes=2, wMaxPacketSize=64)

    def open_device(self, device):
        return device

    def close_device(self, handle):
        pass

    def get_configuration(self, handle):
        return 1

    def is_kernel_driver_active(self, handle, interface):
        return self.kernel_driver

    def detach_kernel_driver(self, handle, interface):
        self.kernel_driver = False

    def claim_interface(self, handle, interface):
        if self.kernel_driver or self.claimed:
            raise usb_core.USBError("Resource busy")
        self.claimed = True

    def release_interface(self, handle, interface):
        self.claimed = False

    def bulk_write(self, handle, endpoint, interface, data, timeout_ms):
        assert endpoint == 0x03 and timeout_ms > 0
        taken = bytes(data[:64] if self.stalled else data)
        self._answers += self.firmware.receive(taken)
        return len(taken)

    def bulk_read(self, handle, endpoint, interface, buffer, timeout_ms):
        assert endpoint == 0x81 and timeout_ms > 0
        answers, self._answers = self._answers, b""
        if not answers:
            raise usb_core.USBTimeoutError("Operation timed out")
        buffer[: len(answers)] = array("B", answers)
        return len(answers)


@pytest.fixture
def bus(monkeypatch):
    simulated = Bus()
    monkeypatch.setattr("usb.backend.libusb1.get_backend", lambda: simulated)
    return simulated


def test_a_usb_printer_prints_tells_its_status_and_is_let_go(bus):
    printer = printer_at(URL)
    assert printer.print_slip(SLIP) == "ready"
    bus.firmware.paper_out = True
    assert failure_of(printer) == ("paper_out", False)
    assert bus.firmware.jobs == [encode_slip(SLIP, printer.settings)]
    assert not bus.claimed


def test_a_one_way_usb_printer_prints_with_status_unknown(bus):
    bus.endpoints = [0x03]
    assert printer_at(URL).print_slip(SLIP) == "unknown"
    assert len(bus.firmware.jobs) == 1


def test_a_usb_printer_that_takes_part_of_a_slip_may_have_printed(bus):
    bus.stalled = True
    assert failure_of(printer_at(URL)) == ("offline", True)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [({"devices": []}, "04b8:0e15"), ({"claimed": True}, "busy"), ({"endpoints": []}, "endpoint")],
)
def test_a_usb_printer_that_cannot_be_opened_says_why(bus, fault, cause):
    vars(bus).update(fault)
    with pytest.raises(PrinterError, match=cause):
        printer_at(URL).print_slip(SLIP)


def test_without_pyusb_the_error_names_the_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "usb.core", None)
    assert attached_printers(tmp_path) == []
    with pytest.raises(PrinterError, match=r"fishka\[usb\]"):
        printer_at(URL).print_slip(SLIP)


def test_attached_printers_are_listed_by_their_addresses(bus, tmp_path):
    for name, content in {
        "dev/usb/lp0": "",
        "dev/usb/hiddev0": "",
        "sys/class/usbmisc/lp0/device/ieee1284_id": "MFG:EPSON;CMD:ESC/POS;MDL:TM-T20\x1b;",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    assert attached_printers(tmp_path) == [
        AttachedPrinter(f"file://{tmp_path / 'dev/usb/lp0'}", "EPSON TM-T20"),
        AttachedPrinter(URL, "USB printer"),
    ]
