"""Each mechanic of a campaign, bound to one store's time zone."""

from dataclasses import dataclass

from promo.campaigns.bonuses import Grant, Wallet
from promo.campaigns.campaign import Edition
from promo.campaigns.chips import Booklet, Chips, Offer
from promo.campaigns.periods import Window
from promo.campaigns.selectors import ALL_GOODS, Match, any_match, rate_for
from promo.campaigns.vouchers import Voucher
from promo.goods import Goods


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    edition: Edition
    window: Window
    paused: bool

    def runs(self, at: int) -> bool:
        return not self.paused and self.window.start <= at < self.window.end


@dataclass(frozen=True, slots=True, eq=False)
class EarningRule(Rule):
    section: Chips | Grant | Voucher
    order: int

    @property
    def selectors(self) -> tuple[Match, ...]:
        """Goods outside all of these never earn by this rule."""
        if isinstance(self.section, Voucher):
            return ALL_GOODS
        if isinstance(self.section, Grant) and self.section.goods == ALL_GOODS:
            return self.section.cashback or ALL_GOODS
        return self.section.goods

    def rate_for(self, goods: Goods) -> int | None:
        """None for goods that the rule is not about, and 0 for those that it excludes."""
        section, rate = self.section, 1
        if not isinstance(section, Voucher):
            if not any_match(section.goods, goods):
                return None
            if isinstance(section, Grant) and section.cashback:
                cashback = rate_for(section.cashback, goods)
                if cashback is None:
                    return None
                rate = cashback
            if any_match(section.exclude, goods):
                return 0
        return 0 if any_match(self.edition.campaign.exclude, goods) else rate


@dataclass(frozen=True, slots=True, eq=False)
class WalletRule(Rule):
    wallet: Wallet

    def cap_for(self, goods: Goods) -> tuple[int, int]:
        """The share of the price that this wallet may pay, and the campaign's floor for it."""
        campaign = self.edition.campaign
        if any_match(campaign.exclude, goods) or any_match(self.wallet.exclude, goods):
            return 0, 0
        return rate_for(self.wallet.caps, goods) or 0, campaign.floor_for(goods)


@dataclass(frozen=True, slots=True, eq=False)
class BookletRule(Rule):
    booklet: Booklet


@dataclass(frozen=True, slots=True)
class BookletOffer:
    rule: BookletRule
    offer: Offer
