"""Checkout with no head office, with it up and with it hanging; and what a recall costs."""

import tempfile
import time
from pathlib import Path

from benchmarks.sync_support import Till, percentiles
from tests.support.chains import TENTH
from tests.support.live_chain import LiveChain

ROUNDS = 10
SALES_A_ROUND = 40
RECALLS = 30


def main():
    with tempfile.TemporaryDirectory() as folder, LiveChain(Path(folder)) as chain:
        chain.start()
        stores = {
            "alone": chain.add_store("alone", [TENTH]).start(),
            "up": chain.add_store("up").join().start(),
            "hanging": chain.add_store("hanging").join().start(),
        }
        tills = {name: Till(store) for name, store in stores.items()}
        cards = {name: f"78000000001{number}" for number, name in enumerate(stores)}
        _recalls(stores, tills)
        for name, till in tills.items():
            till.sell(cards[name])
        stores["hanging"].drain()
        stores["hanging"].line.set("hang")
        times = {name: [] for name in stores}
        for _ in range(ROUNDS):  # in turns, so that the machine's load falls on all alike
            for name, till in tills.items():
                times[name] += [till.sell(cards[name]) for _ in range(SALES_A_ROUND)]
                stores["up"].drain()
        for name, taken in times.items():
            p50, p99 = percentiles(taken)
            ratio = p50 / percentiles(times["up"])[0]
            print(
                f"a sale, head office {name}: p50 {p50:.1f} ms, p99 {p99:.1f} ms, {ratio:.2f}× up"
            )
        first, second = (tills["hanging"].quote(f"79000000000{n}")[0] for n in range(2))
        print(f"a new card while it hangs: the first {first:.0f} ms, the next {second:.0f} ms")


def _recalls(stores, tills):
    cards, lags = [f"7700000000{number:02}" for number in range(RECALLS)], []
    for card in cards:
        tills["up"].sell(card)
        began = time.perf_counter()
        stores["up"].drain()
        lags.append((time.perf_counter() - began) * 1000)
    quotes = [tills["hanging"].quote(card) for card in cards]
    p50, worst = percentiles([taken for taken, _ in quotes])
    arrived = sum(spendable > 0 for _, spendable in quotes)
    print("a sale reaches head office: p50 {:.0f} ms, worst {:.0f} ms".format(*percentiles(lags)))
    print(
        f"a quote that recalls: p50 {p50:.0f} ms, worst {worst:.0f} ms; {arrived}/{RECALLS} in time"
    )


if __name__ == "__main__":
    main()
