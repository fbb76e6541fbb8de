"""A store's campaigns compiled into look-up tables, so that only matching rules cost time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import lru_cache

from pydantic import BaseModel

from promo.campaigns.bonuses import Grant
from promo.campaigns.campaign import Campaign, Edition
from promo.campaigns.chips import Chips
from promo.campaigns.periods import Period
from promo.campaigns.selectors import Anchor, Match, Selector, anchors_of
from promo.campaigns.vouchers import Voucher
from promo.durations import DAY_S
from promo.goods import Goods, category_keys, fold, fold_barcode
from promo.ledger import bonus_wallet
from promo.names import NameIndex, NamePatterns
from promo.pricing.basket import Line
from promo.pricing.rules import BookletOffer, BookletRule, EarningRule, WalletRule

# For this long before and after its period, a rule still explains why it gave nothing.
MENTION_S = 7 * DAY_S
REMEMBERED_GOODS = 10_000


@dataclass(slots=True, eq=False)
class Traits:
    """What the rules say about one kind of goods. Worked out once and remembered."""

    goods: Goods
    rates: dict[EarningRule, int]
    offers: Sequence[BookletOffer]
    caps: dict[WalletRule, tuple[int, int]] = field(default_factory=dict)

    def cap(self, rule: WalletRule) -> tuple[int, int]:
        cap = self.caps[rule] = rule.cap_for(self.goods)
        return cap


class RuleBook:
    def __init__(
        self, editions: Iterable[Edition], zone: tzinfo, paused: Collection[str] = ()
    ) -> None:
        self.zone = zone
        self.paused = frozenset(paused)
        self.editions = {edition.campaign.id: edition for edition in editions}
        self.wallets: dict[str, WalletRule] = {}
        self._offers: dict[str, list[BookletOffer]] = defaultdict(list)
        self._earning: list[EarningRule] = []
        for campaign_id in sorted(self.editions):
            self._compile(self.editions[campaign_id])
        matches = [m for e in self.editions.values() for m in _till_matches(e.campaign)]
        self._named: dict[str, set[str]] = defaultdict(set, skus=set(self._offers))
        for match in matches:
            for key, values in match.conditions.items():
                self._named[key] |= values
        patterns = {match.patterns for match in matches if match.patterns}
        self._names = NameIndex(patterns) if patterns else None
        self._turning_points = sorted(
            {rule.window.start - MENTION_S for rule in self._earning}
            | {rule.window.end + MENTION_S for rule in self._earning}
        )
        self._index = lru_cache(maxsize=8)(self._build_index)
        self._traits = lru_cache(maxsize=REMEMBERED_GOODS)(self._find_traits)
        self._shelves = lru_cache(maxsize=REMEMBERED_GOODS)(self._find_shelf)
        self._kinds: dict[tuple[object, ...], Traits] = {}

    def traits(self, lines: Iterable[Line], at: int) -> list[Traits]:
        era, find = bisect_right(self._turning_points, at), self._traits
        if self._names:
            return [find(era, x.sku, x.barcodes, x.category, x.brand, x.name) for x in lines]
        return [find(era, x.sku, x.barcodes, x.category, x.brand, "") for x in lines]

    def _compile(self, edition: Edition) -> None:
        campaign = edition.campaign
        paused = campaign.id in self.paused
        earning: list[tuple[Chips | Grant | Voucher, Period | None]] = [
            (section, section.period) for section in (campaign.chips, *campaign.grants) if section
        ]
        if campaign.voucher:
            earning.append((campaign.voucher, None))
        for section, period in earning:
            window = campaign.window(self.zone, period)
            self._earning.append(EarningRule(edition, window, paused, section, len(self._earning)))
        for wallet in campaign.wallets:
            # Bonuses outlive the purchases that earn them: only the wallet's own period ends it.
            window = campaign.window(self.zone, wallet.period or _from_start(campaign.period))
            self.wallets[bonus_wallet(campaign.id, wallet.id)] = WalletRule(
                edition, window, paused, wallet
            )
        if booklet := campaign.booklet:
            rule = BookletRule(edition, campaign.window(self.zone, booklet.period), paused, booklet)
            for offer in booklet.offers:
                self._offers[fold(offer.sku)].append(BookletOffer(rule, offer))

    def _build_index(self, era: int) -> dict[Anchor, list[EarningRule]]:
        """The rules of one stretch between turning points, filed by the goods that they name."""
        index: dict[Anchor, list[EarningRule]] = defaultdict(list)
        if era:
            at = self._turning_points[era - 1]
            for rule in self._earning:
                if rule.window.start - MENTION_S <= at < rule.window.end + MENTION_S:
                    for selector in rule.selectors:
                        for anchor in selector.anchors():
                            index[anchor].append(rule)
        return index

    def _find_traits(
        self, era: int, sku: str, barcodes: tuple[str, ...], category: str, brand: str, name: str
    ) -> Traits:
        """What no rule names is dropped, so that goods which the rules see alike share a result."""
        named, sku = self._named, fold(sku)
        if sku not in named["skus"]:
            sku = ""
        if barcodes:
            barcodes = tuple(filter(named["barcodes"].__contains__, map(fold_barcode, barcodes)))
        shelf = self._shelves(category, brand)
        found = self._names.found_in(name) if self._names else frozenset()
        kind = (era, sku, barcodes, shelf, found)
        traits = self._kinds.get(kind)
        if traits is None:
            if len(self._kinds) >= REMEMBERED_GOODS:
                self._kinds.clear()
            goods = Goods(sku, barcodes, *shelf, name)
            traits = self._kinds[kind] = self._work_out_traits(era, goods, found)
        return traits

    def _find_shelf(self, category: str, brand: str) -> tuple[tuple[str, ...], str]:
        named, brand = self._named, fold(brand)
        categories = tuple(key for key in category_keys(category) if key in named["categories"])
        return categories, brand if brand in named["brands"] else ""

    def _work_out_traits(self, era: int, goods: Goods, found: Iterable[NamePatterns]) -> Traits:
        index = self._index(era)
        rules = {rule for anchor in anchors_of(goods, found) for rule in index.get(anchor, ())}
        rates = {rule: rate for rule in rules if (rate := rule.rate_for(goods)) is not None}
        return Traits(goods, rates, self._offers.get(goods.sku, ()))


def _from_start(period: Period) -> Period:
    return period.model_copy(update={"through": None})


def _till_matches(campaign: Campaign) -> Iterator[Match]:
    """Every selector, at any depth, that pricing consults."""
    pending: list[object] = [
        *campaign.exclude,
        *campaign.floors,
        campaign.chips,
        *campaign.wallets,
        *campaign.grants,
    ]
    while pending:
        value = pending.pop()
        if isinstance(value, tuple):
            pending.extend(value)
        elif isinstance(value, Match):
            yield value
            pending.extend(value.exceptions if isinstance(value, Selector) else ())
        elif isinstance(value, BaseModel):
            pending.extend(getattr(value, name) for name in value.model_fields_set)
