"""What head office publishes to all stores or some: campaigns, the catalogue and blocked cards."""

import json
from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import Connection, delete, select, update

from headoffice.books.books import Books, in_chunks
from headoffice.books.members import member_of
from headoffice.db import tables
from headoffice.db.database import upsert
from headoffice.db.tables import catalogue, editions, members, pauses, publications
from promo.campaigns.campaign import Edition
from promo.errors import NotFoundError
from serving.catalogue.items import Item
from sync.messages import CampaignState, CardsBlocked, CataloguePage, Down

EVERY_STORE = "*"
PAGE_ITEMS = 1000
_REMOVED = "null"  # as an item. Its row stays, for a store that is cut off or restored


def _tell(books: Books, stores: Sequence[str], model: type[Down], keys: Iterable[str]) -> None:
    """No stores means all. One that has yet to join is told everything when it does."""
    enrolled = dict(books.execute(select(tables.stores.c.id, tables.stores.c.last_epoch)).all())
    if unknown := [store for store in stores if store not in enrolled]:
        raise NotFoundError(f"there is no store {unknown[0]!r}; enrol it with `fishka hq enrol`")
    for key in keys:
        for store in stores or sorted(enrolled):
            if enrolled[store]:
                books.tell_of(store, model, key)
        books.flush()


def publish_campaign(books: Books, edition: Edition, stores: Sequence[str] = ()) -> bool:
    """False if nothing changed. Publishing to all replaces what single stores were given."""
    campaign = edition.campaign.id
    row = {"version": edition.version, "campaign": campaign, "source": edition.source}
    upsert(books.flush(), editions, [row])
    return _set_version(books, campaign, edition.version, stores)


def withdraw_campaign(books: Books, campaign: str, stores: Sequence[str] = ()) -> None:
    if not books.execute(select(1).where(publications.c.campaign == campaign)).first():
        raise NotFoundError(f"no campaign {campaign!r} has been published")
    _set_version(books, campaign, None, stores)


def _set_version(books: Books, campaign: str, version: str | None, stores: Sequence[str]) -> bool:
    its = publications.c.campaign == campaign
    query = select(publications.c.store, publications.c.version).where(its)
    before = dict(books.execute(query).all())
    after = before | dict.fromkeys(stores, version) if stores else {EVERY_STORE: version}
    if after == before:
        return False
    _tell(books, stores, CampaignState, [campaign])
    books.execute(
        delete(publications).where(its, *([publications.c.store.in_(stores)] if stores else []))
    )
    for store in dict.fromkeys(stores or [EVERY_STORE]):
        books.add(publications, campaign=campaign, store=store, version=version, at=books.now)
    return True


def pause_campaign(books: Books, campaign: str, stores: Sequence[str], paused: bool) -> None:
    its = pauses.c.campaign == campaign
    if not books.execute(select(1).where(publications.c.campaign == campaign)).first():
        raise NotFoundError(f"no campaign {campaign!r} has been published")
    _tell(books, stores, CampaignState, [campaign])
    if not stores:
        books.execute(delete(pauses).where(its))
    rows = [
        {"campaign": campaign, "store": one, "paused": paused} for one in stores or [EVERY_STORE]
    ]
    upsert(books.flush(), pauses, rows)


def published_source(db: Connection, campaign: str, store: str = EVERY_STORE) -> str | None:
    """The text of a campaign that a store is meant to run."""
    source: str | None = db.scalar(
        select(editions.c.source)
        .select_from(publications.outerjoin(editions, editions.c.version == publications.c.version))
        .where(publications.c.campaign == campaign, publications.c.store.in_((store, EVERY_STORE)))
        .order_by(publications.c.store == EVERY_STORE)
    )
    return source


def compose_campaigns(db: Connection, store: str, keys: list[str]) -> Iterator[CampaignState]:
    for campaign in keys:
        paused = db.scalar(
            select(pauses.c.paused)
            .where(pauses.c.campaign == campaign, pauses.c.store.in_((store, EVERY_STORE)))
            .order_by(pauses.c.store == EVERY_STORE)
        )
        source = published_source(db, campaign, store)
        yield CampaignState(campaign=campaign, source=source, paused=bool(paused))


