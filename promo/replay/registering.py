"""A keen member registers each receipt that would count, at the moment of buying."""

from collections import Counter, defaultdict
from datetime import datetime, tzinfo
from hashlib import sha256

from promo.campaigns.campaign import Campaign
from promo.campaigns.guaranteed import Guaranteed
from promo.fiscal.qr import SALE_OPERATION, FiscalQr
from promo.pricing.priced import Priced
from promo.receipts.contents import contents_of_sale
from promo.receipts.judge import Claim, judge_receipt
from promo.receipts.prizes import Tally, open_options
from promo.receipts.verdict import Participant, Prize
from promo.replay.buyers import Buyer
from promo.replay.outcome import Figures

_SIGNED_UP = Participant(signed_up=True, blocked=False)


class Registrar:
    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._given: dict[str, Counter[str | None]] = defaultdict(Counter)
        self._throws = 0

    def register(self, buyer: Buyer, priced: Priced, zone: tzinfo, figures: Figures) -> bool:
        wall_clock = datetime.fromtimestamp(priced.at, zone).replace(tzinfo=None)
        qr = FiscalQr("0", 0, 0, priced.total, SALE_OPERATION, wall_clock)
        contents = contents_of_sale(qr, priced, None, None, zone)
        claim = Claim("", priced.at, qr, _SIGNED_UP, contents, accepted_at=buyer.registered_at)
        verdict = judge_receipt(
            self._campaign, claim, zone, lambda rule: self._tally(buyer, rule), self._throw
        )
        if verdict.status != "accepted":
            return False
        buyer.registered_at += (priced.at,)
        figures.receipts += 1
        figures.entries += verdict.entries
        figures.points += verdict.points
        for prize in verdict.prizes:
            if chosen := prize if prize.option else self._choose(buyer, prize, priced.total):
                figures.prizes += 1
                figures.prizes_value += chosen.value
        return True

    def _tally(self, buyer: Buyer, rule: Guaranteed) -> Tally:
        buyer.tallies = buyer.tallies or {}
        return buyer.tallies.setdefault(rule.id, Tally(self._given[rule.id]))

    def _choose(self, buyer: Buyer, prize: Prize, receipt_total: int) -> Prize | None:
        """Given the choice, a member takes the dearest."""
        rule = next(rule for rule in self._campaign.guaranteed if rule.id == prize.rule)
        tally = self._tally(buyer, rule)
        tally.everyone[None] -= 1
        tally.member[None] -= 1
        chosen = max(open_options(rule, tally, receipt_total), key=lambda p: p.value, default=None)
        if chosen:
            tally.add(chosen)
        return chosen

    def _throw(self, sides: int) -> int:
        """Even, and the same in every run."""
        self._throws += 1
        return int.from_bytes(sha256(str(self._throws).encode()).digest()) % sides
