"""Which receipts a campaign takes, and the entries and points that they earn."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from promo.campaigns.ids import refuse_repeated_ids
from promo.campaigns.limits import Limits
from promo.campaigns.periods import Period
from promo.campaigns.selectors import ALL_GOODS, Selectors
from promo.campaigns.values import (
    Code,
    Count,
    Id,
    KeyMistakeError,
    Roubles,
    Section,
    as_list,
    suggest,
)


def _check_inn(inn: str) -> str:
    if not re.fullmatch(r"[0-9]{10}|[0-9]{12}", inn):
        raise ValueError("write a seller's INN: 10 or 12 digits, in quotes")
    return inn


Inns = Annotated[tuple[Annotated[Code, AfterValidator(_check_inn)], ...], BeforeValidator(as_list)]


class Group(Section):
    """Promo goods of one kind, such as a brand. A registration remembers the groups it held."""

    id: Id
    goods: Selectors = Field(default=ALL_GOODS, min_length=1, max_length=1000)
    by_booklet: bool = False


class Boost(Section):
    """Points in place of the usual ones, for a receipt of these days."""

    bought: Period
    points: Count
    group: Id | None = None


class Receipts(Section):
    groups: tuple[Group, ...] = Field(default=(Group(id="any"),), min_length=1, max_length=100)
    bought: Period | None = None
    registered: Period | None = None
    limits: Limits = Limits()
    sellers: Inns = ()
    same_card: bool = False
    min_purchase: Roubles = 0
    units_per_entry: Count | None = None
    max_entries: Count | None = None
    points: Count | None = None
    boosts: tuple[Boost, ...] = Field(default=(), max_length=200)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        groups = [group.id for group in self.groups]
        refuse_repeated_ids("groups", groups)
        if self.max_entries and not self.units_per_entry:
            raise KeyMistakeError(
                "max_entries", "a receipt is one entry; add 'units_per_entry', or remove this key"
            )
        for number, boost in enumerate(self.boosts, 1):
            if boost.group and boost.group not in groups:
                raise KeyMistakeError(
                    f"boosts[{number}].group",
                    f"there is no group {boost.group!r}; {suggest(boost.group, groups)}",
                )
            if boost.points <= (self.points or 0):
                raise KeyMistakeError(
                    f"boosts[{number}].points",
                    f"is not over the usual {self.points}; write all that such a receipt earns",
                )
        return self
