"""What must hold for any basket, checked by arithmetic that pricing does not share."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from promo.money import ONE_UNIT, spread
from promo.pricing.allocation import Allocation
from promo.pricing.basket import Line
from promo.pricing.fiscal_rows import fiscal_rows
from promo.pricing.refund import price_refund
from tests.support.pricing import lot, priced, rulebook

CAMPAIGN = """
    id = "c"
    name = "Всё сразу"
    period = { from = 2020-01-01 }
    floors = [{ categories = ["c"], price = 40 }]
    chips = { per = 300 }
    booklet.offers = [
      { sku = "x", name = "X", chips = 3, price = 50 },
      { sku = "y", name = "Y", chips = 5, price = 700.01 },
    ]
    grants = [
      { id = "back", wallet = "strict", cashback = [
        { percent = 2.5 }, { percent = 7, categories = "a" },
      ] },
      { id = "big", wallet = "loose", bonuses = 500, min_purchase = 1000 },
    ]
    voucher = { title = "Купон", min_purchase = 500, worth = { discount = 10 } }
    [[wallets]]
    id = "strict"
    name = "Строгий"
    caps = [{ percent = 5, categories = "a" }, { percent = 30, categories = "b" }]
    [[wallets]]
    id = "loose"
    name = "Свободный"
    with_other_discounts = true
    caps = [{ percent = 100, categories = ["b", "c"] }]
