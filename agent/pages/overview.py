"""The first screen: is anything wrong?"""

from fastapi import Response

from agent.api.devices import read_devices
from agent.background import Background
from agent.pages.days import daily_chart, span_of, today
from agent.pages.roles import STAFF
from agent.reports import alerts
from agent.reports.cards import count_pending
from agent.reports.shift import totals_between
from agent.stockroom.levels import STATES, promo_levels
from agent.store import Store
from serving.web.site import Site
from serving.web.visit import Visit

SHOWN_ITEMS = 15


def add_overview(site: Site, store: Store, background: Background) -> None:
    @site.get("/")
    def overview(visit: Visit) -> Response:
        now, devices = store.clock(), read_devices(store, background)
        with store.database.read() as db:
            levels, link = promo_levels(store, db), alerts.read_link(db)
            found = [
                *alerts.store_alerts(store, db, levels),
                *alerts.link_alerts(link, store.line.is_up, now),
            ]
            for name, printer in devices["printers"].items():
                found += alerts.printer_alerts(name, printer["status"], printer["waiting"])
            for name, scanner in devices["scanners"].items():
                found += alerts.scanner_alerts(name, scanner.status, scanner.problem)
            response = visit.render(
                "overview.html",
                now=now,
                alerts=sorted(found, key=lambda alert: alert.tone != "bad"),
                today=totals_between(db, *span_of(store, today(store))),
                levels=levels[:SHOWN_ITEMS],
                states=STATES,
                chart=daily_chart(store, lambda *day: totals_between(db, *day).sales),
                devices=devices,
                printer_states=alerts.PRINTER_STATES,
                link=link,
                is_line_up=store.line.is_up,
                pending=count_pending(db),
                may_record=visit.may(STAFF),
            )
        # It is left open on a back-office screen.
        response.headers["Refresh"] = "60"
        return response
