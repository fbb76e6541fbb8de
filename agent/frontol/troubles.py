"""What the manager is told of exports that went wrong, and of refunds that took nothing back."""

import json
from collections.abc import Iterator
from datetime import datetime
from sqlite3 import Connection

from agent.reports.alerts import NAMED_ITEMS, Alert
from agent.store import Store
from promo.language import format_money
from serving.web.words import Words

REFUNDS_SHOWN_S = 7 * 24 * 3600

_UNMATCHED = """
    SELECT at, till, number, total FROM frontol_documents d
    WHERE is_refund AND at > ? AND NOT EXISTS (SELECT 1 FROM refunds WHERE id = d.id)
    ORDER BY at DESC
"""


def note_troubles(store: Store, troubles: list[str]) -> None:
    with store.database.read() as db:
        if _read_troubles(db) == troubles:
            return
    with store.database.write() as db:
        db.execute("REPLACE INTO meta VALUES ('frontol_troubles', ?)", (json.dumps(troubles),))


def _read_troubles(db: Connection) -> list[str]:
    row = db.execute("SELECT value FROM meta WHERE key = 'frontol_troubles'").fetchone()
    return json.loads(row[0]) if row else []


def frontol_alerts(store: Store, db: Connection) -> Iterator[Alert]:
    for trouble in _read_troubles(db)[:NAMED_ITEMS]:
        text = Words(
            "Выгрузка Frontol прочитана не полностью: киоск может не узнать часть чеков.",
            "A Frontol export was not read in full, so the kiosk may not know some receipts.",
        )
        yield Alert("warn", text, detail=trouble)
    if refunds := db.execute(_UNMATCHED, (store.clock() - REFUNDS_SHOWN_S,)).fetchall():
        ru, en = [], []
        for at, till, number, total in refunds[:NAMED_ITEMS]:
            when, number = f"{datetime.fromtimestamp(at, store.zone):%d.%m %H:%M}", number or "?"
            ru.append(f"{when}, касса {till}, № {number}, {format_money(abs(total), 'ru')}")
            en.append(f"{when}, till {till}, no. {number}, {format_money(abs(total), 'en')}")
        more = f" (+{len(refunds) - NAMED_ITEMS})" if len(refunds) > NAMED_ITEMS else ""
        text = Words(
            f"Возвраты без найденной продажи, бонусы по ним не изменены: {'; '.join(ru)}{more}.",
            f"Refunds whose sale was not found, so no bonuses changed: {'; '.join(en)}{more}.",
        )
        yield Alert("warn", text)
