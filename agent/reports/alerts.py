"""The answer to "is anything wrong?": each trouble in a sentence, with what to do about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Literal, NamedTuple

from agent.change import unsent_events
from agent.link.state import Standing, read_state
from agent.pausing import CampaignState
from agent.stockroom.levels import TROUBLES, Level
from agent.store import Store
from printers.status import PrinterStatus
from serving.web.words import Words

NAMED_ITEMS = 4
LONG_SILENCE_S = 3600

PRINTER_STATES = {
    PrinterStatus.READY: Words("готов", "ready"),
    PrinterStatus.PAPER_LOW: Words("мало бумаги", "paper low"),
    PrinterStatus.PAPER_OUT: Words("нет бумаги", "out of paper"),
    PrinterStatus.COVER_OPEN: Words("открыта крышка", "cover open"),
    PrinterStatus.OFFLINE: Words("не отвечает", "offline"),
    PrinterStatus.UNKNOWN: Words("не сообщает состояние", "status unknown"),
}
_STOCK_LEADS = {
    "out": Words("Нет в наличии", "Run out"),
    "low": Words("Осталось мало", "Running low"),
    "short": Words("Не хватит до конца акции", "Will not last the campaign"),
}


class Alert(NamedTuple):
    tone: Literal["bad", "warn"]
    text: Words
    page: str = ""
    detail: str = ""


@dataclass(frozen=True, slots=True)
class LinkReport:
    standing: Standing
    unsent: int
    oldest_at: int | None  # of the events that wait


def read_link(db: Connection) -> LinkReport:
    state = read_state(db)
    query = "SELECT at FROM events WHERE number > ? ORDER BY number LIMIT 1"
    oldest = db.execute(query, (state.sent_through,)).fetchone()
    return LinkReport(state.standing, unsent_events(db), oldest[0] if oldest else None)


def stock_alerts(store: Store, levels: list[Level]) -> Iterator[Alert]:
    """A paused campaign hands nothing out, and one that has yet to start can still be supplied."""
    now, paused = store.clock(), store.campaigns.rules.paused
    live = [level for level in levels if level.promo and level.promo.campaign.id not in paused]
    for state in TROUBLES:
        if hit := [level for level in live if level.state == state]:
            more = f" (+{len(hit) - NAMED_ITEMS})" if len(hit) > NAMED_ITEMS else ""
            ru, en = (", ".join(level.name[n] for level in hit[:NAMED_ITEMS]) for n in (0, 1))
            lead = _STOCK_LEADS[state]
            is_now = any(level.promo and level.promo.window.holds(now) for level in hit)
            text = Words(f"{lead.ru}: {ru}{more}.", f"{lead.en}: {en}{more}.")
            yield Alert("bad" if state == "out" and is_now else "warn", text, "/stock")


def campaign_alerts(store: Store, states: list[CampaignState]) -> Iterator[Alert]:
    for problem in store.campaigns.problems[:NAMED_ITEMS]:
        text = Words(
            "В файле акции ошибка: изменения не применены.",
            "A campaign's file has a mistake, so its changes are not applied.",
        )
        yield Alert("bad", text, detail=problem)
    paused = [one for one in states if one.state == "paused" and store.clock() < one.window.end]
    for one in paused[:NAMED_ITEMS]:
        name = one.campaign.name
        text = Words(f"Акция «{name.say('ru')}» приостановлена.", f"“{name.say('en')}” is paused.")
        yield Alert("warn", text, "/campaigns")


def printer_alerts(name: str, status: PrinterStatus, waiting: int) -> Iterator[Alert]:
    if status.stops_printing or status is PrinterStatus.PAPER_LOW:
        ru, en = PRINTER_STATES[status]
        if waiting:
            ru, en = f"{ru}. Ждут печати: {waiting}", f"{en}. Slips waiting: {waiting}"
        text = Words(f"Принтер {name}: {ru}.", f"Printer {name}: {en}.")
        yield Alert("bad" if status.stops_printing else "warn", text)


def scanner_alerts(name: str, status: str, problem: str | None) -> Iterator[Alert]:
    if status == "offline":
        text = Words(
            f"Сканер {name} не отвечает: проверьте кабель.",
            f"Scanner {name} is offline: check its cable.",
        )
        yield Alert("bad", text, detail=problem or "")


def link_alerts(link: LinkReport, is_up: bool, now: int) -> Iterator[Alert]:
    if link.standing == "superseded":
        text = Words(
            "Бонусы не списываются: у офиса другая копия этого магазина. Позвоните в офис.",
            "Head office works with another copy of this store. No bonuses are spent; call them.",
        )
        yield Alert("bad", text)
    elif link.standing == "catching_up":
        text = Words(
            "Магазин сверяется с офисом. До конца сверки нет списаний бонусов и возвратов.",
            "The store is catching up from head office. Until then it spends and refunds nothing.",
        )
        yield Alert("bad", text)
    elif link.standing == "joined" and not is_up:
        text = Words(
            "Нет связи с офисом. Кассы работают; данные уйдут, когда связь вернётся.",
            "Head office is out of reach. The tills work; all is sent when the line is back.",
        )
        is_long = link.oldest_at is not None and now - link.oldest_at > LONG_SILENCE_S
        yield Alert("bad" if is_long else "warn", text)
