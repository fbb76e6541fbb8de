"""The verdict on a registered receipt, from facts that the caller has gathered."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo

from promo.campaigns.campaign import Campaign
from promo.campaigns.guaranteed import Guaranteed
from promo.campaigns.receipts import Receipts
from promo.fiscal.qr import SALE_OPERATION, FiscalQr
from promo.receipts.contents import Contents, bought_at
from promo.receipts.earning import judge_goods
from promo.receipts.prizes import Dice, Tally, give_prizes, prizes_due, prizes_kept
from promo.receipts.verdict import PENDING, Participant, Prize, Verdict, rejected

MAX_PENDING_PER_MEMBER = 500


@dataclass(frozen=True, slots=True)
class Rival:
    """Another registration of the same drive and document numbers, accepted or pending."""

    member: str
    is_accepted: bool
    qr: FiscalQr


@dataclass(frozen=True, slots=True)
class Claim:
    """A registration, and what is known around it within its campaign."""

    member: str
    at: int
    qr: FiscalQr | None  # None: it could not be read
    participant: Participant
    contents: Contents | None = None  # None: they have not arrived
    rivals: Sequence[Rival] = ()
    accepted_at: Sequence[int] = ()  # when the member made their other accepted registrations
    pending_at: Sequence[int] = ()  # and their pending ones
    paused: bool = False


def judge_receipt(
    campaign: Campaign,
    claim: Claim,
    store_zone: tzinfo,
    tally_of: Callable[[Guaranteed], Tally],
    dice: Dice,
) -> Verdict:
    rules, qr, contents = campaign.receipts, claim.qr, claim.contents
    if rules is None:
        return rejected("no_campaign")
    if qr is None:
        return rejected("malformed")
    if cause := _refusal(campaign, rules, claim, qr, store_zone):
        return rejected(cause)
    verdict = judge_goods(campaign, rules, contents, store_zone) if contents else PENDING
    if verdict.status == "rejected":
        return verdict
    if cause := _limit(rules, claim, campaign.window(store_zone, rules.registered).zone):
        return rejected(cause)
    if contents is None:
        return PENDING
    prizes: list[Prize] = []
    for rule in campaign.guaranteed:
        is_open = rule.period is None or campaign.window(store_zone, rule.period).holds(claim.at)
        if is_open and not rule.at_points:
            due = prizes_due(rule, verdict.entries)
            prizes += give_prizes(rule, due, contents.standing_total, tally_of(rule), dice)
    return replace(verdict, prizes=tuple(prizes))


def _refusal(
    campaign: Campaign, rules: Receipts, claim: Claim, qr: FiscalQr, zone: tzinfo
) -> str | None:
    contents = claim.contents if claim.contents and claim.contents.confirms(qr) else None
    purchase_at = contents.bought_at if contents else bought_at(qr, zone)
    # A pending rival with another sign or total may be made up, so it blocks nothing.
    rivals = [
        rival.member
        for rival in claim.rivals
        if rival.is_accepted or (rival.qr.fp, rival.qr.total) == (qr.fp, qr.total)
    ]
    buyer = contents.buyer if contents else None
    checks = {
        "not_a_sale": qr.operation != SALE_OPERATION or (contents and not contents.is_sale),
        "blocked": claim.participant.blocked,
        "paused": claim.paused,
        "outside_period": not campaign.window(zone, rules.registered).holds(claim.at),
        "bought_outside_period": not campaign.window(zone, rules.bought).holds(purchase_at),
        "not_signed_up": not claim.participant.signed_up,
        "own_duplicate": claim.member in rivals,
        "duplicate": rivals,
        "mismatch": claim.contents and not contents,
        "other_card": rules.same_card and buyer not in (None, claim.member),
    }
    return next((cause for cause, applies in checks.items() if applies), None)


def _limit(rules: Receipts, claim: Claim, zone: tzinfo) -> str | None:
    """Pending ones may be mistyped, so they count only against another pending one."""
    pending_at = () if claim.contents else claim.pending_at
    if span := rules.limits.reached([*claim.accepted_at, *pending_at], claim.at, zone):
        return f"{span}_limit"
    return "pending_limit" if len(pending_at) >= MAX_PENDING_PER_MEMBER else None


def judge_clash(campaign: Campaign, claim: Claim, store_zone: tzinfo) -> str | None:
    """Why a registration that one store accepted alone cannot stand in the whole chain."""
    holders = [rival.member for rival in claim.rivals if rival.is_accepted]
    if holders:
        return "own_duplicate" if claim.member in holders else "duplicate"
    rules = campaign.receipts
    if rules is None:
        return "no_campaign"
    zone = campaign.window(store_zone, rules.registered).zone
    return _limit(rules, replace(claim, pending_at=()), zone)


def judge_refund(
    campaign: Campaign, contents: Contents, prizes: Sequence[Prize], store_zone: tzinfo
) -> Verdict:
    """What an accepted registration, with its standing `prizes`, keeps after refunds."""
    rules = campaign.receipts
    verdict = judge_goods(campaign, rules, contents, store_zone) if rules else None
    if verdict is None or verdict.status == "rejected":
        return rejected("refunded")
    kept = (
        prize
        for rule in campaign.guaranteed
        for prize in prizes_kept(rule, prizes, verdict.entries, contents.standing_total)
    )
    return replace(verdict, prizes=tuple(kept))
