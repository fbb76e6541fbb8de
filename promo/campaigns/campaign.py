"""One campaign file, whole."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Self

from pydantic import Field, model_validator

from promo.campaigns.bonuses import Grant, Wallet
from promo.campaigns.chips import Booklet, Chips
from promo.campaigns.periods import STORE_ZONE, Period, Window, ZoneName, resolve_zone
from promo.campaigns.selectors import Matches, Selector
from promo.campaigns.values import Count, Id, KeyMistakeError, Roubles, Section, Wording, suggest
from promo.campaigns.vouchers import Voucher
from promo.goods import Goods


class Floor(Selector):
    price: Roubles


class Campaign(Section):
    id: Id
    name: Wording
    summary: Wording | None = None
    timezone: ZoneName = STORE_ZONE
    period: Period
    fund: Count | None = None
    exclude: Matches = ()
    floors: tuple[Floor, ...] = ()
    chips: Chips | None = None
    booklet: Booklet | None = None
    wallets: tuple[Wallet, ...] = Field(default=(), max_length=20)
    grants: tuple[Grant, ...] = Field(default=(), max_length=100)
    voucher: Voucher | None = None

    @model_validator(mode="after")
    def _sections_agree(self) -> Self:
        wallets = [wallet.id for wallet in self.wallets]
        refuse_repeated_ids("wallets", wallets)
        refuse_repeated_ids("grants", [grant.id for grant in self.grants])
        for number, grant in enumerate(self.grants, 1):
            if grant.wallet not in wallets:
                mend = suggest(grant.wallet, wallets) if wallets else "add a [[wallets]] table"
                raise KeyMistakeError(
                    f"grants[{number}].wallet", f"there is no wallet {grant.wallet!r}; {mend}"
                )
        if self.voucher and self.voucher.worth.bonuses and not self.grants:
            raise KeyMistakeError("voucher.worth.bonuses", "add a [[grants]] table to give some")
        return self

    @property
    def keeps_chips_on_card(self) -> bool:
        return self.chips is not None and self.chips.kept == "card"

    def zone(self, store_zone: tzinfo) -> tzinfo:
        return resolve_zone(self.timezone, store_zone)

    def window(self, store_zone: tzinfo, own_period: Period | None = None) -> Window:
        """When a mechanic runs: in its own period, or else in the campaign's."""
        return (own_period or self.period).window(self.zone(store_zone), store_zone)

    def floor_for(self, goods: Goods) -> int:
        return max((floor.price for floor in self.floors if floor.matches(goods)), default=0)


def refuse_repeated_ids(key: str, ids: list[str]) -> None:
    for position, name in enumerate(ids):
        if name in ids[:position]:
            raise KeyMistakeError(
                f"{key}[{position + 1}].id", f"{name!r} is used twice; give each its own id"
            )


@dataclass(frozen=True, slots=True, eq=False)
class Edition:
    """A campaign as one text of its file has it. A sale records the version it was priced under."""

    campaign: Campaign
    version: str
    source: str
