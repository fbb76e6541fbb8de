"""What pricing gives back. It is stored with the sale, and holds all that a refund needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import mul
from typing import Literal

from promo.ledger import NEVER
from promo.money import KOPECKS_PER_BONUS, WHOLE_RATE
from promo.pricing.basket import Line
from promo.pricing.notes import Note


@dataclass(slots=True)
class PricedLine:
    line: Line
    total: int
    booklet_units: int = 0
    booklet_price: int = 0
    booklet_discount: int = 0
    voucher_discount: int = 0
    bonus_discount: int = 0


@dataclass(slots=True)
class Take:
    """What a sale takes from one lot."""

    lot: str
    owner: str
    wallet: str
    amount: int
    origin: str
    expires_at: int


AwardKind = Literal["paper_chips", "card_chips", "bonuses", "voucher"]


@dataclass(slots=True)
class Award:
    """What one rule gives for a sale, with the terms to work it out again for a part of it."""

    kind: AwardKind
    campaign: str
    version: str
    wallet: str
    rates: list[int]  # for each line; 0 where the line does not count
    amount: int = 0
    minimum: int = 0
    per: int = 0  # one for each `per` kopecks,
    fixed: int = 0  # or a fixed number, or else cashback at `rates`
    active_from: int = 0
    expires_at: int = NEVER
    claim: str | None = None  # names a once-only grant
    fund: int | None = None
    withheld: bool = False  # another open sale expects the same once-only grant
    follows: bool = False  # a voucher that comes only with its campaign's other awards
    lot: str | None = None  # the lot that it became when the sale was confirmed,
    owner: str | None = None  # and whose that is

    def base(self, totals: Sequence[int]) -> int:
        return sum(compress(totals, self.rates))

    def due(self, totals: Sequence[int]) -> int:
        """What lines of these totals earn, before any limit."""
        base = self.base(totals)
        if base == 0 or base < self.minimum:
            return 0
        if self.per:
            return base // self.per
        return self.fixed or sum(map(mul, totals, self.rates)) // (WHOLE_RATE * KOPECKS_PER_BONUS)


def standing_amounts(awards: Sequence[Award], totals: Sequence[int]) -> list[int]:
    """How much of each award a buyer keeps who holds lines of these totals."""
    amounts = [min(award.amount, award.due(totals)) for award in awards]
    earning = {
        award.campaign
        for award, amount in zip(awards, amounts, strict=True)
        if amount and not award.follows
    }
    return [
        amount if award.campaign in earning else 0
        for award, amount in zip(awards, amounts, strict=True)
    ]


@dataclass(slots=True)
class BookletUse:
    campaign: str
    version: str
    used: int
    forfeited: int
    on_card: bool


@dataclass(slots=True)
class Priced:
    at: int
    lines: list[PricedLine]
    total: int = 0
    booklet: BookletUse | None = None
    spendable: int = 0
    spent: int = 0
    paid: dict[str, list[int]] = field(default_factory=dict)  # bonuses, by wallet and line
    takes: list[Take] = field(default_factory=list)
    awards: list[Award] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    prepayment: bool = False

    def earned(self, kind: AwardKind) -> int:
        return sum(a.amount for a in self.awards if a.kind == kind and not a.withheld)
