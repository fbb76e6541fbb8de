"""Tells the stores that follow a member of their receipts, actions, points and prizes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, insert, literal, select, true

from headoffice.books.books import Books, in_chunks
from headoffice.db.reward_tables import actions, debits, prizes, registrations
from headoffice.db.tables import followers, messages
from headoffice.receipts.editions import edition_of
from sync.messages import Down
from sync.rewards import ActionState, HeldPrize, PointsDebited, PrizeState, RegistrationState

OF_RECEIPT = "registration:"

# A receipt's prizes travel with it.
_TOLD: list[tuple[type[Down], Column[str], ColumnElement[bool]]] = [
    (RegistrationState, registrations.c.key, true()),
    (ActionState, actions.c.key, true()),
    (PrizeState, prizes.c.id, ~prizes.c.source.startswith(OF_RECEIPT)),
    (PointsDebited, debits.c.key, true()),
]


def tell(books: Books, model: type[Down], keys_and_members: Sequence[tuple[str, str]]) -> None:
    stores = defaultdict(set)
    for owner, store in books.following:  # not in the table until the books are closed
        stores[owner].add(store)
    for some in in_chunks({member for _, member in keys_and_members}):
        for owner, store in books.execute(select(followers).where(followers.c.owner.in_(some))):
            stores[owner].add(store)
    for key, member in keys_and_members:
        for store in sorted(stores[member]):
            books.tell_of(store, model, key)


def tell_of_prize(books: Books, prize: Any) -> None:
    if prize.source.startswith(OF_RECEIPT):
        tell(books, RegistrationState, [(prize.source.removeprefix(OF_RECEIPT), prize.member)])
    else:
        tell(books, PrizeState, [(prize.id, prize.member)])


def introduce(books: Books, members_and_stores: Iterable[tuple[str, str]]) -> None:
    """Tells each store all that there is of a member whom it has begun to follow."""
    stores = defaultdict(list)
    for member, store in members_and_stores:
        stores[member].append(store)
    for some in in_chunks(stores):
        for model, key, condition in _TOLD:
            owner = key.table.c.member
            query = select(key, owner).where(owner.in_(some), condition).order_by(key.table.c.at)
            for found, member in books.execute(query).all():
                for store in stores[member]:
                    books.tell_of(store, model, found)


def remind(books: Books, store: str) -> None:
    """For a store that may have forgotten."""
    for model, key, condition in _TOLD:
        follows = followers.c.store == store, followers.c.owner == key.table.c.member
        rows = select(literal(store), literal(model.kind), key).where(*follows, condition)
        names = ["store", "kind", "body"]
        books.execute(insert(messages).from_select(names, rows.order_by(key.table.c.at)))


def _states(db: Connection, key: Column[str], keys: list[str]) -> Iterator[dict[str, Any]]:
    query = select(key.table).where(key.in_(set(keys)))
    rows = {row[key.name]: row for row in db.execute(query).mappings()}
    sent = set()
    for one in keys:
        version = rows[one].get("version")
        text = edition_of(db, version).source if version and version not in sent else None
        sent.add(version)
        yield {**rows[one], "edition": text}


def _compose_registrations(db: Connection, store: str, keys: list[str]) -> Iterator[Down]:
    won = defaultdict(list)
    query = select(prizes).where(prizes.c.source.in_({OF_RECEIPT + key for key in keys}))
    for row in db.execute(query.order_by(prizes.c.rule, prizes.c.number)):
        won[row.source].append(HeldPrize(**row._mapping))
    for state in _states(db, registrations.c.key, keys):
        yield RegistrationState(**state, prizes=won[OF_RECEIPT + state["key"]])


def _composer(model: type[Down], key: Column[str]) -> Any:
    return lambda db, _, keys: (model(**state) for state in _states(db, key, keys))


REWARD_COMPOSERS = {
    **{model.kind: _composer(model, key) for model, key, _ in _TOLD},
    RegistrationState.kind: _compose_registrations,
}
