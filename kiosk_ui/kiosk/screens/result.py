"""The answer to a receipt."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from kiosk_ui.common.client import Json
from kiosk_ui.kiosk.colours import MUTED, WAITING, tint
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import (
    bar,
    emblem,
    good_news,
    heading,
    prize_name,
    receipt_line,
    screen,
)
from kiosk_ui.kiosk.screens.holdings import STATUS_LOOKS, OnPrize
from kiosk_ui.kiosk.widgets.boxes import STRETCH, Panel, along, column, row, text
from kiosk_ui.kiosk.widgets.buttons import Action, Button
from kiosk_ui.kiosk.widgets.icons import Icon
from kiosk_ui.kiosk.widgets.scrolling import Scrolling


@dataclass(frozen=True)
class ResultActions:
    open_card: Action
    sign_up: Action
    choose: OnPrize
    print_voucher: Action | None
    correct: Action | None


def _choices_in(answer: Json) -> list[Json]:
    prizes = (prize for one in answer["registrations"] for prize in one["prizes"])
    return [prize for prize in prizes if prize["options"]]


def result_screen(look: Look, answer: Json, actions: ResultActions) -> QWidget:
    registrations = answer["registrations"]
    receipt = receipt_line(look, registrations[0]["receipt"]) if registrations else ""
    if answer["status"] == "accepted":
        news = good_news(look, "check", look.say("result.accepted"), (receipt, 19))
        panels = [(_rewards(look, one, len(registrations) == 1), 1) for one in registrations]
        rewards = Scrolling(look, column(look, *panels, gap=8))
        body = along(look, (news, 2), (rewards, 3))
    else:
        body = along(look, _explanation(look, answer, receipt))
    return screen(look, "result", (body, 1), _buttons(look, answer, actions))


def _explanation(look: Look, answer: Json, receipt: str) -> Panel:
    milder = {"duplicate": ("receipt", WAITING), "not_signed_up": ("person", look.colours.deep)}
    key = answer["reason"] if answer["reason"] in milder else answer["status"]
    words = heading(look, look.say(f"result.{key}"), look.pick(answer["message"]))
    picture = emblem(look, *(STATUS_LOOKS | milder)[key])
    small_print = text(look, receipt, 19, MUTED, centred=True)
    return Panel(look, column(look, STRETCH, picture, 4, words, small_print, STRETCH, margin=20))


def _rewards(look: Look, registration: Json, is_alone: bool) -> Panel:
    """Several campaigns are set smaller, so that two stay in sight together."""
    deep = look.colours.deep
    disc, size, gap = (64, 30, 16) if is_alone else (38, 22, 6)
    lines = [
        (icon, "+" + look.say(f"common.{key}", n=registration[key]))
        for key, icon in (("draw_entries", "ticket"), ("points", "star"))
        if registration[key]
    ]
    prizes = Counter(prize_name(look, prize) for prize in registration["prizes"])
    lines += [("gift", f"{name} × {n}" if n > 1 else name) for name, n in prizes.items()]
    rows = [
        row(look, Icon(look, icon, disc, deep, tint(deep)), (text(look, words, size, bold=True), 1))
        for icon, words in lines
    ]
    title = text(look, look.pick(registration["campaign_name"]), size - 4, deep, bold=True)
    told = [prize["message"] for prize in registration["prizes"] if prize["state"] == "won"]
    message = told[0] if told and is_alone else None if rows else registration["message"]
    small_print = text(look, look.pick(message), 18, MUTED) if message else None
    parts = STRETCH, title, *rows, small_print, STRETCH
    return Panel(look, column(look, *parts, gap=gap, margin=28 if is_alone else 16))


def _buttons(look: Look, answer: Json, actions: ResultActions) -> QLayout | None:
    choices, chief, printing = _choices_in(answer), None, None
    if choices:
        choose = partial(actions.choose, choices[0])
        chief = Button(look, "choose", look.say("prize.choose"), choose, "accent", "gift")
    elif answer["reason"] == "not_signed_up":
        words = look.say("common.sign_up")
        chief = Button(look, "sign-up", words, actions.sign_up, "accent", "person")
    elif actions.correct:
        chief = Button(look, "correct", look.say("result.correct"), actions.correct, "main", "keys")
    if actions.print_voucher and answer["status"] != "rejected":
        words = look.say("card.print" if chief else "result.print")
        printing = Button(
            look, "print", words, actions.print_voucher, "plain" if chief else "main", "printer"
        )
    card = Button(look, "my-card", look.say("common.my_card"), actions.open_card, "plain", "card")
    return bar(look, card, printing, chief)
