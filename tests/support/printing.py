"""A sample slip, and printers at the far end of a socket or a pty."""

import os
import select
import socket
import threading
from contextlib import contextmanager, suppress

import pytest
import zxingcpp

from printers.printer import Printer, PrinterError
from printers.settings import PrinterSettings
from printers.slip import Gap, Pair, QrCode, Rule, Slip, Text

CODE = "FV-7K2M-9QXD-4TBA"
SLIP = Slip(
    (
        Text("Купон № 12", align="center", bold=True, large=True),
        Text("«Весе\u0308лыи\u0306 ёжик» — скидка всем", align="center"),
        Rule(),
        Pair("Скидка", "1\u202f500\u00a0₽", bold=True),
        Pair("Срок", "1–15 мая"),
        Gap(),
        QrCode(CODE),
    )
)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs ptys and pipes")


def printer_at(url, **settings):
    """Patient by default, so that a loaded machine does not pass for a silent printer."""
    return Printer(PrinterSettings(url=url, **{"status_timeout_s": 5, **settings}))


def failure_of(printer, slip=SLIP):
    with pytest.raises(PrinterError) as caught:
        printer.print_slip(slip)
    return caught.value.status, caught.value.maybe_printed


def qr_codes_in(picture):
    return sorted(code.bytes.decode() for code in zxingcpp.read_barcodes(picture.convert("L")))


@contextmanager
def tcp_peer(serve):
    """Yields the url of a port whose first connection goes to `serve`."""

    def accept():
        with suppress(OSError), listener.accept()[0] as connection:
            connection.settimeout(20)
            serve(connection)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(20)
        thread = threading.Thread(target=accept)
        thread.start()
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        thread.join()


class PtyPrinter:
    """`receive` turns what the printer is sent into its answers; None is one that never reads."""

    def __init__(self, receive):
        self._receive = receive
        self._master, self._slave = os.openpty()
        self.path = os.ttyname(self._slave)
        self._unplugged = threading.Event()
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.unplug()
        self._thread.join()
        os.close(self._slave)

    def send(self, data):
        os.write(self._master, data)

    def unplug(self):
        self._unplugged.set()

    def _serve(self):
        while not self._unplugged.is_set():
            if select.select([self._master] if self._receive else [], [], [], 0.02)[0]:
                self.send(self._receive(os.read(self._master, 4096)))
        os.close(self._master)
