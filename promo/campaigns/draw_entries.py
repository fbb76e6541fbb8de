"""What a draw's registry is made of, and whom earlier wins keep from winning."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from promo.campaigns.values import Count, Id, KeyMistakeError, Roubles, Section, as_list

Ids = Annotated[tuple[Id, ...], BeforeValidator(as_list), Field(max_length=50)]

_KEYS_OF = {
    "receipts": ("groups", "min_purchase"),
    "sales": ("spent", "granted", "min_purchase"),
    "members": ("spent", "granted", "min_purchase"),
    "points": ("per", "debited"),
}


class Entries(Section):
    of: Literal["receipts", "sales", "members", "points"] = "receipts"
    action: Id | None = None  # that the member must have done
    groups: Ids = ()  # of promo goods: the receipt holds every one
    min_purchase: Roubles = 0
    spent: Id | None = None  # a wallet
    granted: Id | None = None  # a grant
    per: Count | None = None
    debited: bool = False

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        for key in sorted(self.model_fields_set - {"of", "action", *_KEYS_OF[self.of]}):
            raise KeyMistakeError(key, f"means nothing for entries of {self.of}; remove it")
        if self.of == "points" and self.per is None:
            raise KeyMistakeError("per", "is missing; say how many points make one entry")
        return self

    @property
    def needs_sale(self) -> bool:
        """A member enters by a purchase, unless an action is all that is asked."""
        return bool(self.spent or self.granted or self.min_purchase or not self.action)


class EarlierWins(Section):
    """Names draws: the members who won them, and the receipts or sales that did."""

    members_of: Ids = ()
    receipts_of: Ids = ()
