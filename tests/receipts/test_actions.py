from tests.support.registering import OTHER_CARD, act, buy, outcome, page, register
from tests.support.shops import CARD, line

FRIENDS = """
id = "club"
name = "Друзья"
period = { from = 2021-06-01, through = 2021-06-30 }
[receipts]
[[actions]]
id = "invite"
name = "Друг"
referral = true
friend_receipts = 1
points = 10
[[actions]]
id = "quiz"
name = "Тест"
limits.week = 1
[[guaranteed]]
id = "mug"
at_points = 10
options = [{ id = "mug", name = "Кружка", kind = "gift" }]
"""


def test_a_friend_is_a_member_who_is_invited_once_and_not_by_themselves(club):
    shop = club(campaigns=[FRIENDS])
    shop.sign_up("333333")
    tries = [
        (CARD, CARD, "own_friend"),
        (CARD, "999999", "friend_not_signed_up"),
        (CARD, OTHER_CARD, None),
        ("333333", OTHER_CARD, "friend_taken"),
        (OTHER_CARD, CARD, "own_friend"),
        ("999999", "333333", "not_signed_up"),
    ]
    for card, friend, cause in tries:
        assert act(shop, "club", "invite", card, friend=friend)["cause"] == cause


def test_a_friends_refund_takes_the_points_and_their_prize_back_until_the_next_receipt(club):
    shop = club(campaigns=[FRIENDS])
    act(shop, "club", "invite", id="one", friend=OTHER_CARD)

    def standing():
        card = page(shop)
        return shop.call("GET", "/v1/actions/one")["status"], card["points"], len(card["prizes"])

    sale, qr = buy(shop, line(100))
    register(shop, "club", qr, OTHER_CARD)
    assert standing() == ("accepted", {"club": 10}, 1)
    shop.refund(sale)
    assert standing() == ("pending", {"club": 0}, 0)
    register(shop, "club", buy(shop, line(100))[1], OTHER_CARD)
    assert standing() == ("accepted", {"club": 10}, 1)


def test_a_week_starts_on_monday_and_the_period_ends_it_all(club):
    shop = club(campaigns=[FRIENDS])
    for at, expected in (
        ("06-01T12:00", "accepted"),
        ("06-06T23:59", "limit_reached"),
        ("06-07T00:00", "accepted"),
        ("07-01T00:00", "outside_period"),
    ):
        shop.clock.set(f"2021-{at}")
        assert outcome(act(shop, "club", "quiz")) == expected


def test_a_repeat_counts_once_and_mistakes_are_named(club):
    shop = club(campaigns=[FRIENDS])
    assert act(shop, "club", "quiz", id="q") == act(shop, "club", "quiz", id="q")

    def put(id, role="site", **changes):
        body = {"card": CARD, "campaign": "club", "action": "quiz"} | changes
        return shop.request("PUT", f"/v1/actions/{id}", body, role)

    assert put("q", card=OTHER_CARD).error == (409, "conflict")
    assert "did you mean 'quiz'" in put("x", action="quizz").message
    assert "friend" in put("x", action="invite").message
    assert put("x", "kiosk").status == put("x", "till").status == 403
    assert shop.request("POST", "/v1/quote", {"lines": []}, "site").status == 403
