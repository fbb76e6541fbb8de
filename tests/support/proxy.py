"""A line between a store and head office that a test can cut, hang or make lose replies."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Proxy:
    """`mode` is "up", "cut" (connections are dropped), "hang" or "lose_replies"."""

    def __init__(self, url):
        self._target = urlsplit(url).hostname, urlsplit(url).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = set()
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self.mode = "up"
        self.replies_lost = 0

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._drop(self._listener, *self._sockets.copy())

    def set(self, mode):
        """A hang leaves connections open. Any other change drops them."""
        self.mode = mode
        if mode != "hang":
            self._drop(*self._sockets.copy())

    def _drop(self, *sockets):
        for one in sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()
            self._sockets.discard(one)

    def _accept(self):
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

    def _pump(self, source, sink, is_reply):
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (data := source.recv(65536)) and self.mode != "cut":
                if is_reply and self.mode == "lose_replies":
                    self.replies_lost += 1
                    break
                if self.mode != "hang":
                    sink.sendall(data)
        self._drop(source, sink)
