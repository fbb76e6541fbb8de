"""The worked values of the example campaigns."""

import pytest

from tests.support.registering import (
    OTHER_CARD,
    act,
    buy,
    buy_and_register,
    cheese,
    outcome,
    page,
    register,
    reread,
)
from tests.support.shops import CARD, line

LENTA, GALBANI, TESS, SAFILO = "lenta-polaris", "galbani-season", "tess-piazza", "safilo-club"
KETTLE = line(2999, sku="PWK1753CGL")


def friends(shop, count):
    cards = [f"55500{number}" for number in range(count)]
    for card in cards:
        shop.sign_up(card)
    return cards


def test_lenta_takes_two_booklet_receipts_a_moscow_day_and_counts_no_rejected_ones(club):
    shop = club("2020-10-20T23:00", timezone="Asia/Novosibirsk")
    assert outcome(buy_and_register(shop, LENTA, KETTLE)) == "no_promo_goods"
    qrs = [buy(shop, KETTLE, booklet={"chips": 10})[1] for _ in range(3)]
    assert [register(shop, LENTA, qr)["cause"] for qr in qrs] == [None, None, "day_limit"]
    shop.clock.set("2020-10-21T00:00")
    assert outcome(register(shop, LENTA, qrs[2])) == "accepted"


def test_lenta_keeps_a_registration_while_the_booklets_unit_is_held(club):
    shop = club("2020-10-20T12:00")
    sale, qr = buy(shop, KETTLE | {"quantity": "2"}, booklet={"chips": 10})
    answer = register(shop, LENTA, qr)
    shop.refund(sale, (1, 1))
    assert outcome(reread(shop, answer)) == "accepted"
    shop.refund(sale, (1, 1))
    assert outcome(reread(shop, answer)) == "refunded"


def test_galbani_gives_an_entry_for_each_two_units_and_three_prizes_at_most(club):
    shop = club()
    for units, entries, prizes in ((1, 0, 0), (2, 1, 1), (5, 2, 2), (6, 3, 3), (20, 10, 3)):
        answer = buy_and_register(shop, GALBANI, cheese(units))
        assert (answer["entries"], len(answer["prizes"])) == (entries, prizes)
    assert buy_and_register(shop, GALBANI, cheese("4.2"))["cause"] == "too_few_units"
    assert (
        buy_and_register(shop, GALBANI, cheese("4.2"), line(90, brand="Гальбани"))["entries"] == 1
    )


def test_galbani_gives_a_member_two_codes_and_forty_top_ups(club):
    shop = club()

    def choose(prize, option):
        body = {"card": CARD, "option": option}
        return shop.request("PUT", f"/v1/prizes/{prize['id']}/choice", body, "kiosk")

    prizes = buy_and_register(shop, GALBANI, cheese(6))["prizes"]
    assert [choose(prize, "subscription").status for prize in prizes] == [200, 200, 409]
    assert choose(prizes[2], "top-up").body["value"] == 5000
    for _ in range(14):
        last = buy_and_register(shop, GALBANI, cheese(6))
    assert (last["entries"], last["prizes"]) == (3, [])
    assert sorted(p["kind"] for p in page(shop)["prizes"]) == ["code"] * 2 + ["top_up"] * 40


def test_galbani_gives_one_prize_for_ten_friends_with_two_receipts_each(club):
    shop = club()
    for number, card in enumerate(friends(shop, 11)):
        assert outcome(act(shop, GALBANI, "referral", friend=card)) == "pending"
        buy_and_register(shop, GALBANI, cheese(), card=card)
        assert page(shop)["points"].get(GALBANI, 0) == 10 * number
        assert [p["value"] for p in page(shop)["prizes"]] == [50000] * (number == 10)
        buy_and_register(shop, GALBANI, cheese(), card=card)
    assert (page(shop)["points"], len(page(shop)["prizes"])) == ({GALBANI: 110}, 1)


def test_tess_is_one_entry_a_receipt_and_remembers_both_brands(club):
    shop = club("2025-03-05T00:00")
    tea, coffee = line(90, 7, name="Чай Тесс"), line(700, sku="c", brand="Piazza del Caffè")
    answers = [buy_and_register(shop, TESS, *lines) for lines in ([tea], [coffee], [tea, coffee])]
    assert [answer["entries"] for answer in answers] == [1, 1, 1]
    assert answers[0]["prizes"][0]["value"] // 100 in (30, 50, 60, 80, 90, 100, 300, 500)
    groups = shop.rows("SELECT groups FROM registrations ORDER BY number")
    assert groups == [("tess",), ("piazza",), ("piazza tess",)]


