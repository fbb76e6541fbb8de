"""The answer to a receipt."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from kiosk_ui.common.client import Json
from kiosk_ui.kiosk.colours import MUTED, WAITING, text_on
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import bar, emblem, heading, prize_name, receipt_line, screen
from kiosk_ui.kiosk.screens.holdings import STATUS_LOOKS, OnPrize, earnings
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


def choices_in(answer: Json) -> list[Json]:
    prizes = (prize for one in answer["registrations"] for prize in one["prizes"])
    return [prize for prize in prizes if prize["state"] == "to_choose"]


def result_screen(look: Look, answer: Json, actions: ResultActions) -> QWidget:
    status, reason, registrations = answer["status"], answer["reason"], answer["registrations"]
    icon, colour = STATUS_LOOKS[status]
    key = reason if reason in ("duplicate", "not_signed_up") else status
    if key != status:
        icon, colour = ("receipt", WAITING) if key == "duplicate" else ("person", look.colours.deep)
    is_accepted = status == "accepted"
    receipt = receipt_line(look, registrations[0]["receipt"]) if registrations else ""
    words = "" if is_accepted else look.pick(answer["message"])
    verdict = column(
        look,
        STRETCH,
        emblem(look, icon, colour, 104),
        4,
        heading(look, look.say(f"result.{key}"), words, 2000 if is_accepted else 760),
        text(look, receipt, 19, MUTED, centred=True),
        STRETCH,
        margin=20,
    )
    body = along(look, (Panel(look, verdict), 4))
    if is_accepted:
        rewards = column(look, *((_rewards(look, one), 1) for one in registrations), gap=8)
        body.addWidget(Scrolling(look, rewards), 5)
    return screen(look, "result", (body, 1), _buttons(look, answer, actions))


def _rewards(look: Look, registration: Json) -> Panel:
    accent = look.colours.accent
    lines = [
        ("ticket" if registration["entries"] and not number else "star", f"+{words}")
        for number, words in enumerate(earnings(look, registration))
    ]
    prizes = [prize_name(look, prize) for prize in registration["prizes"]]
    for name in dict.fromkeys(prizes):
        lines.append(
            ("gift", name + (f" × {prizes.count(name)}" if prizes.count(name) > 1 else ""))
        )
    rows = [
        row(
            look,
            Icon(look, icon, 56, text_on(accent), accent),
            (text(look, words, 27, bold=True), 1),
            gap=16,
        )
        for icon, words in lines
    ]
    title = text(look, look.pick(registration["campaign_name"]), 22, look.colours.deep, bold=True)
    told = [prize["message"] for prize in registration["prizes"] if prize["state"] == "won"]
    message = told[0] if told else None if rows else registration["message"]
    small_print = text(look, look.pick(message), 18, MUTED) if message else None
    return Panel(look, column(look, STRETCH, title, *rows, small_print, STRETCH, gap=14, margin=24))


def _buttons(look: Look, answer: Json, actions: ResultActions) -> QLayout | None:
    choices, chief, printing = choices_in(answer), None, None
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
