import json

import typer
from typer.testing import CliRunner

from fishka.commands.import_receipts import import_receipts
from tests.support.registering import (
    OTHER_CARD,
    buy,
    cheese,
    contents,
    new_qr,
    outcome,
    page,
    post_contents,
    register,
    reread,
)
from tests.support.shops import line

GALBANI = "galbani-season"
MOZZARELLA = "Сыр Гальбани моц.125г"


def test_an_unknown_receipt_earns_nothing_until_its_contents_arrive(club):
    shop = club()
    qr = new_qr(shop)
    answer = register(shop, GALBANI, qr)
    assert (answer["status"], answer["entries"], answer["prizes"]) == ("pending", 0, [])
    shop.restart()
    shop.clock.set("2021-08-01T12:00")
    settled = post_contents(shop, contents(qr, MOZZARELLA))
    assert settled == {"receipts": 1, "already_known": 0, "accepted": 1, "rejected": 0}
    assert reread(shop, answer)["entries"] == 1
    assert post_contents(shop, contents(qr, MOZZARELLA))["already_known"] == 1
    assert len(page(shop)["choices"]) == 1


def test_a_made_up_qr_neither_earns_nor_blocks_the_true_receipt(club):
    shop = club()
    made_up = register(shop, GALBANI, new_qr(shop, 400, fd=9, fp=1), OTHER_CARD)
    true = register(shop, GALBANI, qr := new_qr(shop, 400, fd=9))
    assert outcome(made_up) == outcome(true) == "pending"
    buy(shop, cheese(), qr=qr)
    assert [outcome(reread(shop, one)) for one in (made_up, true)] == ["not_confirmed", "accepted"]


def test_a_sale_that_gets_its_receipt_late_settles_it_less_what_was_refunded(club):
    shop = club()
    sale = shop.sell(cheese(4))
    answer = register(shop, GALBANI, qr := new_qr(shop, 800))
    shop.refund(sale, (1, 2))
    shop.confirm(sale, fiscal=qr)
    assert reread(shop, answer)["entries"] == 1


def test_an_online_orders_two_receipts_are_rewarded_once(club):
    shop = club()
    ahead, handed = new_qr(shop), new_qr(shop)
    post_contents(
        shop,
        contents(ahead, {"name": MOZZARELLA, "paymentType": 1}),
        contents(handed, {"name": MOZZARELLA, "paymentType": 4}, prepaidSum=50000),
    )
    answers = [register(shop, GALBANI, qr) for qr in (ahead, handed)]
    assert [(a["cause"], a["entries"]) for a in answers] == [("prepayment", 0), (None, 1)]


def test_a_weighed_line_of_an_outside_receipt_is_one_unit(club):
    shop = club()
    qr = new_qr(shop)
    post_contents(shop, contents(qr, {"name": MOZZARELLA, "quantity": 4.2}, MOZZARELLA))
    assert register(shop, GALBANI, qr)["entries"] == 1


def test_one_chains_campaign_refuses_another_sellers_receipt(club):
    shop = club("2025-03-10T12:00")
    for inn, cause in (("7700000001", "other_seller"), ("2310031475", None)):
        qr = new_qr(shop)
        post_contents(shop, contents(qr, "Чай TESS", userInn=inn))
        assert register(shop, "tess-piazza", qr)["cause"] == cause


def test_an_outside_receipt_shows_a_booklet_by_its_price(club):
    shop = club("2020-10-20T12:00")
    for roubles, expected in ((1499, "accepted"), (2999, "no_promo_goods")):
        qr = new_qr(shop, roubles)
        post_contents(shop, contents(qr, {"name": "Чайник POLARIS PWK 1753CGL", "quantity": 1}))
        assert outcome(register(shop, "lenta-polaris", qr)) == expected


def test_pending_receipts_never_keep_a_true_one_out_nor_let_a_member_past_the_limit(club):
    shop = club("2020-10-20T12:00")
    qrs = [new_qr(shop, 1499) for _ in range(3)]
    waiting = [register(shop, "lenta-polaris", qr) for qr in qrs]
    assert list(map(outcome, waiting)) == ["pending", "pending", "limit_reached"]
    kettle, booklet = line(2999, sku="PWK1753CGL"), {"chips": 10}
    _, own = buy(shop, kettle, booklet=booklet)
    assert outcome(register(shop, "lenta-polaris", own)) == "accepted"
    for qr in qrs[:2]:
        buy(shop, kettle, booklet=booklet, qr=qr)
    assert [outcome(reread(shop, one)) for one in waiting[:2]] == ["accepted", "limit_reached"]


def test_only_a_manager_may_say_what_a_receipt_holds(club):
    shop = club()
    body = contents(new_qr(shop), MOZZARELLA)
    for role in ("kiosk", "site", "till"):
        assert shop.request("POST", "/v1/receipt-contents", body, role).status == 403
    assert shop.request("POST", "/v1/receipt-contents", b"{]").status == 422


def test_the_command_settles_beside_a_running_agent_and_takes_all_files_or_none(club, tmp_path):
    shop = club()
    answer = register(shop, GALBANI, qr := new_qr(shop))
    good, bad = tmp_path / "good.json", tmp_path / "bad.json"
    good.write_text(json.dumps(contents(qr, MOZZARELLA), ensure_ascii=False), encoding="cp1251")
    bad.write_text("{}")
    app = typer.Typer()
    app.command()(import_receipts)
    failed = CliRunner().invoke(app, [str(shop.root), str(good), str(bad)])
    assert "bad.json" in failed.exception.message
    assert outcome(reread(shop, answer)) == "pending"
    result = CliRunner().invoke(app, [str(shop.root), str(good), "--json"])
    assert json.loads(result.stdout)["accepted"] == 1
    assert outcome(reread(shop, answer)) == "accepted"
