"""What the checkout benchmarks share: a basket, live campaigns, a till and a stopwatch."""

import http.client
import json
import multiprocessing
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from multiprocessing.queues import SimpleQueue

from fishka.demo.shop import campaigns_beginning
from printers.simulator import SimulatedPrinter

CARD = "7800000000017"
BEGAN = date(2026, 3, 1)
CLOCK = "2026-03-11T12:00:00+03:00"

_CATEGORIES = (
    *("смартфоны", "наушники", "аксессуары к телефонам", "батарейки и аккумуляторы", "часы"),
    *("Еда/Овощи и фрукты", "Еда/Выпечка", "Еда/Молочное", "табак", "товары для детей и дома"),
)


def live_campaigns() -> list[str]:
    """The five examples, moved in time so that all run at CLOCK."""
    return list(campaigns_beginning(BEGAN).values())


def basket(card: str = CARD) -> dict:
    """30 lines, with weighed goods, a till's discount, a booklet and all the bonuses that fit."""
    lines = [
        {
            "sku": f"{100_000 + number}",
            "name": f"Товар из обычной корзины № {number}",
            "quantity": "0.735" if number % 10 == 5 else str(1 + number % 3),
            "price": 4990 + number * 3137,
            "discount": 500 if number == 11 else 0,
            "category": _CATEGORIES[number % len(_CATEGORIES)],
            "brand": f"Марка {number % 7}",
        }
        for number in range(29)
    ]
    lines.append({"sku": "PWK1753CGL", "name": "Чайник", "quantity": "2", "price": 299_900})
    return {"till": "1", "card": card, "lines": lines, "booklet": {"chips": 12}, "spend": "max"}


def encode(body: object) -> bytes:
    return json.dumps(body, ensure_ascii=False).encode()


class Till:
    """One kept-alive connection, and a client thin enough not to flatter a ratio."""

    def __init__(self, url: str, secret: str) -> None:
        self._link = http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)
        self._headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}

    def send(self, method: str, path: str, body: bytes = b"{}") -> bytes:
        self._link.request(method, path, body, self._headers)
        response = self._link.getresponse()
        content = response.read()
        if response.status != 200:
            raise RuntimeError(f"{method} {path}: {response.status} {content[:300]!r}")
        return content

    def sell(self, sale: str, body: bytes) -> bytes:
        self.send("PUT", f"/v1/sales/{sale}", body)
        return self.send("POST", f"/v1/sales/{sale}/confirm")

    def earn_bonuses(self, card: str) -> None:
        """A purchase at the campaigns' start, whose bonuses are active at CLOCK."""
        lines = [{"sku": "1", "quantity": "1", "price": 500_000}]
        self.sell(f"first-{card}", encode({"at": f"{BEGAN}T12:00", "card": card, "lines": lines}))


def _be_a_printer(urls: "SimpleQueue[str]") -> None:
    with SimulatedPrinter() as printer:
        urls.put(printer.url)
        threading.Event().wait()


@contextmanager
def printer_apart() -> Iterator[str]:
    """In a process of its own, where it cannot hold up the tills' stopwatch."""
    urls: SimpleQueue[str] = multiprocessing.SimpleQueue()
    printer = multiprocessing.Process(target=_be_a_printer, args=(urls,), daemon=True)
    printer.start()
    try:
        yield urls.get()
    finally:
        printer.terminate()


def medians_ms(jobs: dict[str, Callable[[], object]], rounds: int, calls: int) -> dict[str, float]:
    """The jobs take turns, so that a slow spell of the machine falls on all of them."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            for _ in range(calls):
                began = time.perf_counter()
                job()
                times[name].append((time.perf_counter() - began) * 1000)
    return {name: statistics.median(taken) for name, taken in times.items()}


def report(what: str, figure: float, unit: str, target: float) -> None:
    verdict = "met" if figure <= target else "MISSED"
    print(f"{what}: {figure:.2f}{unit} (target {target:g}{unit}: {verdict})")
