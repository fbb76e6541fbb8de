"""The last stage: chips, bonuses and vouchers earned on what is paid."""

from operator import attrgetter

from promo.campaigns.bonuses import Grant
from promo.campaigns.chips import Chips
from promo.campaigns.vouchers import Voucher
from promo.ledger import VOUCHER_WALLET, bonus_wallet, chips_wallet
from promo.pricing.priced import Award, AwardKind
from promo.pricing.rules import EarningRule
from promo.pricing.worksheet import Worksheet

# A miss is near, and gets a hint, within a half of a chip's sum or a fifth of a minimum purchase.
NEAR_CHIP_DIVISOR = 2
NEAR_MINIMUM_DIVISOR = 5


def apply_earning(sheet: Worksheet) -> None:
    rules = {rule for traits in set(sheet.traits) for rule in traits.rates}
    if rules and sheet.basket.prepayment:
        sheet.note("prepayment")
        return
    totals = [line.total for line in sheet.lines]
    for rule in sorted(rules, key=attrgetter("order")):
        section = rule.section
        if isinstance(section, Chips):
            award = _chips(sheet, rule, section, totals)
        elif isinstance(section, Grant):
            award = _grant(sheet, rule, section, totals)
        else:
            award = _voucher(sheet, rule, section, totals)
        if award and award.amount:
            sheet.priced.awards.append(award)


def _start_award(sheet: Worksheet, rule: EarningRule, kind: AwardKind, wallet: str) -> Award:
    rates = [traits.rates.get(rule, 0) for traits in sheet.traits]
    if 0 in rates:
        for index, traits in enumerate(sheet.traits):
            if traits.rates.get(rule) == 0:
                sheet.note("goods_earn_nothing", rule, index)
    return Award(kind, rule.edition.campaign.id, rule.edition.version, wallet, rates)


def _limit(sheet: Worksheet, rule: EarningRule, due: int, most: int | None) -> int:
    if most is None or due <= most:
        return due
    sheet.note("sale_limit_reached", rule, n=most)
    return most


def _chips(sheet: Worksheet, rule: EarningRule, chips: Chips, totals: list[int]) -> Award | None:
    if not sheet.admits(rule, chips.needs_card):
        return None
    campaign = rule.edition.campaign
    on_card = chips.kept == "card"
    kind: AwardKind = "card_chips" if on_card else "paper_chips"
    award = _start_award(sheet, rule, kind, chips_wallet(campaign.id))
    award.per = chips.per
    due, rest = divmod(award.base(totals), chips.per)
    award.amount = _limit(sheet, rule, due, chips.max_per_sale)
    in_stock = None if on_card else sheet.facts.paper_chips.get(campaign.id)
    if on_card:
        spending = campaign.booklet.period if campaign.booklet else None
        award.active_from = sheet.basket.at
        award.expires_at = campaign.window(sheet.rules.zone, spending).end
    if in_stock is not None and award.amount > in_stock:
        sheet.note("chips_out_of_stock", rule, given=in_stock, n=award.amount)
        award.amount = in_stock
    missing = chips.per - rest
    if award.amount not in (in_stock, chips.max_per_sale) and any(award.rates):
        if not due:
            sheet.note("more_for_chip", rule, money=missing)
        elif missing * NEAR_CHIP_DIVISOR <= chips.per:
            sheet.note("more_for_another_chip", rule, money=missing)
    return award


def _grant(sheet: Worksheet, rule: EarningRule, grant: Grant, totals: list[int]) -> Award | None:
    if not sheet.admits(rule, needs_card=True):
        return None
    campaign, facts, store_zone = rule.edition.campaign, sheet.facts, sheet.rules.zone
    claim = f"{campaign.id}/{grant.id}" if grant.once else None
    award = _start_award(sheet, rule, "bonuses", bonus_wallet(campaign.id, grant.wallet))
    award.minimum, award.fixed = grant.min_purchase, grant.bonuses or 0
    award.claim, award.fund = claim, campaign.fund
    due = award.due(totals)
    if claim in facts.claimed:
        # Said only of a purchase that would have earned it: a regular need not hear it daily.
        if due:
            sheet.note("grant_already_given", rule)
        return None
    if sheet.priced.spent and not grant.with_bonuses_spent:
        sheet.note("grant_bonuses_spent", rule)
        return None
    if not due:
        _explain_nothing_due(sheet, rule, award, totals)
        return None
    life = grant.life(sheet.basket.at, campaign.zone(store_zone), store_zone)
    if life is None:
        sheet.note("grant_outside_period", rule)
        return None
    award.active_from, award.expires_at = life
    award.amount = _limit(sheet, rule, due, grant.max_per_sale)
    if campaign.fund and facts.granted.get(campaign.id, 0) + award.amount > campaign.fund:
        sheet.note("fund_exhausted", rule)
        return None
    if claim in facts.promised:
        sheet.note("grant_promised", rule)
        award.withheld = True
    return award


def _explain_nothing_due(
    sheet: Worksheet, rule: EarningRule, award: Award, totals: list[int]
) -> None:
    missing = award.minimum - award.base(totals)
    if missing * NEAR_MINIMUM_DIVISOR > award.minimum:
        sheet.note("grant_below_minimum", rule, money=award.minimum)
    elif missing > 0:
        sheet.note("more_for_grant", rule, money=missing)
    elif any(award.rates):
        sheet.note("grant_under_one_bonus", rule)


def _voucher(
    sheet: Worksheet, rule: EarningRule, voucher: Voucher, totals: list[int]
) -> Award | None:
    campaign, at = rule.edition.campaign, sheet.basket.at
    follows = bool(campaign.chips or campaign.grants)
    others = [award for award in sheet.priced.awards if award.campaign == campaign.id]
    if not (others if follows else sheet.admits(rule, needs_card=False)):
        return None
    award = _start_award(sheet, rule, "voucher", VOUCHER_WALLET)
    award.minimum, award.fixed, award.follows = voucher.min_purchase, 1, follows
    if voucher.worth.bonuses:
        grants = [other for other in others if other.kind == "bonuses"]
        award.active_from = min((grant.active_from for grant in grants), default=at)
        award.expires_at = max((grant.expires_at for grant in grants), default=at)
    else:
        award.active_from = at
        award.expires_at = voucher.expires_at(at, campaign.zone(sheet.rules.zone))
    if award.expires_at <= at:
        if not voucher.worth.bonuses:
            sheet.note("vouchers_ended", rule)
        return None
    award.amount = award.due(totals)
    missing = award.minimum - award.base(totals)
    if missing > 0:
        sheet.note("more_for_voucher", rule, price=award.minimum, money=missing)
    return award
