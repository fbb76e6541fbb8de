"""An RS-232 or USB-COM printer."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from printers.address import SerialAddress
from printers.transports.bounded import call_bounded

_POLL_S = 0.01
_BITS_PER_BYTE = 10


class SerialTransport:
    can_read = True

    def __init__(self, address: SerialAddress, timeout_s: float) -> None:
        def open_port() -> serial.Serial:
            return serial.Serial(
                address.port,
                address.baud,
                timeout=_POLL_S,
                rtscts=address.flow == "rtscts",
                dsrdtr=address.flow == "dsrdtr",
                xonxoff=address.flow == "xonxoff",
                exclusive=True,
            )

        with _as_os_error():
            self._port = call_bounded(open_port, timeout_s)

    def write(self, data: bytes, timeout_s: float) -> None:
        timeout_s += len(data) * _BITS_PER_BYTE / self._port.baudrate
        deadline = time.monotonic() + timeout_s
        with _as_os_error():
            self._port.write_timeout = timeout_s
            try:
                self._port.write(data)
                # flush() would wait for ever on a printer that holds the line.
                while self._port.out_waiting:
                    if time.monotonic() > deadline:
                        raise TimeoutError("the printer takes no data")
                    time.sleep(_POLL_S)
            except OSError:
                self._port.reset_output_buffer()  # Or close() would wait for it.
                raise

    def read(self, timeout_s: float) -> bytes:
        with _as_os_error():
            return self._port.read(self._port.in_waiting or int(timeout_s > 0))

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()


@contextmanager
def _as_os_error() -> Iterator[None]:
    """With the device gone, pyserial also raises termios.error and ValueError."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(f"the serial port failed: {error}") from error
