import pytest

from tests.support.shops import CLUB, line, note_codes, wait_until

CASES = "аксессуары к телефонам"


@pytest.fixture
def shop(open_shop):
    return open_shop("2022-08-30T12:00")


def test_the_dearer_unit_comes_back_first_and_never_the_booklet(open_shop):
    shop = open_shop()
    sale = shop.sell(line(2999, 2, "PWK1753CGL"), booklet={"chips": 12})
    refunds = [shop.refund(sale, (1, 1)) for _ in range(2)]
    assert [(r["money"], r["chips_to_return"]) for r in refunds] == [(299900, 10), (149900, 4)]


def test_the_grant_goes_once_the_rest_falls_under_its_minimum(shop):
    sale = shop.sell(line(1000, 6))
    assert [shop.refund(sale, (1, 1))["bonuses_revoked"] for _ in range(3)] == [0, 5000, 0]
    assert shop.bonuses() == {}
    assert note_codes(shop.sell(line(6000))) == ["grant_already_given"]


def test_returned_bonuses_keep_their_old_expiry(shop):
    shop.sell(line(5000), at="2022-08-19T12:00")
    sale = shop.sell(line(20_000, category=CASES), spend="max")
    shop.clock.set("2022-09-30T23:59:59")
    assert shop.refund(sale)["bonuses_returned"] == 5000
    assert shop.bonuses() == {"available": 5000}
    shop.clock.advance(1)
    assert shop.bonuses() == {}


@pytest.mark.parametrize("refunded_on", ["2022-08-31", "2022-12-01"])
@pytest.mark.parametrize("grant_first", [True, False])
def test_taking_back_spent_bonuses_is_a_debt_until_they_return(shop, grant_first, refunded_on):
    earning = shop.sell(line(5000), at="2022-08-19T12:00")
    spending = shop.sell(line(1000, category=CASES), spend="max")
    shop.clock.set(refunded_on)
    if grant_first:
        assert shop.refund(earning)["bonuses_revoked"] == 5000
        assert shop.bonuses() == {"debt": 300}
        assert shop.rows("SELECT cause FROM lots WHERE remaining < 0") == [("refund",)]
    shop.refund(spending)
    if not grant_first:
        shop.refund(earning)
    assert shop.rows("SELECT id FROM lots WHERE remaining != 0") == []


def test_new_bonuses_pay_a_debt(open_shop):
    shop = open_shop("2026-03-01", [CLUB])
    earning = shop.sell(line(10_000))
    shop.sell(line(200), spend=100)
    shop.refund(earning)
    assert shop.bonuses() == {"debt": 99}
    shop.sell(line(15_000))
    assert shop.bonuses() == {"available": 51}


def test_a_refund_uses_the_campaign_that_the_sale_was_priced_under(open_shop):
    shop = open_shop("2026-03-01", [CLUB])
    sale = shop.reserve(line(1000, 10))
    (shop.root / "campaigns/0.toml").write_text(
        CLUB.replace("percent = 1 ", "percent = 9 "), "utf-8"
    )
    wait_until(lambda: shop.quote(line(100))["bonuses"]["earned"] == 9)
    assert len(shop.confirm(sale)["vouchers"]["issued"]) == 1
    (shop.root / "campaigns/0.toml").unlink()
    shop.restart()
    assert shop.refund(sale, (1, 4))["bonuses_revoked"] == 40


def test_weighed_goods_come_back_by_weight(shop):
    sale = shop.sell(line(333.33, "1.5"), line(100, "2.000"))
    assert shop.refund(sale, (1, "0.5"), (2, "0.25"))["lines"] == [16667, 2500]
    assert shop.refund(sale)["lines"] == [33333, 17500]


def test_a_repeat_gets_the_same_answer_and_other_content_a_conflict(shop):
    sale = shop.sell(line(100, 3))
    first = shop.refund(sale, (1, 1), id="r")
    shop.refund(sale, (1, 1))
    assert shop.refund(sale, (1, "1.0"), id="r") == first
    other = {"sale": sale["id"], "lines": [{"line": 1, "quantity": "2"}]}
    assert shop.request("PUT", "/v1/refunds/r", other).error == (409, "conflict")
    assert shop.call("GET", f"/v1/sales/{sale['id']}")["lines"][0]["returned"] == "2"


@pytest.mark.parametrize(
    ("sale", "lines", "error"),
    [
        ("paid", [(1, "3")], (409, "over_refund")),
        ("paid", [(1, "1"), (1, "2")], (409, "over_refund")),
        ("paid", [(1, "1"), (2, "1")], (422, "invalid")),
        ("paid", [(1, "0.5")], (422, "invalid")),
        ("paid", [(1, "0")], (422, "invalid")),
        ("paid", [], (422, "invalid")),
        ("open", [(1, "1")], (409, "not_confirmed")),
        ("absent", [(1, "1")], (404, "no_such_sale")),
    ],
)
def test_a_refused_refund_changes_nothing(shop, sale, lines, error):
    paid = shop.sell(line(100, 2), id="paid")
    shop.reserve(line(100), id="open")
    body = {"sale": sale, "lines": [{"line": n, "quantity": quantity} for n, quantity in lines]}
    assert shop.request("PUT", "/v1/refunds/r", body).error == error
    assert shop.refund(paid, id="r")["money"] == 20000
