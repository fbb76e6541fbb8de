"""Verdicts on actions, with the whole chain's facts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, select, update

from headoffice.books.books import Books
from headoffice.db.reward_tables import actions
from headoffice.draws.counting import count_on
from headoffice.prizes.giving import review_points_prizes
from headoffice.receipts.editions import edition_of
from headoffice.receipts.facts import accepted_receipts, known_now, participant_of
from headoffice.receipts.telling import tell
from promo.campaigns.actions import Action
from promo.campaigns.campaign import Campaign
from promo.receipts.actions import Deed, Friend, judge_action, judge_friend
from promo.receipts.verdict import Participant, Verdict, rejected
from sync.rewards import ActionState


def _live(books: Books, *conditions: ColumnElement[bool]) -> Sequence[Any]:
    query = select(actions).where(*conditions, actions.c.status != "rejected")
    return books.execute(query.order_by(actions.c.id)).all()


def _rules(books: Books, row: Any) -> tuple[Campaign, Action | None]:
    campaign = edition_of(books.flush(), row.version).campaign
    return campaign, next((one for one in campaign.actions if one.id == row.action), None)


def judge_deed(books: Books, row: Any, was_allowed: bool = False) -> None:
    """`was_allowed`: a store on its own found the members in order at the time."""
    campaign, action = _rules(books, row)
    if action is None:
        conclude_action(books, row, rejected("outside_period"))
        return
    column = actions.c
    alike = column.campaign == row.campaign, column.action == row.action, column.id != row.id

    def participant(member: str) -> Participant:
        return Participant(signed_up=True) if was_allowed else participant_of(books, member)

    friend = Friend(Participant()) if action.referral else None
    if friend and row.friend:
        inviters = [other.member for other in _live(books, column.friend == row.member, *alike)]
        friend = Friend(
            participant(row.friend),
            is_self=row.friend in (row.member, *inviters),
            is_taken=bool(_live(books, column.friend == row.friend, *alike)),
            receipts=accepted_receipts(books, row.campaign, row.friend),
        )
    others_at = [other.at for other in _live(books, column.member == row.member, *alike)]
    deed = Deed(row.at, participant(row.member), others_at, friend)
    conclude_action(books, row, judge_action(campaign, action, deed, ZoneInfo(row.zone)))


def conclude_action(books: Books, row: Any, verdict: Verdict) -> None:
    known_at = known_now(books, row.campaign) if verdict.status == "accepted" else None
    books.execute(
        update(actions)
        .where(actions.c.id == row.id)
        .values(
            status=verdict.status,
            cause=verdict.cause,
            points=verdict.points,
            known_at=row.known_at or known_at,
        )
    )
    tell(books, ActionState, [(row.key, row.member)])
    if "accepted" in (row.status, verdict.status):
        review_points_prizes(books, row)
        count_on(books, row.campaign, [row.member])


def review_referrals(books: Books, campaign: str, friend: str) -> None:
    """Whoever invited this member may have gained their points, or lost them to a refund."""
    for row in _live(books, actions.c.friend == friend, actions.c.campaign == campaign):
        if action := _rules(books, row)[1]:
            verdict = judge_friend(action, accepted_receipts(books, campaign, friend))
            if verdict.status != row.status:
                conclude_action(books, row, verdict)


def review_merged_actions(books: Books, member: str) -> None:
    """Two members have proved to be one: of what may be done once, the first to arrive stands."""
    kept_at = defaultdict[tuple[str, str, str], list[int]](list)
    for row in _live(books, (actions.c.member == member) | (actions.c.friend == member)):
        campaign, action = _rules(books, row)
        role = "member" if row.member == member else "friend"
        earlier, cause = kept_at[row.campaign, row.action, role], None
        if row.member == row.friend:
            cause = "own_friend"
        elif role == "friend":
            cause = "friend_taken" if earlier else None
        elif action:
            zone = campaign.window(ZoneInfo(row.zone), action.period).zone
            span = action.limits.reached(earlier, row.at, zone)
            cause = f"{span}_limit" if span else None
        if cause:
            conclude_action(books, row, rejected(cause))
        else:
            earlier.append(row.at)
