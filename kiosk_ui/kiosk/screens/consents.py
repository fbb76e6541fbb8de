"""Age and consents, each on its own and none ticked beforehand."""

from functools import partial

from PySide6.QtWidgets import QWidget

from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.screens.frame import back_button, bar, screen
from kiosk_ui.kiosk.widgets.boxes import STRETCH, Panel, column, text
from kiosk_ui.kiosk.widgets.buttons import Action, Button, Tick
from kiosk_ui.kiosk.widgets.scrolling import Scrolling

_REQUIRED = {"adult", "data"}


def consents_screen(
    look: Look, given: set[str], join: Action, read_terms: Action | None, back: Action
) -> QWidget:
    """Keeps `given` up to date."""
    submit = Button(look, "join", look.say("consent.join"), join, "main", "check")
    submit.setEnabled(given >= _REQUIRED)

    def toggle(subject: str) -> None:
        given.symmetric_difference_update({subject})
        submit.setEnabled(given >= _REQUIRED)

    ticks = []
    for subject in ("adult", "data", "advertising"):
        title, words = look.say(f"consent.{subject}"), look.say(f"consent.{subject}_text")
        tick = Tick(look, subject, title, words, partial(toggle, subject))
        tick.setChecked(subject in given)
        tick.setMinimumHeight(look.px(150 if look.is_portrait else 108))
        ticks.append(tick)
    terms = Button(look, "terms", look.say("consent.terms"), read_terms) if read_terms else None
    heading = text(look, look.say("consent.title"), 28, bold=True)
    buttons = bar(look, back_button(look, back), terms, submit)
    return screen(look, "consents", heading, column(look, *ticks, gap=8), STRETCH, buttons)


def terms_screen(look: Look, terms: str, back: Action) -> QWidget:
    paragraphs = [text(look, line, 19) for line in terms.splitlines() if line.strip()]
    sheet = Panel(look, column(look, *paragraphs, STRETCH, margin=24))
    heading = text(look, look.say("consent.terms_title"), 28, bold=True)
    content = Scrolling(look, column(look, sheet))
    return screen(look, "terms", heading, (content, 1), bar(look, back_button(look, back)))
