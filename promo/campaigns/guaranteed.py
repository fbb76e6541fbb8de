"""Prizes that need no draw: for a receipt, for each of its entries, or for points."""

from typing import Literal, Self

from pydantic import Field, model_validator

from promo.campaigns.ids import refuse_repeated_ids
from promo.campaigns.periods import Period
from promo.campaigns.values import (
    Count,
    Id,
    KeyMistakeError,
    Percent,
    Roubles,
    Section,
    Wording,
)
from promo.money import WHOLE_RATE

MAX_PRIZES_PER_RECEIPT = 100


class Option(Section):
    id: Id
    name: Wording
    kind: Literal["top_up", "code", "gift"]
    value: Roubles | None = None
    percent: Percent | None = Field(default=None, gt=0)
    max_value: Roubles | None = Field(default=None, gt=0)
    count: Count | None = None
    per_member: Count | None = None

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        if self.percent and self.value is not None:
            raise KeyMistakeError("percent", "give either 'value' or 'percent', not both")
        if self.max_value and not self.percent:
            raise KeyMistakeError("max_value", "it caps a 'percent'; add one, or remove this key")
        if self.kind == "top_up" and not (self.value or self.percent):
            raise KeyMistakeError("value", "a top-up needs a 'value' in roubles, or a 'percent'")
        return self

    def worth(self, receipt_total: int) -> int:
        if not self.percent:
            return self.value or 0
        share = receipt_total * self.percent // WHOLE_RATE
        return min(share, self.max_value or share)


class Guaranteed(Section):
    id: Id
    options: tuple[Option, ...] = Field(min_length=1, max_length=100)
    per: Literal["receipt", "entry"] = "receipt"
    max_per_receipt: int = Field(
        default=MAX_PRIZES_PER_RECEIPT, strict=True, ge=1, le=MAX_PRIZES_PER_RECEIPT
    )
    at_points: Count | None = None
    pick: Literal["choice", "random"] | None = None
    max_value_per_member: Roubles | None = Field(default=None, gt=0)
    period: Period | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        refuse_repeated_ids("options", [option.id for option in self.options])
        if len(self.options) > 1 and not self.pick:
            raise KeyMistakeError("pick", 'say who picks among the options: "choice" or "random"')
        if self.at_points and "per" in self.model_fields_set:
            raise KeyMistakeError("per", "a prize for points comes once a member; remove this key")
        if "max_per_receipt" in self.model_fields_set and self.per != "entry":
            raise KeyMistakeError("max_per_receipt", "add 'per = \"entry\"', or remove this key")
        for number, option in enumerate(self.options, 1):
            self._check_option(f"options[{number}]", option)
        return self

    def _check_option(self, key: str, option: Option) -> None:
        if self.pick == "random" and not option.count:
            raise KeyMistakeError(f"{key}.count", "a random pick needs the count of each option")
        if option.percent and (self.at_points or self.per == "entry"):
            raise KeyMistakeError(
                f"{key}.percent", "a percentage is of a whole receipt; give a 'value' instead"
            )
        if self.max_value_per_member and (option.value or 0) > self.max_value_per_member:
            raise KeyMistakeError(f"{key}.value", "is over 'max_value_per_member': none can win it")
