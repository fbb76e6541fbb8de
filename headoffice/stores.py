"""The chain's stores: their credentials, their state, and what is done when one is lost."""

import re
import secrets
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, select, update

from headoffice.books.books import Books
from headoffice.books.lots import take_back
from headoffice.books.sales import sales_where, take_sale_back
from headoffice.db import tables
from headoffice.db.database import upsert
from headoffice.db.tables import contacts, lots, sales, stores
from headoffice.office import Office
from headoffice.publishing import send_all_published
from promo.durations import DAY_S
from promo.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from serving.clock import system_clock
from serving.guard import Caller
from serving.secret_hashes import hash_secret
from sync.wire import FIRST_EPOCH, Join, Status, Welcome, check_version, read

CODE_LIFE_S = 7 * DAY_S
MAX_EPOCH = 10**9
STORE_ROLE = "store"
JOINING_ROLE = "joining store"

_BY_SECRET = select(stores.c.id).where(stores.c.secret_hash == bindparam("hash"))
_BY_CODE = select(stores.c.id, stores.c.code_expires_at).where(
    stores.c.code_hash == bindparam("hash")
)


def _set(books: Books, store: str, **values: object) -> None:
    if not books.execute(update(stores).where(stores.c.id == store).values(values)).rowcount:
        raise NotFoundError(f"there is no store {store!r}; see `fishka hq stores`")


def enrol(office: Office, store: str) -> str:
    """Returns a one-time code. A store that has joined keeps its secret until the code is used."""
    if not re.fullmatch(r"[\w.-]{1,40}", store):
        raise InputError("a store's id is up to 40 letters, digits, points and dashes")
    code = secrets.token_hex(12)
    # By the machine's clock, so that a code outlives a rehearsal under --clock.
    row = {
        "id": store,
        "code_hash": hash_secret(code),
        "code_expires_at": system_clock() + CODE_LIFE_S,
    }
    office.write(lambda books: upsert(books.flush(), stores, [row | {"code_used": False}]))
    return code


def identify(office: Office, secret: str) -> Caller | None:
    key = {"hash": hash_secret(secret)}
    if row := office.database.peek(_BY_SECRET, key):
        return Caller(row.id, STORE_ROLE)
    row = office.database.peek(_BY_CODE, key)
    return Caller(row.id, JOINING_ROLE) if row and system_clock() < row.code_expires_at else None


def admit(books: Books, store: str, request: Join) -> Welcome:
    """A used code works again only for the same secret, whose owner may have missed the reply."""
    check_version(request.version)
    if request.store != store:
        raise ForbiddenError(
            f"this code is for store {store!r}, not {request.store!r}", "other_store"
        )
    chain = books.execute(select(tables.chain.c.id)).scalar_one()
    if request.chain not in (None, chain):
        raise ConflictError("this store belongs to another head office", "other_chain")
    row = books.execute(select(stores).where(stores.c.id == store)).one()
    if row.code_used and row.secret_hash != request.secret_hash:
        raise ForbiddenError(
            "this code has been used; make another with `fishka hq enrol`", "code_used"
        )
    holder = books.execute(_BY_SECRET, {"hash": request.secret_hash}).scalar()
    if holder not in (None, store):
        raise ConflictError("another store has this secret", "conflict")
    _set(books, store, secret_hash=request.secret_hash, code_used=True)
    epoch = allot_epoch(books, store, request.last_epoch)
    if epoch == FIRST_EPOCH:
        send_all_published(books, store)
    return Welcome(chain=chain, epoch=epoch)


def allot_epoch(books: Books, store: str, last_known: int) -> int:
    last: int = books.execute(select(stores.c.last_epoch).where(stores.c.id == store)).scalar_one()
    if last_known > max(last, MAX_EPOCH):
        raise InputError(f"last_epoch: is over {MAX_EPOCH}; the store's database is damaged")
    epoch = max(last, last_known) + 1
    _set(books, store, last_epoch=epoch)
    return epoch


def revoke(books: Books, store: str) -> None:
    """The store goes on trading alone, and keeps its lots."""
    _set(books, store, secret_hash=None, code_hash=None)


def declare_lost(books: Books, store: str) -> int:
    """Takes the store's lots and sales without its release. Returns how many lots.

    If the store comes back, what it spent meanwhile becomes debt.
    """
    _set(books, store, lost_at=books.now)
    for table in (lots, sales):
        books.execute(update(table).where(table.c.bound_for == store).values(bound_for=None))
    books.lots.known.clear()
    query = select(lots.c.id).where(lots.c.keeper == store, lots.c.remaining != 0)
    ids = sorted(books.execute(query).scalars())
    books.lots.want(ids)
    for lot in filter(None, map(books.lots.get, ids)):
        take_back(books, lot, "lost_store")
    books.report(store, "lost", f"it was declared lost, with {len(ids)} lots", is_open=False)
    waited_for = sales.c.keeper == store, sales.c.bound_for.is_not(None)
    for sale in sales_where(books, *waited_for, most=None):
        take_sale_back(books, sale)
    return len(ids)


@dataclass(frozen=True, slots=True)
class StoreState:
    id: str
    state: str  # enrolled, joined, revoked or lost
    epoch: int
    last_contact: int | None
    clock_ahead_s: int | None
    reported_through: int | None  # head office has every event from before this moment
    status: Status | None


def list_stores(db: Connection) -> list[StoreState]:
    query = select(stores, contacts).outerjoin(contacts, contacts.c.store == stores.c.id)
    return [
        StoreState(
            row.id,
            _state(row),
            row.epoch,
            row.at,
            row.clock_ahead_s,
            row.reported_through,
            read(Status, row.status) if row.status else None,
        )
        for row in db.execute(query.order_by(stores.c.id))
    ]


def _state(row: Any) -> str:
    if row.lost_at is not None:
        return "lost"
    if row.secret_hash:
        return "joined"
    return "enrolled" if row.code_hash else "revoked"
