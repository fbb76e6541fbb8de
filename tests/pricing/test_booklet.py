from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from promo.pricing.basket import BookletRequest
from promo.pricing.knapsack import Batch, best_use
from tests.support.pricing import goods, notes, priced, rulebook

DAY = "2020-10-20T12:00"
KETTLE, IRON = goods(2999, sku="PWK1753CGL"), goods(2999, sku="PIR2430K")
COFFEE, MACHINE = goods(5999, sku="PCM4011"), goods(9999, sku="PKM1002")


@pytest.mark.parametrize(
    ("sku", "retail", "chips", "price"),
    [
        ("PWK1753CGL", 2999, 10, 1499),
        ("PCM4011", 5999, 15, 2999),
        ("PHB0848", 2999, 10, 1499),
        ("PKM1002", 9999, 20, 4999),
        ("PMC0593AD", 4999, 15, 2599),
        ("PGP1902", 8999, 20, 4499),
        ("PIR2430K", 2999, 10, 1399),
        ("PVCS0623", 9999, 20, 5999),
        ("PUH0528TF", 3999, 10, 1999),
    ],
)
def test_each_offer_needs_its_chips(sku, retail, chips, price):
    assert priced(DAY, goods(retail, sku=sku), chips=chips).total == price * 100
    short = priced(DAY, goods(retail, sku=sku), chips=chips - 1)
    assert (short.total, short.booklet) == (retail * 100, None)
    assert f"за {price} ₽, не хватает 1 фишки" in notes(short)["booklet_short"]
    assert "booklet_stays" in notes(short)


@pytest.mark.parametrize(
    ("lines", "chips", "discounts", "used"),
    [
        ([KETTLE, IRON], 10, [0, 1600], 10),
        ([KETTLE, IRON], 20, [1500, 1600], 20),
        ([KETTLE, IRON, MACHINE], 20, [0, 0, 5000], 20),
        ([KETTLE, COFFEE, MACHINE], 25, [0, 0, 5000], 20),
        ([COFFEE, COFFEE, MACHINE], 31, [3000, 3000, 0], 30),
        # Two kettles save as much as the coffee maker, for more chips.
        ([KETTLE, KETTLE, COFFEE], 20, [0, 0, 3000], 15),
        ([goods(2999, 3, "pwk 1753cgl")], 29, [3000], 20),
    ],
)
def test_the_booklet_buys_what_saves_most_for_the_fewest_chips(lines, chips, discounts, used):
    result = priced(DAY, *lines, chips=chips)
    assert [line.booklet_discount // 100 for line in result.lines] == discounts
    assert (result.booklet.used, result.booklet.forfeited) == (used, chips - used)
    assert ("booklet_forfeit" in notes(result)) == (chips > used)


def test_chips_are_earned_on_the_booklet_price():
    assert priced(DAY, KETTLE, chips=10).earned("paper_chips") == 4


@pytest.mark.parametrize("line", [goods(1499, sku="PHB0848"), goods(2999, 1, "PHB0848", 1600)])
def test_a_unit_at_or_under_the_booklet_price_uses_no_chips(line):
    result = priced(DAY, line, chips=10)
    assert result.booklet is None
    assert {"booklet_not_cheaper", "booklet_stays"} <= notes(result).keys()


def test_the_tills_own_discount_comes_first():
    result = priced(DAY, goods(2999, 2, "PHB0848", discount=1000.01), chips=10)
    assert (result.lines[0].booklet_discount, result.total) == (100000, 149900 + 249899)


def test_the_booklet_keeps_the_minimum_price():
    result = priced(DAY, goods(2999, sku="PHB0848", min_price=2000), chips=10)
    assert result.total == 200000
    assert "booklet_price_floor" in notes(result)


@pytest.mark.parametrize(
    ("line", "facts", "code"),
    [
        (KETTLE, {"has_card": False}, "card_needed"),
        (KETTLE, {"blocked": True}, "card_blocked"),
        (goods(2999), {}, "booklet_no_goods"),
        (goods(2999, 1.5, "PHB0848"), {}, "booklet_whole_units"),
    ],
)
def test_a_booklet_that_buys_nothing_stays_with_the_buyer(line, facts, code):
    result = priced(DAY, line, chips=20, **facts)
    assert (result.booklet, result.lines[0].booklet_discount) == (None, 0)
    assert {code, "booklet_stays"} <= notes(result).keys()


def test_with_no_booklet_the_offer_is_mentioned():
    assert (
        notes(priced(DAY, KETTLE))["booklet_offer"]
        == "За 10 фишек товар «PWK1753CGL» стоит 1499 ₽."
    )


def test_one_booklet_serves_one_campaign():
    campaign = """
        id = "{0}"
        name = "Акция {0}"
        period = {{ from = 2020-01-01 }}
        booklet.offers = [{{ sku = "{0}", name = "Товар", chips = 5, price = 100 }}]
    """
    rules = rulebook(campaign.format("a"), campaign.format("b"))
    lines = goods(200, sku="a"), goods(300, sku="b")
    best = priced(DAY, *lines, chips=10, rules=rules)
    named = priced(DAY, *lines, chips=BookletRequest(10, "a"), rules=rules)
    assert (best.booklet.campaign, best.total) == ("b", 30000)
    assert (named.booklet.campaign, named.total) == ("a", 40000)
    assert "booklet_other_campaign" in notes(best).keys() & notes(named).keys()


large_batches = st.builds(Batch, st.integers(1, 60), st.integers(1, 5), st.integers(1, 30))


@given(st.lists(large_batches, min_size=2, max_size=6), st.integers(0, 300))
def test_the_best_use_of_a_large_booklet_equals_a_table_of_every_count(batches, chips):
    best = [0] * (chips + 1)
    for batch in batches:
        for _ in range(batch.units):
            for left in range(chips, batch.chips - 1, -1):
                best[left] = max(best[left], best[left - batch.chips] + batch.saving)
    pairs = list(zip(best_use(batches, chips), batches, strict=True))
    assert sum(units * batch.saving for units, batch in pairs) == best[-1]
    assert sum(units * batch.chips for units, batch in pairs) == best.index(best[-1])


batches = st.builds(Batch, st.integers(1, 4), st.integers(1, 12), st.integers(1, 9))


@given(st.lists(batches, max_size=5), st.integers(0, 60))
def test_the_best_use_equals_a_search_of_every_set(batches, chips):
    def worth(counts):
        pairs = list(zip(counts, batches, strict=True))
        return sum(n * b.saving for n, b in pairs), -sum(n * b.chips for n, b in pairs)

    every = map(worth, product(*(range(batch.units + 1) for batch in batches)))
    bought = best_use(batches, chips)
    assert worth(bought) == max(result for result in every if -result[1] <= chips)
    assert all(0 <= n <= batch.units for n, batch in zip(bought, batches, strict=True))
