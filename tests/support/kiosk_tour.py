"""Walks through every screen of the kiosk, on the demo's store."""

import io
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from rich.console import Console

from agent.tokens import Role
from fishka.demo.day import play_day, read_day
from fishka.demo.samples import make_samples
from fishka.demo.shop import TIMEZONE, campaigns_beginning, open_shop
from kiosk_ui.kiosk.screens.prompts import offline_screen
from printers.simulator import SimulatedPrinter
from tests.support.kiosks import open_kiosk, wait_for


@contextmanager
def demo_store(folder):
    """Gives the shop, its samples and its printer."""
    day, now = read_day(), datetime.now(ZoneInfo(TIMEZONE))
    campaigns = campaigns_beginning(now.date() - timedelta(days=day["began_days_ago"]))
    with SimulatedPrinter() as printer, open_shop(folder, printer.url, campaigns) as shop:
        play_day(shop, day, now, Console(file=io.StringIO()))
        yield shop, make_samples(shop, day["card"], now), printer


def tour(folder, size, language):
    """Yields a name and the window at each stop."""
    with demo_store(folder) as (shop, samples, printer):
        customer = open_kiosk(shop.url, shop.secrets[Role.KIOSK], size, language=language)
        try:
            wait_for(lambda: customer.kiosk.desk.campaigns)
            for name in _stops(customer, [sample.text for sample in samples], printer):
                yield name, customer.window
        finally:
            customer.leave()


def _stops(customer, samples, printer):
    rich_card, chips_card, new_card, cheese, tea, bread, outside = samples
    touch, scan, sees = customer.touch, customer.scan, customer.sees
    yield "idle"
    touch("campaign-lenta-polaris")
    yield "campaign-offers"
    touch("back", "campaign-galbani-season")
    yield "campaign"
    touch("add")
    yield "receipt-prompt"
    touch("type")
    customer.type("2010201230759,6")
    touch("next")
    customer.type("99990789")
    yield "receipt-form"
    touch("done")
    scan("https://example.org/", "other-scan")
    yield "other-scan"
    scan(chips_card, "card")
    yield "booklet"
    touch("tab-receipts")
    yield "no-receipts"
    touch("done")
    scan(cheese, "card-prompt")
    yield "card-prompt"
    scan(rich_card, "result")
    yield "accepted"
    touch("choose", "option-top-up")
    yield "choice"
    touch("take")
    sees("won")
    yield "won"
    for name, qr in (("points", tea), ("rejected", bread), ("pending", outside)):
        scan(qr, "result")
        yield name
    touch("my-card")
    sees("card")
    for section in ("prizes", "bonuses", "receipts"):
        touch(f"tab-{section}")
        yield section
    scan(new_card, "card")
    yield "new-card"
    touch("sign-up")
    customer.type("мария" if customer.window.look.language == "ru" else "maria")
    yield "name"
    touch("next")
    customer.type("89001")
    touch("next")
    yield "phone"
    customer.type("234567")
    touch("next")
    printer.paper_out = True
    wait_for(lambda: not customer.kiosk.desk.slips.can_print)
    yield "email"
    touch("next", "adult")
    yield "consents"
    customer.window.staff_asked.emit()
    customer.type("1357")
    yield "staff"
    customer.kiosk.desk.show_trouble("unreachable", customer.kiosk.finish, customer.kiosk.finish)
    yield "trouble"
    customer.kiosk.desk.show(partial(offline_screen, secret_refused=False))
    yield "offline"
