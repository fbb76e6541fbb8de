"""Limits on grants: once for a member, and a campaign's fund."""

from sqlite3 import Connection


def claims_of(db: Connection, member: str) -> set[str]:
    return {
        claim for (claim,) in db.execute("SELECT claim FROM claims WHERE member = ?", (member,))
    }


def make_claim(db: Connection, member: str, claim: str, sale: str) -> None:
    db.execute("INSERT OR IGNORE INTO claims VALUES (?, ?, ?)", (member, claim, sale))


def granted_by_campaign(db: Connection) -> dict[str, int]:
    return dict(db.execute("SELECT campaign, granted FROM funds"))


def count_against_fund(db: Connection, campaign: str, bonuses: int) -> None:
    db.execute(
        "INSERT INTO funds VALUES (?, ?)"
        " ON CONFLICT (campaign) DO UPDATE SET granted = granted + excluded.granted",
        (campaign, bonuses),
    )
