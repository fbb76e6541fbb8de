"""What a member does on a promo site: a profile, a survey, a quiz, a subscription, a referral."""

from typing import Self

from pydantic import model_validator

from promo.campaigns.limits import Limits
from promo.campaigns.periods import Period
from promo.campaigns.values import Count, Id, KeyMistakeError, Section, Wording


class Action(Section):
    id: Id
    name: Wording
    points: Count | None = None
    limits: Limits = Limits()
    period: Period | None = None
    needs_sign_up: bool = True
    referral: bool = False
    friend_receipts: Count | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.friend_receipts and not self.referral:
            raise KeyMistakeError("friend_receipts", "add 'referral = true', or remove this key")
        if self.points and not self.referral and self.limits == Limits():
            raise KeyMistakeError(
                "limits", "the points would have no end; add 'limits.total = 1' or the like"
            )
        return self
