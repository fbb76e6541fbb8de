"""The verdict on an action that a promo site reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from promo.campaigns.actions import Action
from promo.campaigns.campaign import Campaign
from promo.receipts.verdict import PENDING, Participant, Verdict, rejected


@dataclass(frozen=True, slots=True)
class Friend:
    participant: Participant
    is_self: bool = False  # the member, or the one who invited the member
    is_taken: bool = False  # somebody has invited them already
    receipts: int = 0  # accepted in this campaign


@dataclass(frozen=True, slots=True)
class Deed:
    at: int
    participant: Participant
    others_at: Sequence[int] = ()  # the member's accepted and pending actions of this kind
    friend: Friend | None = None
    paused: bool = False


def judge_action(campaign: Campaign, action: Action, deed: Deed, store_zone: tzinfo) -> Verdict:
    window, friend = campaign.window(store_zone, action.period), deed.friend
    checks = {
        "blocked": deed.participant.blocked,
        "paused": deed.paused,
        "outside_period": not window.holds(deed.at),
        "not_signed_up": action.needs_sign_up and not deed.participant.signed_up,
        "own_friend": friend and friend.is_self,
        "friend_not_signed_up": friend
        and (friend.participant.blocked or not friend.participant.signed_up),
        "friend_taken": friend and friend.is_taken,
    }
    if cause := next((cause for cause, applies in checks.items() if applies), None):
        return rejected(cause)
    if span := action.limits.reached(deed.others_at, deed.at, window.zone):
        return rejected(f"{span}_limit")
    return judge_friend(action, friend.receipts if friend else 0)


def judge_friend(action: Action, friend_receipts: int) -> Verdict:
    """A referral that is in order waits for the friend's receipts."""
    if friend_receipts < (action.friend_receipts or 0):
        return PENDING
    return Verdict("accepted", points=action.points or 0)
