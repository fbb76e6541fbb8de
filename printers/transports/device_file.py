"""A POSIX character device, such as /dev/usb/lp0."""

import os
import selectors
import sys
import termios
import time
import tty
from contextlib import suppress

assert sys.platform != "win32"

_POLL_S = 0.01


class DeviceFileTransport:
    can_read = True

    def __init__(self, path: str) -> None:
        self._descriptor = os.open(path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        # A terminal would otherwise add a CR to every LF, in pictures too.
        with suppress(termios.error):
            tty.setraw(self._descriptor, termios.TCSANOW)

    def write(self, data: bytes, timeout_s: float) -> None:
        deadline = time.monotonic() + timeout_s
        rest = memoryview(data)
        # One more wait after the last byte: closing usblp cancels a transfer under way.
        while self._wait(selectors.EVENT_WRITE, deadline - time.monotonic()):
            if not rest:
                return
            if time.monotonic() > deadline:
                break
            try:
                rest = rest[os.write(self._descriptor, rest) :]
            except BlockingIOError:
                time.sleep(_POLL_S)
        raise TimeoutError("the printer takes no data")

    def read(self, timeout_s: float) -> bytes:
        if not self._wait(selectors.EVENT_READ, timeout_s):
            return b""
        try:
            data = os.read(self._descriptor, 256)
        except BlockingIOError:
            data = b""
        except OSError:
            # usblp refuses to read from a one-way printer. One that is gone refuses writes too.
            os.write(self._descriptor, b"")
            data = b""
        if not data:  # An idle USB printer answers with empty packets.
            time.sleep(min(timeout_s, _POLL_S))
        return data

    def close(self) -> None:
        with suppress(OSError):
            os.close(self._descriptor)

    def _wait(self, event: int, timeout_s: float) -> bool:
        with selectors.SelectSelector() as selector:
            selector.register(self._descriptor, event)
            return bool(selector.select(timeout_s))
