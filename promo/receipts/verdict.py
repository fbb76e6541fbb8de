"""What is decided about a registration or an action."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["accepted", "pending", "rejected"]

# Each cause of a rejection with its reason, which is what outside programs rely on.
# Of a receipt's rejections by several campaigns, the earliest here tells the customer most.
REASONS = {
    "malformed": "malformed",
    "not_a_sale": "not_a_sale",
    "blocked": "blocked",
    "own_duplicate": "duplicate",
    "duplicate": "duplicate",
    "day_limit": "limit_reached",
    "week_limit": "limit_reached",
    "month_limit": "limit_reached",
    "quarter_limit": "limit_reached",
    "total_limit": "limit_reached",
    "pending_limit": "limit_reached",
    "refunded": "refunded",
    "prepayment": "not_a_sale",
    "other_card": "not_confirmed",
    "mismatch": "not_confirmed",
    "not_confirmed": "not_confirmed",
    "too_few_units": "no_promo_goods",
    "too_small": "no_promo_goods",
    "other_seller": "no_promo_goods",
    "not_signed_up": "not_signed_up",
    "no_promo_goods": "no_promo_goods",
    "bought_outside_period": "outside_period",
    "outside_period": "outside_period",
    "paused": "outside_period",
    "no_campaign": "outside_period",
    "friend_not_signed_up": "not_signed_up",
    "friend_taken": "duplicate",
    "own_friend": "not_confirmed",
}


@dataclass(frozen=True, slots=True)
class Prize:
    rule: str  # the id of a [[guaranteed]] table
    number: int  # among that rule's prizes for one receipt, from 1
    option: str | None = None  # None: the member has yet to choose
    value: int = 0


@dataclass(frozen=True, slots=True)
class Verdict:
    """All that stands, not what has changed, so applying one twice does no harm."""

    status: Status
    cause: str | None = None
    entries: int = 0
    points: int = 0
    groups: tuple[str, ...] = ()
    prizes: tuple[Prize, ...] = ()

    @property
    def reason(self) -> str | None:
        return REASONS[self.cause] if self.cause else None


PENDING = Verdict("pending")


def rank_of(cause: str | None) -> int:
    """Of one receipt's rejections, the lowest tells the customer most."""
    return list(REASONS).index(str(cause))


def rejected(cause: str) -> Verdict:
    return Verdict("rejected", cause)


@dataclass(frozen=True, slots=True)
class Participant:
    signed_up: bool = False
    blocked: bool = False
