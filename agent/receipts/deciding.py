"""A store judges by what it knows. In a chain it only refuses, and head office accepts."""

import secrets
from dataclasses import replace
from functools import partial

from agent.change import Change
from agent.link.state import has_joined
from agent.members.directory import present_id
from agent.receipts.facts import gather_claim, tally_prizes
from agent.receipts.members import MEMBER_IDS, may_be_signed_up_elsewhere, points_of
from agent.receipts.records import ActionRow, PrizeRow, Registration, Row, prizes_from
from agent.receipts.reporting import report
from agent.receipts.verdicts import apply_to_action, apply_to_registration, set_prizes
from agent.store import Store
from promo.campaigns.campaign import Campaign
from promo.receipts.actions import judge_friend
from promo.receipts.contents import Contents
from promo.receipts.judge import MAX_PENDING_PER_MEMBER, judge_receipt
from promo.receipts.prizes import Tally, give_prizes
from promo.receipts.verdict import PENDING, Verdict
from sync.rewards import points_source


def campaign_of(store: Store, change: Change, row: Row) -> Campaign:
    """As its file stood when the row was made."""
    return store.campaigns.edition(change.db, row.campaign, row.version).campaign


def decide(
    store: Store,
    change: Change,
    registration: Registration,
    contents: Contents | None,
    paused: bool = False,
) -> Verdict:
    """Writes nothing."""
    db, campaign = change.db, campaign_of(store, change, registration)
    claim = gather_claim(db, registration, contents, paused)
    if not has_joined(db):
        tally_of = partial(tally_prizes, db, registration.campaign, registration.member)
        return judge_receipt(campaign, claim, store.zone, tally_of, secrets.randbelow)
    if may_be_signed_up_elsewhere(db, claim.member):
        claim = replace(claim, participant=replace(claim.participant, signed_up=True))
    if len(claim.pending_at) < MAX_PENDING_PER_MEMBER:
        claim = replace(claim, pending_at=())  # head office may have this receipt's sale
    verdict = judge_receipt(campaign, claim, store.zone, lambda _: Tally(), secrets.randbelow)
    return verdict if verdict.status == "rejected" else PENDING


def conclude_registration(
    store: Store, change: Change, registration: Registration, verdict: Verdict
) -> None:
    was_accepted = registration.status == "accepted"
    apply_to_registration(change, registration, verdict)
    prizes = [row for row in prizes_from(change.db, registration.source) if not row.withdrawn]
    earned = {"reason": verdict.reason, "draw_entries": verdict.entries, "prizes": prizes}
    report(store, change, "registration", registration, **earned)
    if was_accepted or verdict.status == "accepted":
        _review_points_prizes(store, change, registration)
        _review_referrals(store, change, registration)


def conclude_action(store: Store, change: Change, action: ActionRow, verdict: Verdict) -> None:
    apply_to_action(change, action, verdict)
    report(store, change, "action", action, reason=verdict.reason)
    if not has_joined(change.db):
        _review_points_prizes(store, change, action)


def accepted_receipts(change: Change, campaign: str, member: str) -> int:
    count: int = change.db.execute(
        f"SELECT count(*) FROM registrations WHERE member IN {MEMBER_IDS}"
        " AND campaign = :campaign AND status = 'accepted'",
        {"member": present_id(change.db, member), "campaign": campaign},
    ).fetchone()[0]
    return count


def _review_referrals(store: Store, change: Change, registration: Registration) -> None:
    """Whoever invited this member may have gained their points, or lost them to a refund."""
    for referral in ActionRow.where(
        change.db,
        f"friend IN {MEMBER_IDS} AND campaign = :campaign AND status != 'rejected'",
        member=present_id(change.db, registration.member),
        campaign=registration.campaign,
    ):
        actions = campaign_of(store, change, referral).actions
        action = next(action for action in actions if action.id == referral.action)
        receipts = accepted_receipts(change, registration.campaign, registration.member)
        verdict = judge_friend(action, receipts)
        if verdict.status != referral.status:
            conclude_action(store, change, referral, verdict)


def _review_points_prizes(store: Store, change: Change, earner: Registration | ActionRow) -> None:
    campaign, db = campaign_of(store, change, earner), change.db
    member = present_id(db, earner.member)
    for rule in campaign.guaranteed:
        if not rule.at_points:
            continue
        is_due = points_of(db, member).get(campaign.id, 0) >= rule.at_points
        rows = PrizeRow.where(
            db,
            f"member IN {MEMBER_IDS} AND campaign = :campaign AND rule = :rule ORDER BY withdrawn",
            member=member,
            campaign=campaign.id,
            rule=rule.id,
        )
        stands = bool(rows) and not rows[0].withdrawn
        is_open = rule.period is None or campaign.window(store.zone, rule.period).holds(earner.at)
        if is_due == stands or (is_due and not is_open):
            continue
        tally = tally_prizes(db, campaign.id, member, rule)
        prizes = give_prizes(rule, int(is_due), 0, tally, secrets.randbelow)
        if prizes or stands:
            source = rows[0].source if rows else points_source(campaign.id, rule.id, member)
            set_prizes(change, earner, source, prizes)
            report(store, change, "prize", prizes_from(db, source)[0])
