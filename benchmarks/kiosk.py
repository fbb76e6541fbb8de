"""The kiosk: the time from a scan to its answer painted, and memory over many visits.

A real agent runs in another process. A visit is a card and a receipt, typed as a keyboard scanner
types them, and then "Done". The time runs from the scan's first key to the end of the painting.
"""

import argparse
import gc
import os
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from tests.support.kiosks import Customer, open_kiosk, settle, wait_for
from tests.support.shops import Client, fishka_server, line, make_store

TARGET_MS = 150
FLAT_MB = 5
VISITS_A_CARD = 5
GOODS = (
    line(1500, 2, name="Очки POLAROID"),
    line(2990, name="Очки CARRERA"),
    line(990, name="Хлеб и молоко"),
)

Timings = dict[str, list[tuple[float, float]]]


def prepare(till: Client, number: int) -> tuple[str, str]:
    """Sells something; gives the card and the receipt's QR text."""
    card = f"780000{number // VISITS_A_CARD:07}"
    till.sign_up(card)
    sale = till.reserve(GOODS[number % len(GOODS)], card=card)
    qr = f"t=20201020T1200&s={sale['total'] // 100}&fn=9999078900000001&i={number + 1}&fp=7&n=1"
    till.confirm(sale, fiscal=qr)
    return card, qr


def time_scan(customer: Customer, text: str, screen: str) -> tuple[float, float]:
    """Milliseconds by the clock, and of the kiosk's processor time."""
    loop, window = QEventLoop(), customer.window
    window.screen_changed.connect(loop.quit)
    give_up = QTimer(singleShot=True, interval=30_000)
    give_up.timeout.connect(loop.quit)
    give_up.start()
    began, cpu_began = time.perf_counter(), time.process_time()
    customer.scan(text)
    while customer.screen != screen:
        loop.exec()
        if not give_up.isActive():
            sys.exit(f"no {screen} screen came, but: {customer.text}")
    settle()  # lays out and paints
    took_ms = (time.perf_counter() - began) * 1000
    cpu_ms = (time.process_time() - cpu_began) * 1000
    window.screen_changed.disconnect(loop.quit)
    return took_ms, cpu_ms


def resident_mb() -> float:
    gc.collect()
    return psutil.Process().memory_info().rss / 2**20


def report(times_ms: Timings, memory_mb: dict[int, float]) -> None:
    for name, pairs in times_ms.items():
        times, cpu_times = zip(*pairs, strict=True)
        median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        print(
            f"{name:18} median {median:5.1f} ms, p95 {p95:5.1f} ms, "
            f"worst {max(times):5.1f} ms; p95 is {p95 / TARGET_MS:.2f} of {TARGET_MS} ms; "
            f"kiosk CPU p95 {statistics.quantiles(cpu_times, n=20)[-1]:.1f} ms"
        )
    print("memory by visit:", ", ".join(f"{n}: {mb:.1f} MB" for n, mb in memory_mb.items()))
    first, *_, last = memory_mb.values()
    verdict = "flat" if last - first < FLAT_MB else "GROWS"
    print(f"growth after the first tenth: {last - first:+.1f} MB, {last / first:.3f}×; {verdict}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=2000)
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080), metavar=("W", "H"))
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    times_ms: Timings = {"card to page": [], "receipt to answer": []}
    memory_mb = {}
    with TemporaryDirectory() as scratch:
        root = Path(scratch) / "store"
        secrets = make_store(root, settings="kiosk_guesses_per_minute = 100000")
        with fishka_server("agent", root, "--clock", "2020-10-20T12:00") as (_, url):
            till = Client(url, secrets)
            customer = open_kiosk(url, secrets["kiosk"], options.size)
            wait_for(lambda: customer.kiosk.desk.campaigns)
            for number in range(options.visits):
                card, qr = prepare(till, number)
                times_ms["card to page"].append(time_scan(customer, card, "card"))
                times_ms["receipt to answer"].append(time_scan(customer, qr, "result"))
                customer.touch("done")
                if (number + 1) % max(1, options.visits // 10) == 0:
                    memory_mb[number + 1] = resident_mb()
            customer.leave()
    width, height = options.size
    print(f"{options.visits} visits at {width}×{height}, on {application.platformName()}")
    report(times_ms, memory_mb)


if __name__ == "__main__":
    main()
