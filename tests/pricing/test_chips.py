import pytest

from tests.support.pricing import goods, notes, priced, rulebook

DAY = "2020-10-20T12:00"


@pytest.mark.parametrize(
    ("roubles", "chips"),
    [(0, 0), (299.99, 0), (300, 1), (599.99, 1), (899.99, 2), (900, 3), (300_000, 1000)],
)
def test_a_chip_for_each_full_300(roubles, chips):
    assert priced(DAY, goods(roubles)).earned("paper_chips") == chips


def test_lines_add_up_before_chips_are_counted():
    assert priced(DAY, goods(150), goods(149.99), goods(0.01)).earned("paper_chips") == 1


def test_chips_need_a_card():
    result = priced(DAY, goods(900), has_card=False)
    assert (result.awards, list(notes(result))) == ([], ["card_needed"])


def test_a_blocked_card_earns_nothing():
    result = priced(DAY, goods(900), blocked=True)
    assert (result.awards, list(notes(result))) == ([], ["card_blocked"])


@pytest.mark.parametrize(("in_stock", "given"), [(0, 0), (2, 2), (5, 5), (6, 5)])
def test_no_more_chips_than_the_store_has(in_stock, given):
    result = priced(DAY, goods(1500), paper_chips={"lenta-polaris": in_stock})
    assert result.earned("paper_chips") == given
    assert ("chips_out_of_stock" in notes(result)) == (given < 5)


@pytest.mark.parametrize(
    ("roubles", "language", "expected"),
    [
        (
            560,
            "ru",
            {"more_for_another_chip": "Добавьте товаров на 40 ₽ — и получите ещё одну фишку."},
        ),
        (560, "en", {"more_for_another_chip": "40 ₽ more for another chip."}),
        (299.99, "ru", {"more_for_chip": "Добавьте товаров на 0,01 ₽ — и получите фишку."}),
        (310, "ru", {}),
    ],
)
def test_a_near_miss_gets_a_hint(roubles, language, expected):
    assert notes(priced(DAY, goods(roubles), language=language)) == expected


@pytest.mark.parametrize(
    ("at", "chips"),
    [
        ("2020-10-14T23:59:59+10:00", 0),
        ("2020-10-15T00:00:00+10:00", 1),
        ("2021-01-31T23:59:59+10:00", 1),
        ("2021-02-01T00:00:00+10:00", 0),
    ],
)
def test_the_period_goes_by_the_stores_own_time(at, chips):
    result = priced(at, goods(300), rules=rulebook(zone="Asia/Vladivostok"))
    assert result.earned("paper_chips") == chips
    assert bool(result.notes) == (not chips)


def test_a_campaign_long_over_is_not_mentioned():
    assert priced("2021-03-01T12:00", goods(900)).notes == []


def test_a_paused_campaign_says_so():
    result = priced(DAY, goods(900), rules=rulebook(paused=("lenta-polaris",)))
    assert (result.awards, list(notes(result))) == ([], ["campaign_paused"])


def test_a_limit_for_one_sale_and_chips_without_a_card():
    campaign = """
        id = "c"
        name = "Фишки"
        period = { from = 2020-01-01 }
        chips = { per = 100, max_per_sale = 3, needs_card = false }
    """
    result = priced(DAY, goods(990), rules=rulebook(campaign), has_card=False)
    assert (result.earned("paper_chips"), list(notes(result))) == (3, ["sale_limit_reached"])
