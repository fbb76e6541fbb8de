"""Applies verdicts, whoever reached them. Nothing here decides, and nothing records an event."""

from collections.abc import Sequence
from hashlib import sha256

from agent.change import Change
from agent.receipts.records import ActionRow, PrizeRow, Registration, Row, prizes_from
from promo.receipts.verdict import Prize, Verdict


def apply_to_registration(change: Change, registration: Registration, verdict: Verdict) -> None:
    _post_points(change, registration, verdict.points - registration.points)
    registration.status, registration.cause = verdict.status, verdict.cause
    registration.entries, registration.points = verdict.entries, verdict.points
    registration.groups = " ".join(verdict.groups)
    if verdict.status != "pending" and registration.decided_at is None:
        registration.decided_at = change.now
    registration.save(change.db)
    set_prizes(change, registration, registration.source, verdict.prizes)


def apply_to_action(change: Change, action: ActionRow, verdict: Verdict) -> None:
    _post_points(change, action, verdict.points - action.points)
    action.status, action.cause, action.points = verdict.status, verdict.cause, verdict.points
    action.save(change.db)


def _post_points(change: Change, earner: Registration | ActionRow, amount: int) -> None:
    if amount:
        change.db.execute(
            "INSERT INTO points (member, campaign, amount, source, at) VALUES (?, ?, ?, ?, ?)",
            (earner.member, earner.campaign, amount, earner.source, change.now),
        )


def set_prizes(change: Change, earner: Row, source: str, prizes: Sequence[Prize]) -> None:
    """Leaves `prizes` standing and withdraws the source's others. A choice once made stays."""
    rows = {(row.rule, row.number): row for row in prizes_from(change.db, source)}
    for row in rows.values():
        row.withdrawn = 1
    for prize in prizes:
        place = (prize.rule, prize.number)
        prize_id = sha256(repr((change.store, source, *place)).encode()).hexdigest()[:16]
        whose = (earner.member, earner.campaign, earner.version, change.now)
        row = rows.setdefault(place, PrizeRow(prize_id, *whose, source, *place, None, 0))
        row.withdrawn = 0
        if prize.option:
            row.option, row.value = prize.option, prize.value
    for row in rows.values():
        row.save(change.db)
