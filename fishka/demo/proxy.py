"""The line between a store and head office: a loopback proxy that can be cut."""

import socket
import threading
from contextlib import suppress
from typing import Self
from urllib.parse import urlsplit

CHUNK_BYTES = 65536


class Proxy:
    def __init__(self, url: str) -> None:
        self._target = "127.0.0.1", urlsplit(url).port or 80
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets: set[socket.socket] = set()
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self.is_cut = False

    def __enter__(self) -> Self:
        threading.Thread(target=self._accept, name="proxy", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._drop(self._listener, *self._sockets.copy())

    def set_cut(self, is_cut: bool) -> None:
        """Either way, the connections that are open are dropped."""
        self.is_cut = is_cut
        self._drop(*self._sockets.copy())

    def _drop(self, *sockets: socket.socket) -> None:
        for one in sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()
            self._sockets.discard(one)

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                try:
                    far = socket.create_connection(self._target)
                except OSError:
                    near.close()
                    continue
                self._sockets.update((near, far))
                for pump in ((near, far, False), (far, near, True)):
                    threading.Thread(target=self._pump, args=pump, daemon=True).start()

    def _pump(self, source: socket.socket, sink: socket.socket, is_reply: bool) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (data := source.recv(CHUNK_BYTES)) and not self.is_cut:
                self._pass_on(data, sink, is_reply)
        self._drop(source, sink)

    def _pass_on(self, data: bytes, sink: socket.socket, is_reply: bool) -> None:
        sink.sendall(data)
