from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.registering import (
    OTHER_CARD,
    buy,
    buy_and_register,
    cheese,
    new_qr,
    offer,
    outcome,
    page,
    register,
    reread,
)
from tests.support.shops import CARD, line

GALBANI = "galbani-season"
OWN_CARD = """
id = "own"
name = "Своя карта"
period = { from = 2021-01-01 }
[receipts]
same_card = true
min_purchase = 300
groups = [{ id = "milk", goods = [{ barcodes = ["4600000000015"] }, { brands = ["Луг"] }] }]
"""


def test_the_stores_own_receipt_is_judged_at_once(club):
    answer = buy_and_register(club(), GALBANI, cheese())
    assert (answer["status"], answer["reason"], answer["entries"]) == ("accepted", None, 1)
    assert answer["message"] == {"ru": "Чек принят!", "en": "Your receipt is accepted!"}


@pytest.mark.parametrize("change", [{"roubles": 401}, {"fp": 1}])
def test_a_wrong_total_or_sign_is_refused_and_leaves_the_true_receipt_free(club, change):
    shop = club()
    _, qr = buy(shop, cheese(), qr=new_qr(shop, 400, fd=77))
    forged = new_qr(shop, **{"roubles": 400, "fd": 77} | change)
    assert outcome(register(shop, GALBANI, forged, OTHER_CARD)) == "not_confirmed"
    assert outcome(register(shop, GALBANI, qr)) == "accepted"


def test_a_changed_date_does_not_bring_an_old_receipt_into_the_period(club):
    shop = club()
    _, qr = buy(shop, cheese(), at="2021-05-23T23:59")
    assert outcome(register(shop, GALBANI, qr.replace("20210523", "20210525"))) == "outside_period"


@pytest.mark.parametrize("field", ["&i=", "&fp="])
@pytest.mark.parametrize("is_own", [True, False])
def test_a_zero_before_a_number_makes_no_new_receipt(club, field, is_own):
    shop = club()
    qr = buy(shop, cheese())[1] if is_own else new_qr(shop)
    register(shop, GALBANI, qr)
    again = [register(shop, GALBANI, qr.replace(field, field + "0"), c) for c in (CARD, OTHER_CARD)]
    assert [(a["reason"], a["cause"]) for a in again] == [
        ("duplicate", "own_duplicate"),
        ("duplicate", "duplicate"),
    ]


def test_each_refusal_has_its_reason(club):
    shop = club()
    good = buy(shop, cheese())[1]
    assert outcome(register(shop, GALBANI, "https://example.ru")) == "malformed"
    assert outcome(register(shop, GALBANI, new_qr(shop, operation=2))) == "not_a_sale"
    assert outcome(register(shop, GALBANI, new_qr(shop, at="2021-05-23T23:59"))) == "outside_period"
    assert outcome(register(shop, GALBANI, good, "123456")) == "not_signed_up"
    assert outcome(buy_and_register(shop, GALBANI, line(500, 2))) == "no_promo_goods"
    with shop.store.database.write() as db:
        db.execute("UPDATE members SET blocked = 1 WHERE id = ?", (OTHER_CARD,))
    assert outcome(register(shop, GALBANI, good, OTHER_CARD)) == "blocked"
    shop.clock.set("2021-07-12T00:00")
    assert outcome(register(shop, GALBANI, good)) == "outside_period"
    shop.clock.set("2021-07-11T23:59:59")
    assert outcome(register(shop, GALBANI, good)) == "accepted"


def test_a_paused_campaign_takes_no_receipts(club):
    shop = club()
    with shop.store.database.write() as db:
        db.execute("INSERT INTO paused_campaigns VALUES (?)", (GALBANI,))
    shop.store.campaigns.refresh()
    assert register(shop, GALBANI, new_qr(shop))["cause"] == "paused"
    assert offer(shop, new_qr(shop))["cause"] == "no_campaign"


def test_of_a_prepayment_and_its_hand_over_only_the_second_earns(club):
    shop = club()
    ahead = buy_and_register(shop, GALBANI, cheese(), prepayment=True)
    assert (ahead["reason"], ahead["cause"]) == ("not_a_sale", "prepayment")
    assert buy_and_register(shop, GALBANI, cheese())["entries"] == 1


def test_a_repeat_gets_the_same_answer_and_other_content_is_a_conflict(club):
    shop = club()
    _, qr = buy(shop, cheese())
    first = register(shop, GALBANI, qr, id="one")
    shop.restart()
    assert register(shop, GALBANI, qr, id="one") == reread(shop, first) == first
    for change in ({"card": OTHER_CARD}, {"qr": new_qr(shop)}, {"campaign": "tess-piazza"}):
        body = {"card": CARD, "campaign": GALBANI, "qr": qr} | change
        assert shop.request("PUT", "/v1/registrations/one", body).error == (409, "conflict")


