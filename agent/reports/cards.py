"""A card's history in this store, and receipts that await a verdict."""

from sqlite3 import Connection
from typing import NamedTuple

from agent.receipts.members import MEMBER_IDS
from agent.receipts.records import Registration
from serving.web.words import Words

ENTRY_REASONS = {
    "grant": Words("Начисление", "Earned"),
    "spend": Words("Списание", "Spent"),
    "return": Words("Возврат списанного", "Given back"),
    "revoke": Words("Отмена начисления", "Taken back"),
    "settle": Words("Погашение долга", "Debt paid"),
    "elsewhere": Words("В другом магазине или офисе", "In another store or head office"),
}


class LedgerLine(NamedTuple):
    at: int
    reason: str
    wallet: str
    amount: int
    sale: str | None


def ledger_of(db: Connection, member: str, limit: int, offset: int = 0) -> list[LedgerLine]:
    """The newest first. What one operation did to several lots of a wallet is one line."""
    rows = db.execute(
        """SELECT at, reason, wallet, sum(amount),
            CASE WHEN operation GLOB 'sale:*' THEN substr(operation, 6)
                WHEN operation GLOB 'refund:*'
                THEN (SELECT sale FROM refunds WHERE id = substr(operation, 8)) END
        FROM lots JOIN entries ON lot = lots.id WHERE owner = ?
        GROUP BY operation, at, reason, wallet HAVING sum(amount)
        ORDER BY max(entries.id) DESC LIMIT ? OFFSET ?""",
        (member, limit, offset),
    )
    return [LedgerLine(*row) for row in rows]


def registrations_of(db: Connection, member: str, limit: int, offset: int) -> list[Registration]:
    condition = f"member IN {MEMBER_IDS} ORDER BY number DESC LIMIT :limit OFFSET :offset"
    return Registration.where(db, condition, member=member, limit=limit, offset=offset)


def pending_registrations(db: Connection, limit: int, offset: int) -> list[Registration]:
    """The oldest first."""
    condition = "status = 'pending' ORDER BY at LIMIT :limit OFFSET :offset"
    return Registration.where(db, condition, limit=limit, offset=offset)


def count_pending(db: Connection) -> int:
    [(count,)] = db.execute("SELECT count(*) FROM registrations WHERE status = 'pending'")
    return int(count)
