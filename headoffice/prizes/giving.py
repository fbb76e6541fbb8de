"""Guaranteed prizes, given from the chain's one pool."""

from collections.abc import Sequence
from typing import Any
from zoneinfo import ZoneInfo

from headoffice.books.books import Books
from headoffice.db.reward_tables import prizes
from headoffice.prizes.records import GIVEN, UNGIVEN, add_prize, change_prize, prizes_where
from headoffice.receipts.editions import edition_of
from headoffice.receipts.facts import dice_of, points_earned, tally_prizes
from headoffice.receipts.telling import OF_RECEIPT, tell_of_prize
from promo.receipts.prizes import find_option, give_prizes
from promo.receipts.verdict import Prize
from sync.rewards import points_source, prize_id


def standing_prizes(books: Books, source: str) -> list[Prize]:
    rows = prizes_where(books, prizes.c.source == source, prizes.c.state != "withdrawn")
    return [Prize(row.rule, row.number, row.option, row.value) for row in rows]


def set_prizes(books: Books, earner: Any, source: str, standing: Sequence[Prize]) -> None:
    """Withdraws the source's other prizes. One that has been given stays, and flags its member."""
    campaign = edition_of(books.flush(), earner.version).campaign
    rows = {(row.rule, row.number): row for row in prizes_where(books, prizes.c.source == source)}
    for prize in standing:
        row = rows.pop((prize.rule, prize.number), None)
        option = find_option(campaign, prize.rule, prize.option) if prize.option else None
        values = {
            "option": prize.option,
            "kind": option.kind if option else None,
            "value": prize.value,
            "state": "won" if option else "to_choose",
        }
        if row is None:
            row = add_prize(
                books,
                id=prize_id(source.removeprefix(OF_RECEIPT), prize.rule, prize.number),
                source=source,
                member=earner.member,
                campaign=earner.campaign,
                version=earner.version,
                rule=prize.rule,
                number=prize.number,
                **values,
            )
            if not source.startswith(OF_RECEIPT):
                tell_of_prize(books, row)
        elif row.state in (*UNGIVEN, "withdrawn"):
            change_prize(books, row, **values)
        elif row.state in GIVEN and prize.value < row.value:
            change_prize(books, row, refunded_at=books.now)
    for row in rows.values():
        if row.state in UNGIVEN:
            change_prize(books, row, state="withdrawn")
        elif row.state in GIVEN:
            change_prize(books, row, refunded_at=row.refunded_at or books.now)


def review_points_prizes(books: Books, earner: Any) -> None:
    """`earner` is the registration or action that changed the member's points."""
    campaign, member = edition_of(books.flush(), earner.version).campaign, earner.member
    for rule in campaign.guaranteed:
        if not rule.at_points:
            continue
        is_due = points_earned(books, campaign.id, member) >= rule.at_points
        its = prizes.c.member == member, prizes.c.campaign == campaign.id, prizes.c.rule == rule.id
        rows = prizes_where(books, *its)
        # Two members who are merged may have had one each.
        held = sorted(
            (row for row in rows if row.state != "withdrawn"), key=lambda row: row.state in UNGIVEN
        )
        for row in held[is_due:]:
            set_prizes(books, earner, row.source, [])
        window = campaign.window(ZoneInfo(earner.zone), rule.period)
        if is_due and not held and (rule.period is None or window.holds(earner.at)):
            tally = tally_prizes(books, campaign.id, member, rule)
            source = rows[0].source if rows else points_source(campaign.id, rule.id, member)
            set_prizes(books, earner, source, give_prizes(rule, 1, 0, tally, dice_of(books)))
