"""Screens that ask for a scan, or say why something did not work."""

from PySide6.QtWidgets import QWidget

from kiosk_ui.common.client import UNREACHABLE, Json
from kiosk_ui.kiosk.camera import Camera, Preview
from kiosk_ui.kiosk.colours import GOOD, WAITING, mix
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import back_button, message_screen, prompt_screen, receipt_line
from kiosk_ui.kiosk.widgets.art import ScanArt
from kiosk_ui.kiosk.widgets.boxes import note
from kiosk_ui.kiosk.widgets.buttons import Action, Button

_PASSING = (UNREACHABLE, "rate_limited", "other")
_LASTING = ("phone_taken", "signed_up", "ran_out", "already_chosen")


def _art(look: Look, card: bool) -> ScanArt:
    halo = mix(look.colours.page, look.colours.deep, 0.14)
    return ScanArt(look, halo, card=card, receipt=not card)


def card_prompt(look: Look, receipt: Json | None, back: Action) -> QWidget:
    """For a receipt that has been read or, with none, for signing up."""
    done = note(look, "check", receipt_line(look, receipt), GOOD) if receipt else None
    key = "scan.card" if receipt else "scan.join"
    return prompt_screen(look, "card-prompt", _art(look, True), key, done, back_button(look, back))


def receipt_prompt(look: Look, camera: Camera | None, type_in: Action, back: Action) -> QWidget:
    picture = Preview(look, camera) if camera else _art(look, False)
    typing = Button(look, "type", look.say("scan.type"), type_in, "main", "keys")
    buttons = back_button(look, back), typing
    return prompt_screen(look, "receipt-prompt", picture, "scan.receipt", None, *buttons)


def other_scan_screen(look: Look, scan: Json, back: Action) -> QWidget:
    kind = scan["kind"] if scan["kind"] in ("unusable", "voucher") else "goods"
    words = look.pick(scan["message"]) if kind == "unusable" else look.say(f"scan.{kind}")
    icon, title = "ticket" if kind == "voucher" else "alert", look.say(f"scan.{kind}_title")
    colour = look.colours.deep
    return message_screen(look, "other-scan", icon, colour, title, words, back_button(look, back))


def trouble_screen(look: Look, code: str, back: Action, again: Action | None) -> QWidget:
    code = code if code in _PASSING + _LASTING else "other"
    title, words = look.say(f"trouble.{code}_title"), look.say(f"trouble.{code}")
    retry = None
    if again and code in _PASSING:
        retry = Button(look, "again", look.say("common.again"), again, "main")
    buttons = back_button(look, back), retry
    return message_screen(look, "trouble", "alert", WAITING, title, words, *buttons)


def offline_screen(look: Look, secret_refused: bool) -> QWidget:
    words = look.say("offline.secret" if secret_refused else "offline.text")
    return message_screen(look, "offline", "pause", WAITING, look.say("offline.title"), words)