def test_tess_tops_a_member_up_by_1000_roubles_at_most(club):
    shop = club("2025-03-05T12:00")
    for _ in range(35):
        assert outcome(buy_and_register(shop, TESS, line(90, name="TESS"))) == "accepted"
    assert 97000 < sum(prize["value"] for prize in page(shop)["prizes"]) <= 100000


def test_safilo_doubles_points_by_brand_and_day_of_purchase(club):
    shop = club("2020-10-01T12:00")
    cases = [
        ("Safilo", "08-01T00:00", 10),
        ("Polaroid", "08-14T23:59", 10),
        ("Polaroid", "08-15T00:00", 20),
        ("Polaroid", "08-29T23:59", 20),
        ("Carrera", "08-29T12:00", 10),
        ("Carrera", "08-30T12:00", 20),
        ("Carrera", "09-12T12:00", 20),
        ("Jimmy Choo", "09-12T12:00", 20),
        ("Jimmy Choo", "09-26T12:00", 20),
        ("Jimmy Choo", "09-27T12:00", 10),
    ]
    for brand, at, points in cases:
        answer = buy_and_register(shop, SAFILO, line(900, brand=brand), at=f"2020-{at}")
        assert answer["points"] == points, (brand, at)
    assert shop.member()["points"] == {SAFILO: 160}
    _, eleventh = buy(shop, line(900, brand="Safilo"))
    assert register(shop, SAFILO, eleventh)["cause"] == "month_limit"
    shop.clock.set("2020-11-01T00:00")
    assert outcome(register(shop, SAFILO, eleventh)) == "accepted"


@pytest.mark.parametrize(("roubles", "kopecks"), [(4999.99, 9999), (15000, 30000), (40000, 30000)])
def test_safilo_tops_up_two_percent_and_300_roubles_at_most(club, roubles, kopecks):
    answer = buy_and_register(club("2020-09-01T12:00"), SAFILO, line(roubles, brand="Safilo"))
    assert [prize["value"] for prize in answer["prizes"]] == [kopecks]


def test_safilo_refunds_shrink_the_top_up_and_take_the_points_back(club):
    shop = club("2020-08-20T12:00")
    sale, qr = buy(shop, line(3000, brand="Polaroid"), line(2000, sku="s", brand="Safilo"))
    register(shop, SAFILO, qr)
    shop.refund(sale, (1, 1))
    assert (page(shop)["points"], page(shop)["prizes"][0]["value"]) == ({SAFILO: 10}, 4000)
    shop.refund(sale)
    assert (page(shop)["points"], page(shop)["prizes"]) == ({SAFILO: 0}, [])


def test_safilo_actions_earn_within_their_limits(club):
    shop = club("2020-09-30T23:59")
    for action, points in (("profile", 10), ("survey", 10), ("email", 5), ("quiz", 20)):
        assert act(shop, SAFILO, action)["points"] == points
        assert outcome(act(shop, SAFILO, action)) == "limit_reached"
    shop.clock.set("2020-10-01T00:00")
    assert [act(shop, SAFILO, action)["points"] for action in ("quiz", "survey")] == [20, 0]
    invited = [act(shop, SAFILO, "referral", friend=card)["points"] for card in friends(shop, 6)]
    assert invited == [10, 10, 10, 10, 10, 0]
    assert (shop.member()["points"], shop.member(OTHER_CARD)["points"]) == ({SAFILO: 115}, {})


def test_svyaznoy_counts_a_subscription_once_even_after_the_phone_joins_a_card(open_shop):
    shop, phone = open_shop("2022-08-20T12:00"), "8 916 000-00-01"
    first = act(shop, "svyaznoy-fives", "subscription", None, id="s", phone=phone)
    assert outcome(first) == "accepted"
    shop.sign_up(phone=phone)
    assert act(shop, "svyaznoy-fives", "subscription", None, id="s", phone=phone) == first
    assert outcome(act(shop, "svyaznoy-fives", "subscription")) == "limit_reached"
