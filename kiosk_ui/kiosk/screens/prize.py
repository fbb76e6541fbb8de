"""Choosing a prize, and having it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPaintEvent, QPen
from PySide6.QtWidgets import QButtonGroup, QWidget

from kiosk_ui.common.client import Json
from kiosk_ui.kiosk.colours import MUTED, WHITE, text_on
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import back_button, bar, good_news, prize_name, screen
from kiosk_ui.kiosk.widgets.boxes import STRETCH, centred, column, row, text
from kiosk_ui.kiosk.widgets.buttons import Action, Button, Tile
from kiosk_ui.kiosk.widgets.icons import Icon, draw_icon, inset, smooth_painter
from kiosk_ui.kiosk.widgets.scrolling import Scrolling

_ICONS = {"top_up": "phone", "code": "ticket"}


class _Option(Tile):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        px, deep = self.look.px, self.look.colours.deep
        mark = QRectF(self.width() - px(62), px(20), px(42), px(42))
        with smooth_painter(self) as painter:
            painter.setPen(QPen(deep if self.isChecked() else MUTED, px(2.5)))
            painter.setBrush(deep if self.isChecked() else WHITE)
            painter.drawEllipse(mark)
            draw_icon(painter, "check", inset(mark, 0.16), WHITE)


def choice_screen(look: Look, prize: Json, take: Callable[[str], object], back: Action) -> QWidget:
    """A choice is final, so it takes two touches."""
    picked: list[str] = []
    confirm = Button(
        look, "take", look.say("prize.take"), lambda: take(picked[-1]), "main", "check"
    )
    confirm.setEnabled(False)

    def pick(option: str) -> None:
        picked[:] = [option]
        confirm.setEnabled(True)

    tiles = [_option(look, option, partial(pick, option["id"])) for option in prize["options"]]
    across = 1 if look.is_portrait else 3
    lines = [tiles[start : start + across] for start in range(0, len(tiles), across)]
    grid = column(look, *((row(look, *((tile, 1) for tile in line)), 1) for line in lines))
    title = text(look, look.say("prize.title"), 32, bold=True)
    words = text(look, look.say("prize.final"), 20, MUTED)
    buttons = bar(look, back_button(look, back), confirm)
    widget = screen(
        look, "choice", column(look, title, words, gap=2), (Scrolling(look, grid), 1), buttons
    )
    group = QButtonGroup(widget)
    for tile in tiles:
        group.addButton(tile)
    return widget


def _option(look: Look, option: Json, action: Action) -> Tile:
    accent = look.colours.accent
    icon = Icon(look, _ICONS.get(option["kind"], "gift"), 112, text_on(accent), accent)
    name = text(look, prize_name(look, option), 26, bold=True, centred=True)
    layout = column(look, STRETCH, centred(look, icon), name, STRETCH, gap=18, margin=24)
    tile = _Option(look, f"option-{option['id']}", layout, action)
    tile.setCheckable(True)
    return tile


def won_screen(
    look: Look, prize: Json, open_card: Action, print_prize: Action | None, choose: Action | None
) -> QWidget:
    card = Button(look, "my-card", look.say("common.my_card"), open_card, "plain", "card")
    printing = more = None
    if choose:
        more = Button(look, "choose", look.say("prize.next"), choose, "accent", "gift")
    is_won = prize["state"] == "won"
    if print_prize and is_won:
        words = look.say("card.print" if more else "result.print")
        printing = Button(look, "print", words, print_prize, "plain" if more else "main", "printer")
    lines = (prize_name(look, prize), 27), (look.pick(prize["message"]), 20)
    news = good_news(look, "gift", look.say("prize.yours" if is_won else "prize.asked"), *lines)
    return screen(look, "won", (news, 1), bar(look, card, printing, more))
