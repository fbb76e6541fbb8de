"""A network printer's raw port."""

import socket

from printers.address import TcpAddress
from printers.transports.bounded import call_bounded


class TcpTransport:
    can_read = True

    def __init__(self, address: TcpAddress, timeout_s: float) -> None:
        try:
            # A socket's own time-out does not cover the look-up of a name.
            self._socket = call_bounded(
                lambda: socket.create_connection((address.host, address.port), timeout_s), timeout_s
            )
        except UnicodeError as error:
            raise OSError(f"{address.host!r} is not a host name") from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data: bytes, timeout_s: float) -> None:
        self._socket.settimeout(timeout_s)
        self._socket.sendall(data)

    def read(self, timeout_s: float) -> bytes:
        self._socket.settimeout(timeout_s)
        try:
            data = self._socket.recv(256)
        except (BlockingIOError, TimeoutError):
            return b""
        if not data:
            raise EOFError("the printer closed the connection")
        return data

    def close(self) -> None:
        self._socket.close()
