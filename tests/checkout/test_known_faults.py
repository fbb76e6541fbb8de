"""Faults that users of other loyalty systems have reported, each with the right outcome."""

from promo.pricing.rules import EarningRule
from tests.support.pricing import goods, priced, rulebook
from tests.support.shops import CLUB, line, note_codes

CASES = "аксессуары к телефонам"
RECEIPT = "t=20201020T1200&s=900.00&fn=9999078900001234&i=17&fp=123456789&n=1"


def shop_with_bonuses(open_shop):
    shop = open_shop("2022-08-30T12:00")
    shop.sell(line(5000), at="2022-08-19T12:00")
    return shop


def test_a_part_refund_leaves_the_chips_that_the_rest_earns(open_shop):
    shop = open_shop()
    sale = shop.sell(line(100), line(800))
    assert sale["chips"] == 3
    assert [shop.refund(sale, (number, 1))["chips_to_return"] for number in (1, 2)] == [1, 2]


def test_three_part_refunds_end_as_one_full_refund(open_shop):
    shop = open_shop()
    sale = shop.sell(line(200, 3))
    parts = [shop.refund(sale, (1, 1)) for _ in range(3)]
    whole = shop.refund(shop.sell(line(200, 3)), (1, 3))
    for figure, amount in {"money": 60000, "chips_to_return": 2}.items():
        assert sum(part[figure] for part in parts) == whole[figure] == amount


def test_a_refunded_line_returns_its_own_share_of_the_bonuses(open_shop):
    shop = shop_with_bonuses(open_shop)
    sale = shop.sell(line(600, category=CASES), line(400, category=CASES), spend=100)
    refund = shop.refund(sale, (2, 1))
    assert (refund["money"], refund["bonuses_returned"]) == (36000, 40)
    assert shop.bonuses() == {"available": 4940}


def test_chips_are_counted_after_the_tills_discount(open_shop):
    assert open_shop().quote(line(620, discount=6200))["chips"] == 1


def test_the_second_sale_gets_what_the_first_left(open_shop):
    shop = open_shop("2026-03-01", [CLUB.replace("valid_days = 90", "with_bonuses_spent = false")])
    shop.sell(line(10_000))
    assert [shop.sell(line(1000), spend=80)["bonuses"]["spent"] for _ in range(2)] == [80, 20]


def test_a_discount_on_three_units_gives_rows_in_whole_kopecks(open_shop):
    sale = shop_with_bonuses(open_shop).quote(line(1000, 3, category=CASES), spend=100)
    assert sale["lines"][0]["fiscal"] == [
        {"quantity": "1", "price": 96666, "total": 96666},
        {"quantity": "2", "price": 96667, "total": 193334},
    ]


def test_ten_bonuses_take_exactly_ten_roubles_off(open_shop):
    lines = line(333.33, 3, category=CASES), line(77.77, 0.777, category=CASES)
    shop = shop_with_bonuses(open_shop)
    assert shop.quote(*lines)["total"] - shop.quote(*lines, spend=10)["total"] == 1000


def test_a_spent_lot_expires_without_touching_a_newer_one(open_shop):
    shop = open_shop(
        "2026-03-01",
        [CLUB.replace("valid_days = 90", "valid_days = 9\nwith_bonuses_spent = false")],
    )
    shop.sell(line(10_000))
    shop.sell(line(1000), spend=100)
    shop.clock.set("2026-03-09")
    shop.sell(line(5000))
    shop.clock.set("2026-03-12")
    assert shop.bonuses() == {"available": 50}


def test_a_price_reserved_on_the_last_day_stands_after_midnight(open_shop):
    shop = open_shop("2021-01-31T23:59")
    sale = shop.reserve(line(2999, sku="PWK1753CGL"), booklet={"chips": 10})
    shop.clock.set("2021-02-01T00:01")
    paid = shop.confirm(sale)
    assert (paid["total"], paid["chips"]) == (149900, 4)


def test_yesterdays_booklet_gives_no_discount_and_names_the_end(open_shop):
    sale = open_shop("2021-02-01T09:00").sell(line(2999, sku="PWK1753CGL"), booklet={"chips": 10})
    assert (sale["total"], sale["booklet"]) == (299900, {"used": 0, "forfeited": 0})
    assert "31 января 2021" in sale["notes"][note_codes(sale).index("campaign_ended")]["text"]


def test_a_used_voucher_is_refused_after_a_restart(open_shop):
    shop = open_shop("2026-03-01", [CLUB])
    code = shop.sell(line(2000))["vouchers"]["issued"][0]["code"]
    assert shop.sell(line(1000), vouchers=[code])["total"] == 85000
    shop.restart()
    again = shop.sell(line(1000), vouchers=[code])
    assert (again["total"], note_codes(again)[0]) == (100000, "voucher_used")


def test_of_1000_campaigns_only_the_matching_ones_are_consulted(monkeypatch):
    campaign = """
        id = "c{0}"
        name = "Акция"
        period = {{ from = {1}-01-01, through = {1}-12-31 }}
        chips = {{ per = 100, goods = {{ categories = ["{2}"] }} }}
    """
    live = [campaign.format(n, 2026, f"k{n}") for n in range(500)]
    ended = [campaign.format(n, 2020, "k7") for n in range(500, 1000)]
    rules, consulted, rate_for = rulebook(*live, *ended), [], EarningRule.rate_for
    monkeypatch.setattr(EarningRule, "rate_for", lambda *a: consulted.append(a) or rate_for(*a))
    result = priced("2026-06-01", goods(300, category="k7"), goods(300), rules=rules)
    assert [(award.campaign, award.amount) for award in result.awards] == [("c7", 3)]
    assert len(consulted) == 1


def test_a_receipt_with_a_zero_put_in_is_a_duplicate(open_shop):
    shop = open_shop()
    shop.sell(line(900), fiscal=RECEIPT)
    shop.reserve(line(900), id="again")
    for padded in (RECEIPT.replace("i=", "i=0"), RECEIPT.replace("fp=", "fp=0")):
        reply = shop.request("POST", "/v1/sales/again/confirm", {"fiscal": padded})
        assert reply.error == (409, "duplicate_receipt")


def test_a_prepayment_and_its_hand_over_are_rewarded_once(open_shop):
    shop = open_shop()
    prepaid, handed_over = shop.sell(line(900), prepayment=True), shop.sell(line(900))
    assert (prepaid["chips"], note_codes(prepaid), handed_over["chips"]) == (0, ["prepayment"], 3)
