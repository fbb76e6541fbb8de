"""A store that decides alone: it judges by what it knows, applies that, and tells head office."""

import secrets
from dataclasses import asdict
from functools import partial

from agent.change import Change
from agent.members.directory import present_id
from agent.receipts.facts import gather_claim, tally_prizes
from agent.receipts.members import MEMBER_IDS, points_of
from agent.receipts.records import ActionRow, PrizeRow, Registration, Row, prizes_from
from agent.receipts.verdicts import apply_to_action, apply_to_registration, set_prizes
from agent.store import Store
from promo.campaigns.campaign import Campaign
from promo.receipts.actions import judge_friend
from promo.receipts.contents import Contents
from promo.receipts.judge import judge_receipt
from promo.receipts.prizes import give_prizes
from promo.receipts.verdict import Verdict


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
    return judge_receipt(
        campaign_of(store, change, registration),
        gather_claim(change.db, registration, contents, paused),
        store.zone,
        partial(tally_prizes, change.db, registration.campaign, registration.member),
        secrets.randbelow,
    )


def conclude_registration(
    store: Store, change: Change, registration: Registration, verdict: Verdict
) -> None:
    was_accepted = registration.status == "accepted"
    apply_to_registration(change, registration, verdict)
    _record(change, "registration", registration, registration.source, verdict)
    if was_accepted or verdict.status == "accepted":
        _review_points_prizes(store, change, registration)
        _review_referrals(store, change, registration)


def conclude_action(store: Store, change: Change, action: ActionRow, verdict: Verdict) -> None:
    apply_to_action(change, action, verdict)
    _record(change, "action", action, action.source, verdict)
    _review_points_prizes(store, change, action)


def _record(change: Change, kind: str, row: Row, source: str, verdict: Verdict) -> None:
    """An event holds the whole of its subject, so the latest one about it is all that counts."""
    body = {name: value for name, value in asdict(row).items() if name != "digest"}
    prizes = prizes_from(change.db, source)
    change.record(
        kind, {**body, "reason": verdict.reason, "groups": verdict.groups, "prizes": prizes}
    )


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


def _review_points_prizes(store: Store, change: Change, earner: Row) -> None:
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
            source = rows[0].source if rows else f"points:{campaign.id}:{rule.id}:{member}"
            set_prizes(change, earner, source, prizes)
            change.record("prize", asdict(prizes_from(db, source)[0]))
