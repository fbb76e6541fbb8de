from concurrent.futures import ThreadPoolExecutor

import pytest

from promo.voucher_code import new_voucher_code, spell_voucher_code
from tests.support.shops import CLUB, line, note_codes

CASE = line(990, category="аксессуары к телефонам")


@pytest.fixture
def shop(open_shop):
    return open_shop("2026-03-01T12:00", [CLUB])


def code_of(sale):
    (voucher,) = sale["vouchers"]["issued"]
    return voucher["code"]


def test_a_voucher_has_its_own_code_and_an_expiry(shop):
    first, second = shop.sell(line(2000)), shop.sell(line(2000))
    assert code_of(first) != code_of(second)
    assert first["vouchers"]["issued"][0]["valid_through"] == "2026-03-15T23:59:59+03:00"
    assert "more_for_voucher" in note_codes(shop.sell(line(1900)))


def test_its_discount_is_spread_over_the_goods_that_may_take_it(shop):
    code = code_of(shop.sell(line(2000)))
    typed = spell_voucher_code(code).lower()
    lines = line(1001), line(501), line(700, category="табак")
    sale = shop.sell(*lines, card=None, vouchers=[typed, code])
    assert [sold["voucher_discount"] for sold in sale["lines"]] == [10000, 5000, 0]
    assert sale["vouchers"]["redeemed"] == [code]
    assert shop.refund(sale, (1, 1))["money"] == 90100


def test_a_sale_under_its_minimum_leaves_it_good(shop):
    code = code_of(shop.sell(line(2000)))
    assert "voucher_below_minimum" in note_codes(shop.sell(line(999), vouchers=[code]))
    assert shop.sell(line(1000), vouchers=[code])["total"] == 85000


def test_a_cancelled_sale_leaves_it_good(shop):
    code = code_of(shop.sell(line(2000)))
    held = shop.reserve(line(1000), vouchers=[code])
    assert "voucher_held" in note_codes(shop.quote(line(1000), vouchers=[code]))
    shop.cancel(held)
    assert shop.quote(line(1000), vouchers=[code])["total"] == 85000


def test_tills_racing_for_it_redeem_it_once(shop):
    code = code_of(shop.sell(line(2000)))
    with ThreadPoolExecutor(6) as pool:
        totals = pool.map(lambda _: shop.sell(line(1000), vouchers=[code])["total"], range(6))
    assert sorted(totals) == [85000] + [100000] * 5


def test_it_expires(shop):
    code = code_of(shop.sell(line(2000)))
    shop.clock.set("2026-03-16T00:00")
    assert "voucher_expired" in note_codes(shop.quote(line(1000), vouchers=[code]))


def test_it_is_void_once_what_the_buyer_keeps_would_not_have_earned_it(shop):
    sale = shop.sell(line(1000, 3))
    assert [shop.refund(sale, (1, 1))["vouchers_voided"] for _ in range(3)] == [0, 1, 0]
    result = shop.quote(line(1000), vouchers=[code_of(sale)])
    assert (result["total"], note_codes(result)[0]) == (100000, "voucher_void")


@pytest.mark.parametrize("code", ["nonsense", new_voucher_code(bytes(16))])
def test_an_unknown_code_is_a_note_and_no_error(shop, code):
    assert "voucher_unknown" in note_codes(shop.sell(line(1000), vouchers=[code]))


def test_it_is_worth_what_it_said_after_its_campaign_is_removed(shop):
    code = code_of(shop.sell(line(2000)))
    (shop.root / "campaigns/0.toml").unlink()
    shop.restart()
    assert shop.sell(line(1000), vouchers=[code])["total"] == 85000


def test_a_gift_voucher_tells_the_cashier_what_to_hand_over(open_shop):
    shop = open_shop()
    code = code_of(shop.sell(line(300)))
    assert shop.sell(line(50), vouchers=[code])["notes"][0]["text"].endswith("буклет для фишек.")
    assert "voucher_used" in note_codes(shop.sell(line(50), vouchers=[code]))


def test_a_voucher_for_bonuses_stands_in_for_its_card_once(open_shop):
    shop = open_shop("2022-08-20T12:00")
    code = code_of(shop.sell(line(5000)))
    assert "voucher_not_active" in note_codes(shop.quote(CASE, card=None, vouchers=[code]))
    shop.clock.set("2022-08-30T12:00")
    assert "voucher_other_card" in note_codes(shop.sell(CASE, card="123456", vouchers=[code]))
    assert shop.sell(CASE, card=None, vouchers=[code])["bonuses"]["spent"] == 297
    assert shop.sell(CASE, card=None, vouchers=[code], spend="max")["bonuses"]["spent"] == 0
    assert shop.bonuses() == {"available": 4703}
