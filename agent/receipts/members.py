"""Members as receipt campaigns see them."""

from sqlite3 import Connection

from agent.members.directory import Member
from promo.receipts.verdict import Participant

# Every id that :member has stood under, since two members may have been merged.
MEMBER_IDS = "(SELECT card FROM cards WHERE member = :member UNION SELECT :member)"


def as_participant(member: Member | None) -> Participant:
    return Participant(member.signed_up_at is not None, member.blocked) if member else Participant()


def may_be_signed_up_elsewhere(db: Connection, member: str) -> bool:
    """In a chain: head office has yet to tell this store of them."""
    row = db.execute("SELECT followed OR erasures FROM members WHERE id = ?", (member,)).fetchone()
    return not (row and row[0])


def points_of(db: Connection, member: str) -> dict[str, int]:
    """By campaign."""
    query = f"SELECT campaign, sum(amount) FROM points WHERE member IN {MEMBER_IDS} GROUP BY 1"
    return dict(db.execute(query, {"member": member}))
