from collections import Counter
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishka.packaged import example_campaigns
from promo.draws.registry import Registry
from promo.draws.schedule import carried_by_postponing, carried_from
from promo.draws.winners import Standing, pick_winners, replace_winner
from promo.errors import ConflictError, InputError
from tests.support.draws import campaign_with, edition, example_draw, numbers, rates, registry

RATES = rates()
ALL_DRAWS = [draw for name in example_campaigns() for draw in edition(name[:-5]).campaign.draws]
MEMBERS = st.integers(0, 40).map(str)
REGISTRIES = st.builds(
    Registry,
    st.integers(0, 160).flatmap(lambda size: st.lists(MEMBERS, min_size=size, max_size=size)),
    st.sampled_from([1, 1, 25]),
)
STANDINGS = st.builds(
    Standing,
    st.dictionaries(MEMBERS, st.integers(1, 2)),
    st.frozensets(MEMBERS),
    st.frozensets(st.integers(1, 160)),
)
LOSSES = st.tuples(st.integers(1, 3), st.sampled_from(["declined", "forfeited", "disqualified"]))


@cache
def draw_with(**changes):
    return campaign_with(**changes).draws[0]


@pytest.mark.parametrize(
    ("formula", "members", "won"),
    [
        ("0", "abcd", [1, 2, 3]),
        ("-7", "abcd", [1, 2, 3]),
        ("5", "abcd", [1, 2, 3]),
        ("4", "abcd", [4, 1, 2]),
        ("2 * i - 1", "abacde", [1, 4, 5]),
        ("i", "aab", [1, 3, None]),
        ("i / (entries - 0)", "", [None] * 3),
    ],
)
def test_a_number_out_of_range_or_taken_passes_on_and_shifts_no_other(formula, members, won):
    assert numbers(pick_winners(draw_with(formula=f'"{formula}"'), 1, Registry(members))) == won


def member_at(entries, number):
    return entries.members[entries.numbers.index(number)]


def test_a_limit_above_one_counts_earlier_wins():
    draw = draw_with(formula='"1"', per_member="2")
    assert numbers(pick_winners(draw, 1, Registry("aaab"))) == [1, 2, 4]
    assert numbers(pick_winners(draw, 1, Registry("aaab"), None, Standing({"a": 1}))) == [
        1,
        4,
        None,
    ]


def test_a_formula_that_fails_for_this_registry_names_the_prize():
    with pytest.raises(InputError, match=r"prize 1: .* divides by zero"):
        pick_winners(draw_with(formula='"9 / (entries - 2)"'), 1, Registry("ab"))


def test_a_declined_prize_passes_forward_and_a_forfeited_one_back():
    draw, entries = example_draw("svyaznoy-fives", "final"), registry(500)
    outcome = pick_winners(draw, 1, entries, rates(USD="55,4370"))
    for place, reason, number in (
        (1, "declined", 220),
        (1, "forfeited", 218),  # 219 has declined
        (6, "declined", 2),  # from 500, past the winner 1
        (7, "forfeited", 499),
    ):
        outcome = replace_winner(draw, entries, outcome, place, reason)
        assert numbers(outcome)[place - 1] == number
    assert outcome.drawn[0].winner.number == 219


def test_a_declined_trip_stays_with_the_organiser():
    draw, entries = example_draw("safilo-club", "main"), registry(10)
    outcome = replace_winner(draw, entries, pick_winners(draw, 1, entries), 1, "declined")
    assert numbers(outcome) == [None]
    for place in (0, 1, 2):
        with pytest.raises(ConflictError, match="no winner"):
            replace_winner(draw, entries, outcome, place, "declined")


def test_unawarded_prizes_join_the_next_draw_where_the_campaign_says_so():
    draw = example_draw("safilo-club", "weekly")
    carried = carried_from(draw, pick_winners(draw, 1, registry(12)))
    assert carried == {"certificate": 18}
    won = numbers(pick_winners(draw, 2, registry(1000), carried=carried))
    assert won == list(range(20, 961, 20))
    other = example_draw("lenta-polaris", "points")
    assert carried_from(other, pick_winners(other, 1, registry(12))) == {}


