import pytest

from promo.ledger import NEVER
from tests.support.pricing import goods, lot, notes, priced, rulebook
from tests.support.shops import CLUB, moment

DAY = "2022-08-30T12:00"


@pytest.mark.parametrize(
    ("roubles", "earned", "said"),
    [(5000, 5000, []), (4999.99, 0, ["more_for_grant"]), (1000, 0, ["grant_below_minimum"])],
)
def test_a_purchase_of_5000_grants_5000(roubles, earned, said):
    result = priced(DAY, goods(roubles))
    assert (result.earned("bonuses"), list(notes(result))) == (earned, said)


@pytest.mark.parametrize(
    ("bought", "active_from", "expires"),
    [
        ("2022-08-19T09:01:00", "2022-08-26", "2022-10-01"),
        ("2022-08-19T23:59:59", "2022-08-26", "2022-10-01"),
        ("2022-09-15T23:59:59", "2022-09-22", "2022-10-01"),
        ("2022-09-16T00:00:00", "2022-09-23", "2022-10-15"),
        ("2022-09-30T23:59:59", "2022-10-07", "2022-10-15"),
    ],
)
def test_activation_and_expiry_go_by_moscow_time(bought, active_from, expires):
    award = priced(bought, goods(5000), rules=rulebook(zone="Asia/Vladivostok")).awards[0]
    assert (award.active_from, award.expires_at) == (moment(active_from), moment(expires))


@pytest.mark.parametrize(
    ("at", "facts", "code"),
    [
        ("2022-08-19T09:00:59", {}, "campaign_not_started"),
        ("2022-10-01T00:00:00", {}, "earning_ended"),
        (DAY, {"has_card": False}, "card_needed"),
        (DAY, {"claimed": {"svyaznoy-fives/first-purchase"}}, "grant_already_given"),
        (DAY, {"granted": {"svyaznoy-fives": 55_550_001}}, "fund_exhausted"),
        (DAY, {"lots": [lot(100)], "spend": 1}, "grant_bonuses_spent"),
    ],
)
def test_a_grant_that_is_not_given_says_why(at, facts, code):
    result = priced(at, goods(9000, category="часы"), **facts)
    assert (result.awards, list(notes(result))) == ([], [code])


def club(*lines, **more):
    return priced("2026-03-01T12:00", *lines, rules=rulebook(CLUB), **more)


def test_cashback_goes_by_category_and_is_rounded_down_once():
    lines = goods(150), goods(150), goods(99.99, category="Еда/Овощи и фрукты")
    assert club(*lines).earned("bonuses") == 7  # 1.50 + 1.50 + 4.9995


def test_cashback_is_earned_on_money_and_not_on_bonuses():
    result = club(goods(1000), spend="max", lots=[lot(900, "everyday-club/cashback")])
    assert (result.spent, result.earned("bonuses")) == (500, 5)


def test_a_rolling_expiry_counts_days_from_the_purchase():
    awards = {award.kind: award for award in club(goods(1000)).awards}
    assert awards["bonuses"].expires_at == moment("2026-05-31")
    assert awards["card_chips"].expires_at == NEVER


@pytest.mark.parametrize(
    "details",
    [{"category": "Табак"}, {"category": "Подарочные  карты"}, {"name": "СИГАРЕТЫ синие"}],
)
def test_excluded_goods_neither_earn_nor_take_bonuses(details):
    result = club(goods(3000, **details), spend="max", lots=[lot(900, "everyday-club/cashback")])
    assert (result.awards, result.spent) == ([], 0)
    said = {(note.code, note.line) for note in result.notes}
    assert {("goods_earn_nothing", 1), ("goods_take_no_bonuses", 1)} <= said


def test_a_tiny_purchase_is_told_why_it_earns_no_bonus():
    assert "grant_under_one_bonus" in notes(club(goods(50)))