def publish_catalogue(
    books: Books, items: Iterable[Item], stores: Sequence[str] = (), *, replace: bool = False
) -> int:
    """Sends only the pages that changed. Returns how many goods did.

    `replace` also removes the goods that were published before and are not given now.
    """
    told = {item.sku: {k: v for k, v in item._asdict().items() if v is not None} for item in items}
    changed = set()
    for scope in dict.fromkeys(stores or [EVERY_STORE]):
        query = select(catalogue.c.sku, catalogue.c.page, catalogue.c.item).where(
            catalogue.c.store == scope
        )
        known = {sku: (page, item) for sku, page, item in books.execute(query)}
        dropped = (
            [sku for sku in _published_skus(books, scope) if sku not in told] if replace else []
        )
        count, rows, pages = len(known), [], set()
        for sku in (*told, *dropped):
            page, old = known.get(sku, (count // PAGE_ITEMS, "{}"))
            count += sku not in known
            values = (json.loads(old) or {}) | told[sku] if sku in told else None
            if (item := json.dumps(values, ensure_ascii=False)) != old:
                rows.append({"store": scope, "sku": sku, "page": page, "item": item})
                pages.add(page)
                changed.add(sku)
        upsert(books.flush(), catalogue, rows)
        if scope == EVERY_STORE:
            _drop_own_values(books, dropped)
        targets = [] if scope == EVERY_STORE else [scope]
        _tell(books, targets, CataloguePage, [f"{scope}/{page}" for page in sorted(pages)])
    return len(changed)


def _published_skus(books: Books, store: str) -> list[str]:
    its = catalogue.c.store.in_((store, EVERY_STORE)), catalogue.c.item != _REMOVED
    return sorted(set(books.execute(select(catalogue.c.sku).where(*its)).scalars()))


def _drop_own_values(books: Books, skus: list[str]) -> None:
    """Goods that are removed for all go from the stores that had their own price for them too."""
    for some in in_chunks(skus):
        books.execute(
            delete(catalogue).where(catalogue.c.sku.in_(some), catalogue.c.item != _REMOVED)
        )


def compose_catalogue(db: Connection, store: str, keys: list[str]) -> Iterator[CataloguePage]:
    """What was published to this store alone lies over what was published to all."""
    common, own = catalogue.alias(), catalogue.alias()
    for key in keys:
        scope, number = key.split("/")
        rows = db.execute(
            select(catalogue.c.sku, common.c.item, own.c.item)
            .outerjoin(common, (common.c.store == EVERY_STORE) & (common.c.sku == catalogue.c.sku))
            .outerjoin(own, (own.c.store == store) & (own.c.sku == catalogue.c.sku))
            .where(catalogue.c.store == scope, catalogue.c.page == int(number))
        )
        page = CataloguePage(items=[])
        for sku, under, over in rows:
            if (over or under) == _REMOVED:
                page.removed.append(sku)
            else:
                page.items.append((json.loads(under or "{}") or {}) | json.loads(over or "{}"))
        yield page


def block_card(books: Books, card: str, blocked: bool) -> None:
    """Every store is told, so that the block holds where the line is down."""
    member = member_of(books, card)
    books.execute(update(members).where(members.c.id == member).values(blocked=blocked))
    upsert(books.flush(), tables.once_blocked, [{"card": card}])
    _tell(books, (), CardsBlocked, [member])


def send_all_published(books: Books, store: str) -> None:
    """For a store that has just joined, or may have forgotten."""
    for campaign in sorted(books.execute(select(publications.c.campaign).distinct()).scalars()):
        books.tell_of(store, CampaignState, campaign)
    for card in sorted(books.execute(select(tables.once_blocked)).scalars()):
        books.tell_of(store, CardsBlocked, card)
    mine = catalogue.c.store.in_((store, EVERY_STORE))
    for scope, page in sorted(
        books.execute(select(catalogue.c.store, catalogue.c.page).where(mine).distinct())
    ):
        books.tell_of(store, CataloguePage, f"{scope}/{page}")