@pytest.mark.parametrize("carried", [{"certificate": 31}, {"certificate": -1}, {"car": 1}])
def test_no_more_is_carried_than_earlier_periods_had(carried):
    with pytest.raises(InputError, match="cannot be carried"):
        pick_winners(example_draw("safilo-club", "weekly"), 2, registry(5), carried=carried)


def test_a_week_of_fifty_entries_or_fewer_may_be_postponed():
    draw = example_draw("galbani-season", "weekly")
    carried = carried_by_postponing(draw, 1, 50, {})
    assert len(pick_winners(draw, 2, registry(300), carried=carried).awards) == 100
    for period, entries in ((1, 51), (7, 3)):
        with pytest.raises(ConflictError):
            carried_by_postponing(draw, period, entries, {})


def test_a_running_count_stops_at_its_total():
    prizes = '[{ id = "mug", name = "Кружка", kind = "gift", value = 500, total = 2 }]'
    draw = draw_with(formula=None, every="3", prizes=prizes)
    assert numbers(pick_winners(draw, 1, registry(100))) == [3, 6]


def test_a_period_with_too_many_prizes_is_refused():
    prizes = '[{ id = "mug", name = "Кружка", kind = "gift", value = 500 }]'
    with pytest.raises(InputError, match="at most"):
        pick_winners(draw_with(formula=None, every="1", prizes=prizes), 1, Registry("a" * 100_001))


@given(st.sampled_from(ALL_DRAWS), REGISTRIES, STANDINGS, st.lists(LOSSES, max_size=4))
def test_winners_are_distinct_and_eligible_at_any_size(draw, entries, standing, losses):
    outcome = pick_winners(draw, 1, entries, RATES, standing)
    eligible = {
        (number, member)
        for number, member in zip(entries.numbers, entries.members, strict=True)
        if number not in standing.numbers and member not in {*standing.members, *standing.wins}
    }
    if not draw.every:
        most = min(len(outcome.drawn), len({member for _, member in eligible}))
        assert sum(award.winner is not None for award in outcome.drawn) == most
    for place, reason in losses:
        if any(numbers(outcome)[place - 1 : place]):
            outcome = replace_winner(draw, entries, outcome, place, reason, standing)
    winners = [(a.winner.number, a.winner.member) for a in outcome.awards if a.winner]
    members = [member for _, member in winners]
    assert set(winners) <= eligible
    assert len(set(members)) == len(members)
    assert not {change.lost.member for change in outcome.replacements} & set(members)


@given(REGISTRIES, STANDINGS, st.integers(1, 3), st.integers(0, 9))
def test_the_next_in_line_is_the_one_a_plain_walk_finds(entries, standing, limit, step):
    prizes = '[{ id = "mug", name = "Кружка", kind = "gift", value = 500, count = 40 }]'
    draw = draw_with(formula=f'"i * i * {step}"', per_member=str(limit), prizes=prizes)
    wins, walked = Counter(standing.wins), []
    for place in range(1, 41):
        start = max(1, place * place * step) - 1
        line = [entries.numbers[(start + offset) % len(entries)] for offset in range(len(entries))]
        free = (
            number
            for number in line
            if number not in standing.numbers
            and number not in walked
            and member_at(entries, number) not in standing.members
            and wins[member_at(entries, number)] < limit
        )
        walked.append(next(free, None))
        wins[walked[-1] and member_at(entries, walked[-1])] += 1
    assert numbers(pick_winners(draw, 1, entries, None, standing)) == walked


@given(REGISTRIES, STANDINGS, st.integers(0, 160))
def test_a_running_count_keeps_its_winners_as_the_registry_grows(entries, standing, size):
    draw = example_draw("svyaznoy-fives", "fiftieth")
    shorter = Registry(entries.members[:size], entries.first)
    early, late = (numbers(pick_winners(draw, 1, r, None, standing)) for r in (shorter, entries))
    assert all(before in (None, after) for before, after in zip(early, late, strict=False))
