"""A network printer on loopback, for the demo and for tests."""

import socket
import threading
from contextlib import suppress
from typing import Self

from printers.firmware import SimulatedFirmware

_POLL_S = 0.02


class SimulatedPrinter(SimulatedFirmware):
    """Listens inside its `with` block, and serves one connection at a time, as printers do.

    Leaving the block switches it off. Entering again switches it on, at the same port.
    """

    def __init__(self, port: int = 0) -> None:
        super().__init__()
        self.port = port
        self._stopping = threading.Event()

    @property
    def url(self) -> str:
        return f"tcp://127.0.0.1:{self.port}"

    def __enter__(self) -> Self:
        listener = socket.create_server(("127.0.0.1", self.port))
        listener.settimeout(_POLL_S)
        self.port = listener.getsockname()[1]
        self._stopping.clear()
        self._thread = threading.Thread(
            target=self._listen, args=(listener,), name="simulated-printer", daemon=True
        )
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    def _listen(self, listener: socket.socket) -> None:
        with listener:
            while not self._stopping.is_set():
                self.receive(b"")
                with suppress(OSError), listener.accept()[0] as connection:
                    self._serve(connection)
                self.hang_up()

    def _serve(self, connection: socket.socket) -> None:
        connection.settimeout(_POLL_S)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not self._stopping.is_set():
            try:
                data = connection.recv(65536)
                if not data:
                    return
            except TimeoutError:
                data = b""
            if answers := self.receive(data):
                connection.sendall(answers)
