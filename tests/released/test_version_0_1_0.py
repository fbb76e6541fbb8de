"""Today's commands on folders that version 0.1.0 left. `make.py` tells their story."""

import gzip
import json
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.draws import card, rates_xml
from tests.support.live_chain import run
from tests.support.pages import Visitor
from tests.support.proxy import Proxy
from tests.support.shops import Client, fishka_server, line, wait_until

RELEASED = Path(__file__).with_name("0.1.0")
FACTS = json.loads((RELEASED / "facts.json").read_text(encoding="utf-8"))
NOW = "2027-04-01T12:01"
ANNA, BORIS, DEBTOR, TRAVELLER, REGULAR = map(card, range(1, 6))


def unpack(name, root):
    folder = shutil.copytree(RELEASED / name, root / name)
    (packed,) = folder.glob("*.db.gz")
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    packed.unlink()
    # Git keeps no empty folder.
    (folder / "campaigns").mkdir(exist_ok=True)
    return folder


@pytest.fixture
def office(tmp_path):
    return unpack("office", tmp_path)


@pytest.fixture
def shop(tmp_path, office):
    """The store's agent, with head office running and the line between them cut."""
    store = unpack("store", tmp_path)
    with ExitStack() as running:
        _, office_url = running.enter_context(fishka_server("hq", "serve", office, "--clock", NOW))
        proxy = running.enter_context(Proxy(office_url))
        proxy.set("cut")
        link = store / "secrets/head-office.json"
        link.write_text(json.dumps(json.loads(link.read_text()) | {"url": proxy.url}))
        _, url = running.enter_context(fishka_server("agent", store, "--clock", NOW))
        client = Client(url, FACTS["secrets"])
        client.line, client.office_url = proxy, office_url
        yield client


def books(office):
    audit = json.loads(run("hq", "audit", office, "--json"))
    assert audit["problems"] == []
    return audit["sales"], audit["refunds"], audit["debts"]


def unsent(shop):
    return shop.call("GET", "/health")["sync"]["pending"]


def page(shop, member):
    return shop.call("GET", f"/v1/members/{member}/page")


def test_the_store_has_its_figures_and_its_users(shop):
    assert [shop.bonuses(member) for member in (ANNA, BORIS, DEBTOR, TRAVELLER, REGULAR)] == [
        {"available": 200},
        {"available": 200},
        {"debt": 100},
        {"elsewhere": 200},
        {"available": 180, "held": 120},
    ]
    anna, boris = page(shop, ANNA), page(shop, BORIS)
    assert (anna["chips"], anna["points"]) == ({"pet-club": 6}, {"pet-club": 40})
    assert sorted(receipt["status"] for receipt in boris["receipts"]) == ["accepted", "pending"]
    assert shop.call("POST", "/v1/members/find", {"phone": "+79160000002"})["card"] == BORIS
    assert shop.stock() == {"BOWL-1": 9}
    assert shop.call("GET", "/v1/sales/open")["status"] == "open"
    assert unsent(shop) == FACTS["unsent_events"] > 0
    assert "Миска" in Visitor(shop.url).sign_in("olga", FACTS["password"]).read("/")
    assert "south" in Visitor(shop.office_url).sign_in("irina", FACTS["password"]).read("/")


def test_the_store_trades_on_and_head_office_gets_every_sale_once(shop, office):
    assert books(office) == (7, 1, 1)
    assert shop.confirm({"id": "open"})["total"] == 88_000
    assert shop.refund({"id": "anna-toy"})["bonuses_returned"] == 100
    grooming = shop.sell(line(2000, sku="trim"), card=ANNA, vouchers=[FACTS["voucher"]])
    assert grooming["total"] == 160_000
    shop.sell(line(1500), card=DEBTOR)
    assert shop.bonuses(DEBTOR) == {"available": 50}

    shop.line.set("up")
    wait_until(lambda: unsent(shop) == 0, 90)
    assert books(office) == (11, 2, 0)

    again = {"card": BORIS, "campaign": "pet-club", "qr": FACTS["registered_qr"]}
    assert shop.call("PUT", "/v1/registrations/again", again)["status"] == "rejected"
    (prize,) = page(shop, ANNA)["choices"]
    shop.call("PUT", f"/v1/prizes/{prize['id']}/choice", {"card": ANNA, "option": "tag"})
    wait_until(lambda: unsent(shop) == 0)
    assert ANNA in run("hq", "prize", "list", office, "pet-club", "--state", "won")
    run("hq", "block", office, REGULAR)
    wait_until(lambda: shop.member(REGULAR)["blocked"])


def test_the_frozen_registry_is_drawn_under_the_digest_that_was_published(office, tmp_path):
    rates, quarter = tmp_path / "rates.xml", (office, "pet-club", "quarterly")
    rates.write_bytes(rates_xml("2027-04-06", EUR="96,7000"))
    run("hq", "draw", "run", *quarter, "--rates", rates, "--clock", "2027-04-06T12:00")
    run("hq", "draw", "export", *quarter, "--out", tmp_path / "proof")
    published = "--sha256", FACTS["registry_sha256"], "--rates", rates
    proof = json.loads(run("draw", "verify", tmp_path / "proof/bundle.zip", *published, "--json"))
    assert [winner["number"] for winner in proof["winners"]] == [2]  # 2 × 0.7 + 1
    assert BORIS in run("hq", "prize", "list", office, "pet-club", "--state", "won")
