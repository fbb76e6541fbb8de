"""Wallets, which say how bonuses are spent, and grants, which say how they are earned."""

from datetime import UTC, timedelta, tzinfo
from itertools import combinations
from typing import Self

from pydantic import Field, model_validator

from promo.campaigns.periods import Moment, Period, day_of, end_of, start_of
from promo.campaigns.selectors import (
    ALL_GOODS,
    Matches,
    Rate,
    Selectors,
    refuse_overlapping_rates,
)
from promo.campaigns.values import Count, Days, Id, KeyMistakeError, Roubles, Section, Wording
from promo.ledger import NEVER
from promo.money import KOPECKS_PER_ROUBLE


class Wallet(Section):
    id: Id
    name: Wording
    caps: tuple[Rate, ...] = Field(min_length=1, max_length=1000)
    exclude: Matches = ()
    unit_floor: Roubles = KOPECKS_PER_ROUBLE
    with_other_discounts: bool = False
    period: Period | None = None

    @model_validator(mode="after")
    def _one_cap_for_any_goods(self) -> Self:
        refuse_overlapping_rates("caps", self.caps)
        return self


class Expiry(Section):
    bought: Period
    spendable_through: Moment

    @model_validator(mode="after")
    def _outlasts_its_purchases(self) -> Self:
        if end_of(self.spendable_through, UTC) < end_of(
            self.bought.through or self.bought.start, UTC
        ):
            raise KeyMistakeError(
                "spendable_through", "is before the last day of 'bought'; move it later"
            )
        return self


class Grant(Section):
    id: Id
    wallet: Id
    bonuses: Count | None = None
    cashback: tuple[Rate, ...] = Field(default=(), max_length=1000)
    min_purchase: Roubles = 0
    max_per_sale: Count | None = None
    once: bool = False
    with_bonuses_spent: bool = True
    active_after_days: Days = 0
    valid_days: Days | None = None
    expiry: tuple[Expiry, ...] = Field(default=(), max_length=200)
    period: Period | None = None
    goods: Selectors = Field(default=ALL_GOODS, min_length=1)
    exclude: Matches = ()

    @model_validator(mode="after")
    def _is_unambiguous(self) -> Self:
        if (self.bonuses is None) == (not self.cashback):
            raise KeyMistakeError(
                "bonuses", "give either 'bonuses' (a fixed number) or 'cashback' (percentages)"
            )
        if self.valid_days is not None and self.expiry:
            raise KeyMistakeError("valid_days", "give either 'valid_days' or 'expiry', not both")
        refuse_overlapping_rates("cashback", self.cashback)
        for number, row in enumerate(self.expiry, 1):
            last_purchase = row.bought.through or row.bought.start
            if (
                row.spendable_through.toordinal()
                < last_purchase.toordinal() + self.active_after_days
            ):
                raise KeyMistakeError(
                    f"expiry[{number}].spendable_through",
                    "comes before the last purchases' bonuses become active; move it later",
                )
        for (first, one), (second, other) in combinations(enumerate(self.expiry, 1), 2):
            if one.bought.overlaps(other.bought):
                raise KeyMistakeError(
                    f"expiry[{second}].bought",
                    f"overlaps expiry[{first}]; start it the day after that one ends",
                )
        return self

    def life(self, at: int, zone: tzinfo, store_zone: tzinfo) -> tuple[int, int] | None:
        """When bonuses bought `at` become active and expire; None if no `expiry` row covers it."""
        first_day = day_of(at, zone) + timedelta(days=self.active_after_days)
        active_from = start_of(first_day, zone) if self.active_after_days else at
        if self.valid_days is not None:
            return active_from, end_of(first_day + timedelta(days=self.valid_days), zone)
        for row in self.expiry:
            if row.bought.window(zone, store_zone).holds(at):
                return active_from, end_of(row.spendable_through, zone)
        return None if self.expiry else (active_from, NEVER)