"""
PERCENT = {"c/strict": {"a": 5, "b": 30}, "c/loose": {"b": 100, "c": 100}}


def times(price, quantity):
    return int((Decimal(price) * quantity / ONE_UNIT).quantize(1, ROUND_HALF_UP))


@st.composite
def lines(draw):
    pieces = st.integers(1, 7).map(lambda count: count * ONE_UNIT)
    quantity = draw(pieces | st.integers(1, 9999).map(lambda grams: grams * 1000))
    price = draw(st.integers(0, 500) | st.integers(0, 200_000))
    return Line(
        draw(st.sampled_from("xyz")),
        quantity,
        price,
        draw(st.just(0) | st.integers(0, times(price, quantity))),
        draw(st.just(0) | st.integers(0, price)),
        category=draw(st.sampled_from("abcd")),
        weighed=bool(quantity % ONE_UNIT),
    )


@st.composite
def sales(draw):
    held = st.tuples(st.integers(1, 2000), st.sampled_from(list(PERCENT)))
    amounts = draw(st.lists(held, max_size=4))
    lots = [lot(*pair, 2_000_000_000 + n, f"lot-{n}") for n, pair in enumerate(amounts)]
    result = priced(
        "2024-01-01",
        *draw(st.lists(lines(), min_size=1, max_size=6)),
        rules=rulebook(CAMPAIGN),
        chips=draw(st.none() | st.integers(0, 20)),
        spend=draw(st.just("max") | st.integers(0, 3000)),
        lots=lots,
    )
    return result, {one.id: one for one in lots}


@settings(max_examples=300)
@given(sales())
def test_lines_and_their_fiscal_rows_add_up(sale):
    result, _ = sale
    assert result.total == sum(line.total for line in result.lines)
    for sold in result.lines:
        line, rows = sold.line, fiscal_rows(sold)
        discounts = line.discount + sold.booklet_discount + sold.bonus_discount
        assert 0 <= sold.total == times(line.price, line.quantity) - discounts
        assert sum(row.total for row in rows) == sold.total
        assert sum(row.quantity for row in rows) == line.quantity
        assert all(times(row.price, row.quantity) == row.total and row.quantity > 0 for row in rows)
        assert line.weighed or all(row.quantity % ONE_UNIT == 0 for row in rows)


@settings(max_examples=300)
@given(sales())
def test_no_cap_floor_or_balance_is_crossed(sale):
    result, lots = sale
    assert sum(line.bonus_discount for line in result.lines) == result.spent * 100
    assert sum(take.amount for take in result.takes) == result.spent <= result.spendable
    assert all(0 < take.amount <= lots[take.lot].remaining for take in result.takes)
    for wallet, shares in result.paid.items():
        assert sum(shares) == sum(take.amount for take in result.takes if take.wallet == wallet)
        for sold, share in zip(result.lines, shares, strict=True):
            percent = PERCENT[wallet].get(sold.line.category, 0)
            assert 0 <= share * 100 * 100 <= (sold.total + sold.bonus_discount) * percent
            if wallet == "c/strict" and share:
                assert not sold.line.discount and not sold.booklet_discount
    for sold in result.lines:
        floor = max(sold.line.min_price, 4000 * (sold.line.category == "c"))
        if sold.booklet_units:
            assert sold.booklet_price >= floor
        if sold.bonus_discount and sold.line.weighed:
            assert sold.total >= max(100, times(floor, sold.line.quantity))
        elif sold.bonus_discount:
            assert all(row.price >= max(100, floor) for row in fiscal_rows(sold))


def outcome(refunds):
    total = Counter()
    for refund in refunds:
        total.update({("money", index): money for index, money in enumerate(refund.money)})
        total.update({("award", index): back for index, back in enumerate(refund.revoked)})
        total.update({("lot", take.lot): take.amount for take in refund.given_back})
    return +total


@settings(max_examples=200)
@given(sales(), st.data())
def test_any_series_of_part_refunds_equals_one_full_refund(sale, data):
    result, _ = sale
    returned, parts = [0] * len(result.lines), []
    while held := [n for n, sold in enumerate(result.lines) if returned[n] < sold.line.quantity]:
        index = data.draw(st.sampled_from(held))
        line = result.lines[index].line
        step = 1000 if line.weighed else ONE_UNIT
        left = (line.quantity - returned[index]) // step
        count = data.draw(st.integers(1, left)) if len(parts) < 8 else left
        parts.append(price_refund(result, returned, [(index + 1, count * step)]))
        returned = parts[-1].returned
        assert min(parts[-1].money + parts[-1].revoked) >= 0
    whole = price_refund(result, [0] * len(returned), None)
    assert outcome(parts) == outcome([whole])
    assert sum(whole.money) == result.total
    assert sum(take.amount for take in whole.given_back) == result.spent
    assert whole.revoked == [award.amount for award in result.awards]


@given(st.lists(st.integers(0, 1000), min_size=1, max_size=10), st.data())
def test_a_spread_is_exact_and_within_one_of_proportion(limits, data):
    amount = data.draw(st.integers(0, sum(limits)))
    shares = spread(amount, limits)
    assert sum(shares) == amount
    for share, limit in zip(shares, limits, strict=True):
        assert 0 <= share <= limit
        assert abs(share * sum(limits) - amount * limit) < max(1, sum(limits))


four_lines = st.lists(st.integers(0, 9), min_size=4, max_size=4)


@settings(max_examples=300)
@given(st.fixed_dictionaries(dict.fromkeys("abcd", four_lines)), four_lines, four_lines)
def test_wallets_together_pay_the_most_that_their_caps_allow(caps, room, balances):
    """The greatest flow equals the narrowest cut."""
    held = dict(zip(caps, balances, strict=True))
    allocation = Allocation(caps, room)
    paid = {wallet: allocation.pay(wallet, amount) for wallet, amount in held.items()}
    cuts = [
        sum(held[wallet] for wallet in caps if wallet not in chosen)
        + sum(min(room[n], sum(caps[wallet][n] for wallet in chosen)) for n in range(4))
        for size in range(5)
        for chosen in combinations(caps, size)
    ]
    assert sum(paid.values()) == min(cuts)
    assert {wallet: sum(shares) for wallet, shares in allocation.paid.items()} == paid
    for n in range(4):
        assert sum(allocation.paid[wallet][n] for wallet in caps) <= room[n]
        assert all(0 <= allocation.paid[wallet][n] <= caps[wallet][n] for wallet in caps)
