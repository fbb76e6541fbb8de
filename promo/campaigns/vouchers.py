"""A campaign's voucher: its wording, its life, and what it is worth at the till."""

from datetime import timedelta, tzinfo
from typing import Self

from pydantic import Field, model_validator

from promo.campaigns.periods import Moment, day_of, end_of
from promo.campaigns.selectors import ALL_GOODS, Matches, Selectors
from promo.campaigns.values import Days, KeyMistakeError, Roubles, Section, Wording

DEFAULT_VALID_DAYS = 30


class Worth(Section):
    discount: Roubles | None = Field(default=None, gt=0)
    gift: Wording | None = None
    bonuses: bool = False  # it stands in for the card, and spends the bonuses that it announces
    min_purchase: Roubles = 0
    goods: Selectors = Field(default=ALL_GOODS, min_length=1)
    exclude: Matches = ()

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if [self.discount is not None, self.gift is not None, self.bonuses].count(True) != 1:
            raise ValueError("give exactly one of 'discount', 'gift' and 'bonuses = true'")
        return self


class Voucher(Section):
    title: Wording
    text: Wording | None = None
    footer: Wording | None = None
    worth: Worth
    min_purchase: Roubles = 0
    valid_days: Days | None = None
    valid_through: Moment | None = None

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        if self.worth.bonuses and (self.valid_days is not None or self.valid_through):
            raise KeyMistakeError(
                "worth.bonuses",
                "such a voucher lives as long as its bonuses; remove 'valid_days' and "
                "'valid_through'",
            )
        return self

    def expires_at(self, at: int, zone: tzinfo) -> int:
        """The earlier of its two limits."""
        limits = [self.valid_through] if self.valid_through else []
        if self.valid_days is not None or not limits:
            days = DEFAULT_VALID_DAYS if self.valid_days is None else self.valid_days
            limits.append(day_of(at, zone) + timedelta(days=days))
        return min(end_of(limit, zone) for limit in limits)