def test_unknown_things_are_errors(club):
    shop = club()
    body = {"card": CARD, "qr": new_qr(shop)}
    for campaign, error in (
        ("no", (404, "no_such_campaign")),
        ("svyaznoy-fives", (422, "no_receipts")),
    ):
        assert (
            shop.request("PUT", "/v1/registrations/1", body | {"campaign": campaign}).error == error
        )
    assert shop.request("GET", "/v1/registrations/1").status == 404
    assert shop.request("PUT", f"/v1/receipts/{'x' * 61}", body).status == 422


def test_one_receipt_sent_by_many_at_once_is_accepted_once(club):
    shop = club()
    _, qr = buy(shop, cheese())
    with ThreadPoolExecutor(6) as pool:
        answers = pool.map(lambda card: register(shop, GALBANI, qr, card), [CARD, OTHER_CARD] * 3)
    assert sorted(map(outcome, answers)) == ["accepted", *["duplicate"] * 5]


def test_a_receipt_goes_to_its_bearer_unless_the_campaign_wants_the_buyers_card(club):
    shop = club()
    assert outcome(register(shop, GALBANI, buy(shop, cheese())[1], OTHER_CARD)) == "accepted"
    shop = club(campaigns=[OWN_CARD])
    milk = line(300, brand="ЛУГ")
    assert register(shop, "own", buy(shop, milk)[1], OTHER_CARD)["cause"] == "other_card"
    assert outcome(register(shop, "own", buy(shop, milk, card=None)[1], OTHER_CARD)) == "accepted"


def test_goods_match_by_barcode_and_only_they_count_towards_the_minimum(club):
    shop = club(campaigns=[OWN_CARD])
    code = "04600000000015"
    assert outcome(buy_and_register(shop, "own", line(300, barcode=code))) == "accepted"
    small = buy_and_register(shop, "own", line(299.99, barcode=code), line(900, sku="other"))
    assert small["cause"] == "too_small"


def test_a_refund_before_registration_leaves_what_the_buyer_holds(club):
    shop = club()
    for returned, expected in ((1, ("accepted", 1)), (3, ("refunded", 0)), (4, ("refunded", 0))):
        sale, qr = buy(shop, cheese(4))
        shop.refund(sale, (1, returned))
        answer = register(shop, GALBANI, qr)
        assert (outcome(answer), answer["entries"]) == expected


def test_refunds_after_registration_take_back_entries_and_unchosen_prizes_first(club):
    shop = club()
    sale, qr = buy(shop, cheese(6), line(100))
    answer = register(shop, GALBANI, qr)
    last = answer["prizes"][2]["id"]
    shop.call("PUT", f"/v1/prizes/{last}/choice", {"card": CARD, "option": "top-up"})
    shop.refund(sale, (2, 1))
    assert reread(shop, answer)["entries"] == 3
    shop.refund(sale, (1, 3))
    assert [prize["id"] for prize in reread(shop, answer)["prizes"]] == [last]
    shop.refund(sale, (1, 2))
    assert (outcome(reread(shop, answer)), reread(shop, answer)["entries"]) == ("refunded", 0)
    assert page(shop)["prizes"] == page(shop)["choices"] == []
    assert outcome(register(shop, GALBANI, qr, OTHER_CARD)) == "refunded"


def test_a_refund_is_judged_by_the_file_as_it_was_at_registration(club):
    shop = club(campaigns=[OWN_CARD])
    sale, qr = buy(shop, line(300, 2, brand="Луг"))
    answer = register(shop, "own", qr)
    (shop.store.folder.campaigns / "0.toml").unlink()
    shop.store.campaigns.refresh()
    shop.refund(sale, (1, 1))
    assert outcome(reread(shop, answer)) == "accepted"


def test_the_agent_finds_the_campaigns_and_tells_the_most_useful_refusal(club):
    shop = club("2020-10-20T12:00")
    _, qr = buy(shop, line(5000, name="Очки Carrera"))
    answer = offer(shop, qr, id="visit")
    assert [(r["campaign"], r["points"]) for r in answer["registrations"]] == [("safilo-club", 10)]
    assert answer["message"]["ru"] == "Чек принят! Вы получаете 10 баллов."
    assert offer(shop, qr, id="visit") == shop.call("GET", "/v1/receipts/visit") == answer
    assert offer(shop, qr)["cause"] == "own_duplicate"
    assert offer(shop, qr, "123456")["cause"] == "not_signed_up"
    assert [r["status"] for r in offer(shop, new_qr(shop))["registrations"]] == ["pending"] * 2


def test_events_tell_of_every_verdict_and_hold_no_personal_data(club):
    shop = club()
    sale, qr = buy(shop, cheese())
    register(shop, GALBANI, qr)
    register(shop, GALBANI, "паспорт Анна")
    shop.refund(sale)
    query = "SELECT json_extract(body, '$.reason'), body FROM events WHERE kind = 'registration'"
    reasons, bodies = zip(*shop.rows(query), strict=True)
    assert reasons == (None, "malformed", "refunded")
    assert not any(secret in body for body in bodies for secret in ("Анна", "9160000001"))
