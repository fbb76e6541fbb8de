"""A path that can only be written: a Windows port or shared printer, a pipe, an ordinary file."""

import os
import sys

from printers.transports.bounded import call_bounded

# No O_CREAT: an unplugged /dev/usb/lp0 must not become a file that swallows vouchers.
_FLAGS = os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)


class PlainFileTransport:
    can_read = False

    def __init__(self, path: str, timeout_s: float) -> None:
        self._file = call_bounded(lambda: os.fdopen(os.open(path, _FLAGS), "wb"), timeout_s)
        self._written = False
        if sys.platform != "win32":  # O_NONBLOCK was only to refuse a pipe that nobody reads.
            os.set_blocking(self._file.fileno(), True)

    def write(self, data: bytes, timeout_s: float) -> None:
        """Takes one whole job, since a spooler starts to print when the file is closed."""

        def write_and_close() -> None:
            with self._file:
                self._file.write(data)

        self._written = True
        call_bounded(write_and_close, timeout_s)

    def read(self, timeout_s: float) -> bytes:
        return b""

    def close(self) -> None:
        if not self._written:
            self._file.close()
