"""Limits on grants: once for a member, and a campaign's fund."""

from collections.abc import Iterator, Mapping
from sqlite3 import Connection


def claims_of(db: Connection, member: str) -> set[str]:
    return {
        claim for (claim,) in db.execute("SELECT claim FROM claims WHERE member = ?", (member,))
    }


def make_claim(db: Connection, member: str, claim: str, sale: str) -> None:
    db.execute("INSERT OR IGNORE INTO claims VALUES (?, ?, ?)", (member, claim, sale))


class _Granted(Mapping[str, int]):
    """Reads only what is asked for: a store gathers many funds, and a sale meets few."""

    def __init__(self, db: Connection) -> None:
        self._db = db

    def __getitem__(self, campaign: str) -> int:
        query = "SELECT granted FROM funds WHERE campaign = ?"
        if row := self._db.execute(query, (campaign,)).fetchone():
            return int(row[0])
        raise KeyError(campaign)

    def __iter__(self) -> Iterator[str]:
        return (campaign for (campaign,) in self._db.execute("SELECT campaign FROM funds"))

    def __len__(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM funds").fetchone()[0])


def granted_by_campaign(db: Connection) -> Mapping[str, int]:
    """Good while the transaction lasts."""
    return _Granted(db)


def count_against_fund(db: Connection, campaign: str, bonuses: int) -> None:
    db.execute(
        "INSERT INTO funds VALUES (?, ?)"
        " ON CONFLICT (campaign) DO UPDATE SET granted = granted + excluded.granted",
        (campaign, bonuses),
    )
