"""The switch on a store's line. While it is cut, buyers keep coming, so that a queue builds up."""

import random
import threading
from contextlib import suppress
from typing import Self

from fishka.demo.history import groceries
from fishka.demo.proxy import Proxy
from fishka.demo.shop import Json, Shop
from promo.errors import InputError

LOOK_EVERY_S = 0.25
LOOKS_A_SALE = 4


class Line:
    def __init__(self, shop: Shop, proxy: Proxy, history: Json) -> None:
        self._shop, self._proxy, self._history = shop, proxy, history
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="demo-line", daemon=True)
        self.unsent = 0

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    @property
    def is_cut(self) -> bool:
        return self._proxy.is_cut

    def set_cut(self, is_cut: bool) -> None:
        self._proxy.set_cut(is_cut)

    def describe(self) -> str:
        return f"The line is {'cut' if self.is_cut else 'up'}; unsent: {self.unsent}"

    def _run(self) -> None:
        chance, looks = random.Random(), 0
        while not self._stopping.wait(LOOK_EVERY_S):
            looks += 1
            with suppress(InputError):  # Ctrl+C reaches the agent before this thread is stopped
                if self.is_cut and looks % LOOKS_A_SALE == 0:
                    self._shop.sell(f"offline-{looks}", {"lines": groceries(self._history, chance)})
                self.unsent = self._shop.unsent_events()
