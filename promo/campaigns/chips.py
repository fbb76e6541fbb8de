"""Chips, and the booklet that they fill."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from promo.campaigns.periods import Period
from promo.campaigns.selectors import ALL_GOODS, Matches, Selectors
from promo.campaigns.values import Code, Count, KeyMistakeError, Roubles, Section, Wording
from promo.goods import fold

MAX_BOOKLET_CHIPS = 5000


class Chips(Section):
    per: Roubles = Field(gt=0)
    kept: Literal["paper", "card"] = "paper"
    needs_card: bool = True
    max_per_sale: Count | None = None
    period: Period | None = None
    goods: Selectors = Field(default=ALL_GOODS, min_length=1)
    exclude: Matches = ()

    @model_validator(mode="after")
    def _card_chips_need_a_card(self) -> Self:
        if self.kept == "card" and not self.needs_card:
            raise KeyMistakeError("needs_card", "chips kept on the card need one; remove this key")
        return self


class Offer(Section):
    sku: Code
    name: Wording
    chips: Annotated[Count, Field(le=MAX_BOOKLET_CHIPS)]
    price: Roubles
    retail: Roubles | None = None

    @model_validator(mode="after")
    def _is_a_discount(self) -> Self:
        if self.retail is not None and self.price >= self.retail:
            raise KeyMistakeError("price", "is not below 'retail'; are the two swapped?")
        return self


class Booklet(Section):
    offers: tuple[Offer, ...] = Field(min_length=1)
    needs_card: bool = True
    period: Period | None = None

    @model_validator(mode="after")
    def _one_offer_a_sku(self) -> Self:
        seen: dict[str, int] = {}
        for number, offer in enumerate(self.offers, 1):
            first = seen.setdefault(fold(offer.sku), number)
            if first != number:
                raise KeyMistakeError(
                    f"offers[{number}].sku",
                    f"{offer.sku!r} is also offers[{first}]; keep one offer for it",
                )
        return self
