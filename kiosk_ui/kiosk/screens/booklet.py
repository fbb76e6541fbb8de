"""Chips as a booklet that fills up, and what they buy."""

from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

from kiosk_ui.common.client import Json
from kiosk_ui.kiosk.colours import BAD, GOOD, INK, MUTED, WAITING, tint
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import empty_panel
from kiosk_ui.kiosk.widgets.art import BookletPage
from kiosk_ui.kiosk.widgets.boxes import STRETCH, Panel, column, row, text
from kiosk_ui.kiosk.widgets.icons import Icon
from promo.language import format_money

FEW_LEFT = 5
MAX_OFFERS_SHOWN = 40


def chips_held(page: Json, campaign: str) -> int:
    paper = page["paper_chips"].get(campaign)
    return int(max(0, page["chips"].get(campaign, 0) + (paper["held"] if paper else 0)))


def with_chips(campaigns: list[Json]) -> list[Json]:
    return [campaign for campaign in campaigns if campaign["chips"] or campaign["offers"]]


def chips_section(look: Look, page: Json, campaigns: list[Json]) -> QLayout:
    parts: list[QWidget | QLayout] = []
    for campaign in with_chips(campaigns):
        held = chips_held(page, campaign["id"])
        parts += _booklet(look, campaign, held), offer_list(look, campaign, held)
    if not parts:
        return column(look, empty_panel(look, "chip", look.say("card.no_chips")))
    return column(look, *parts, STRETCH, gap=10)


def _booklet(look: Look, campaign: Json, held: int) -> Panel:
    goals, chips = {offer["chips"] for offer in campaign["offers"]}, campaign["chips"]
    ahead = [goal - held for goal in goals if goal > held]
    progress = look.say("booklet.to_go", n=min(ahead)) if ahead else look.say("booklet.full")
    small_print = []
    if chips:
        small_print.append(look.say("booklet.per", money=format_money(chips["per"], look.language)))
        if chips["kept"] == "paper":
            small_print.append(look.say("booklet.paper"))
    title = text(look, look.pick(campaign["name"]), 22, bold=True)
    goal = text(look, progress, 19, look.colours.deep, bold=True) if goals else None
    places = BookletPage(look, held, goals, 7 if look.is_portrait else 10)
    if goal and not look.is_portrait:
        goal.setWordWrap(False)
        goal.setMinimumWidth(0)
    top = (column if look.is_portrait else row)(look, (title, 1), goal, gap=4)
    rules = text(look, " ".join(small_print), 16, MUTED)
    return Panel(look, column(look, top, places, rules, gap=8, margin=16))


def offer_list(look: Look, campaign: Json, held: int | None) -> QBoxLayout:
    """What is in stock comes first, the nearest goal at the top. With no card, `held` is None."""
    offers = sorted(campaign["offers"], key=lambda offer: (_is_sold_out(offer), offer["chips"]))
    tiles = [_offer(look, offer, held) for offer in offers[:MAX_OFFERS_SHOWN]]
    columns = 1 if look.is_portrait else 2
    tiles += [QWidget() for _ in range(-len(tiles) % columns)]
    lines = (tiles[start : start + columns] for start in range(0, len(tiles), columns))
    return column(look, *(row(look, *((one, 1) for one in line), gap=8) for line in lines), gap=8)


def _is_sold_out(offer: Json) -> bool:
    return offer["on_hand"] is not None and offer["on_hand"] <= 0


def _offer(look: Look, offer: Json, held: int | None) -> QWidget:
    is_enough = held is not None and held >= offer["chips"]
    colour = MUTED if _is_sold_out(offer) else GOOD if is_enough else look.colours.deep
    icon = Icon(look, "check" if is_enough else "chip", 42, colour, tint(colour))
    cost = text(look, look.say("common.chips", n=offer["chips"]), 16, colour, bold=True, wrap=False)
    name = text(look, look.pick(offer["name"]), 19, bold=True)
    words = column(look, name, row(look, cost, _stock(look, offer), STRETCH, gap=8), gap=1)
    prices = column(look, STRETCH, gap=0)
    for kopecks, size, ink in ((offer["price"], 21, INK), (offer["retail"], 16, MUTED)):
        if kopecks is not None:
            money = format_money(kopecks, look.language)
            price = text(look, money, size, ink, bold=ink is INK, wrap=False)
            font = price.font()
            font.setStrikeOut(ink is MUTED)
            price.setFont(font)
            prices.addLayout(row(look, STRETCH, price, gap=0))
    prices.addStretch(1)
    return Panel(look, row(look, icon, (words, 1), prices, gap=10, margin=10), radius=16)


def _stock(look: Look, offer: Json) -> QWidget | None:
    on_hand = offer["on_hand"]
    if on_hand is None:
        return None
    if on_hand > FEW_LEFT:
        return text(look, look.say("booklet.in_stock"), 16, MUTED, wrap=False)
    key, colour = ("booklet.few_left", WAITING) if on_hand > 0 else ("booklet.sold_out", BAD)
    return text(look, look.say(key, n=on_hand), 16, colour, wrap=False)
