import queue
import sys
import time

import pytest
from serial.tools.list_ports_common import ListPortInfo

from drivers.scanners import ports
from drivers.scanners.classifier import classify
from drivers.scanners.serial_scanner import SerialScanner
from drivers.scanners.settings import ScannerSettings, ScanRules
from tests.support.pty_scanner import PtyScanner
from tests.support.receipt_json import QR_TEXT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")

CARD = "7800000000017"
PATIENCE_S = 10


def wait_until(condition):
    deadline_s = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.005)


@pytest.fixture
def device(tmp_path):
    device = PtyScanner(tmp_path / "scanner")
    device.plug()
    yield device
    device.unplug()


@pytest.fixture
def scans():
    return queue.Queue()


@pytest.fixture
def start(device, scans):
    started = []

    def start(until="ready", on_scan=scans.put, **settings):
        settings = {"port": device.port, "reconnect_ms": 10, "silence_ms": 30} | settings
        scanner = SerialScanner(ScannerSettings(**settings), on_scan)
        started.append(scanner)
        scanner.start()
        wait_until(lambda: scanner.state.status == until)
        return scanner

    yield start
    for scanner in started:
        scanner.stop()


@pytest.mark.parametrize("ending", [b"\r", b"\n", b"\r\n", b"\t", b"\x03", b""])
def test_a_scan_is_read_whole_with_any_terminator_or_none(device, start, scans, ending):
    start()
    for text in (QR_TEXT, CARD):
        device.send(text.encode() + ending)
        assert scans.get(timeout=PATIENCE_S) == text


def test_a_marking_code_sent_byte_by_byte_gives_its_gtin(device, start, scans):
    start(silence_ms=500)
    for byte in b"\xe8010460000000001521aB;d.F\x1d93Zxcv\r":
        device.send(bytes([byte]))
        time.sleep(0.001)
    assert classify(scans.get(timeout=PATIENCE_S), ScanRules()).gtin == "04600000000015"


def test_a_scanner_pulled_out_and_put_back_works_again(device, start, scans):
    scanner = start(terminator="\r")
    for _ in range(3):
        device.send(b"780000")
        device.unplug()
        wait_until(lambda: "not plugged in" in (scanner.state.problem or ""))
        assert scanner.state.status == "offline"
        device.plug()
        wait_until(lambda: scanner.state.status == "ready")
        device.send(f"{CARD}\r".encode())
        assert scans.get(timeout=PATIENCE_S) == CARD
    assert (scanner.state.scans, scanner.state.problem) == (3, None)


def test_a_usb_name_follows_a_scanner_that_is_plugged_in_later(device, start, scans, monkeypatch):
    attached = []
    monkeypatch.setattr(ports, "comports", lambda: list(attached))
    scanner = start(until="offline", port="usb:0C2E:0B6A")
    assert scanner.state.problem == "no such USB device is attached"
    port = ListPortInfo(device.port)
    port.vid, port.pid, port.serial_number = 0x0C2E, 0x0B6A, "A1"
    attached.append(port)
    wait_until(lambda: scanner.state.status == "ready")
    device.send(f"{CARD}\r".encode())
    assert scans.get(timeout=PATIENCE_S) == CARD
    assert ports.list_serial_ports() == [ports.SerialPort(device.port, "", "usb:0c2e:0b6a:A1")]


def test_a_second_reader_waits_until_the_first_lets_go(start):
    first, second = start(), start(until="offline")
    assert second.state.problem == "another program has the port open"
    first.stop()
    assert first.state.status == "stopped"
    wait_until(lambda: second.state.status == "ready")


def test_a_failing_listener_stops_nothing_and_logs_no_card(device, start, scans, caplog):
    def fail(text):
        scans.put(text)
        raise ValueError(text)

    start(on_scan=fail)
    device.send(f"{CARD}\r123456\r".encode())
    assert [scans.get(timeout=PATIENCE_S) for _ in range(2)] == [CARD, "123456"]
    assert "ValueError" in caplog.text and CARD not in caplog.text


def test_a_flood_is_thinned_and_counted(device, start):
    scanner = start()
    device.send(b"123456\r" * 1000)
    wait_until(lambda: scanner.state.scans + scanner.state.dropped == 1000)
    assert 50 <= scanner.state.scans <= 50 * (PATIENCE_S + 1)
