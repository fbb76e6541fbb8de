"""Head office and two agents as processes, through the contract's commands and routes alone."""

import os
import signal
import socket

import pytest

from tests.support.live_chain import LiveChain, run
from tests.support.shops import CARD, line, note_codes, wait_until


def spendable(store):
    return store.quote(line(5000))["bonuses"]["spendable"]


def test_a_chain_trades_through_cuts_lost_replies_and_kills(tmp_path, database):
    with LiveChain(tmp_path, database, workers=2 if database else 1) as chain:
        chain.start()
        north = chain.add_store("north").join().start()
        south = chain.add_store("south").start().join()
        wait_until(lambda: south.call("GET", "/health")["campaigns"]["loaded"])
        north.sell(line(1000))
        north.drain()
        south.drain()

        # A look leaves the lots where they are, and a quote fetches them.
        wait_until(lambda: south.bonuses() == {"elsewhere": 100})
        wait_until(lambda: spendable(south) == 100)
        wait_until(lambda: north.bonuses() == {"elsewhere": 100})

        north.line.set("cut")
        south.line.set("cut")
        refused = north.sell(line(80, sku="other"), spend=80)
        assert (refused["bonuses"]["spent"], "bonuses_elsewhere" in note_codes(refused)) == (
            0,
            True,
        )
        spent = [south.sell(line(80, sku="other"), spend=80) for _ in range(2)]
        assert [sale["bonuses"]["spent"] for sale in spent] == [80, 20]
        south.process.kill()
        south.process.wait()
        assert south.start().sync["pending"] == 2

        south.line.set("lose_replies")
        wait_until(lambda: chain.audit()["sales"] == 3)
        assert south.sync["pending"] == 2
        chain.process.kill()
        chain.process.wait()
        wait_until(lambda: not answers(chain.port))
        chain.start()
        for store in (north, south):
            store.line.set("up")
            store.drain()
        wait_until(lambda: north.bonuses() == {})

        # A sale is refunded where it was not made, and then nowhere else.
        body = {"sale": spent[0]["id"]}
        wait_until(lambda: north.request("PUT", "/v1/refunds/r1", body).status == 200)
        assert north.bonuses() == {"available": 80}
        north.drain()
        wait_until(
            lambda: south.request("PUT", "/v1/refunds/r2", body).error == (409, "over_refund")
        )

        run("hq", "block", chain.folder, CARD)
        wait_until(lambda: south.member()["blocked"])
        audit = chain.audit()
        assert (audit["sales"], audit["refunds"], audit["debts"], audit["problems"]) == (
            4,
            1,
            0,
            [],
        )


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.skipif(os.name != "posix", reason="needs SIGTERM")
def test_tills_are_served_and_both_sides_stop_while_the_line_hangs(tmp_path):
    with LiveChain(tmp_path) as chain:
        store = chain.start().add_store("north").join().start()
        store.sell(line(1000))
        store.drain()
        store.line.set("hang")

        assert store.sell(line(60, sku="other"), spend=60)["bonuses"]["spent"] == 60
        assert store.sell(line(500), card="7800000000024")["bonuses"]["earned"] == 50
        assert store.sync["pending"] == 2

        store.line.mode = "up"  # the connections that hung stay dead
        store.drain()
        assert chain.audit()["sales"] == 3
        store.line.set("hang")
        for process in (store.process, chain.process):
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0


def test_a_drained_backlog_is_reported_before_the_next_poll(tmp_path):
    with LiveChain(tmp_path) as chain:
        with (chain.folder / "settings.toml").open("a", encoding="utf-8") as settings:
            settings.write("poll_s = 120\n")
        store = chain.start().add_store("north").join()
        store.line.set("cut")
        store.start().sell(line(100), card=None)
        store.line.set("up")
        store.drain()
        wait_until(lambda: "0 unsent" in run("hq", "stores", chain.folder))
