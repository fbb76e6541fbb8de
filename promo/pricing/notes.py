"""Notes to the cashier: a stable code, and a sentence to say aloud."""

from dataclasses import dataclass
from datetime import date

from promo.language import Language, format_day, format_money, format_number, plural
from promo.pricing.sentences import SENTENCES, NoteKind

_MONEY_KEYS = frozenset({"money", "price"})


@dataclass(slots=True)
class Note:
    code: str
    kind: NoteKind
    campaign: str | None
    line: int | None  # counted from 1
    text: str


class _Count(int):
    """`{n:фишка|фишки|фишек}` and `{n:chip|chips}` put the right form after the number."""

    def __format__(self, spec: str) -> str:
        number, forms = int(self), spec.split("|")
        if len(forms) == 3:
            return f"{format_number(number)} {plural(number, *forms)}"
        if len(forms) == 2:
            return f"{format_number(number)} {forms[number != 1]}"
        return format_number(number)


def make_note(
    code: str,
    language: Language,
    campaign: str | None = None,
    line: int | None = None,
    **values: int | str | date,
) -> Note:
    sentence = SENTENCES[code]
    for key, value in values.items():
        if isinstance(value, str):
            continue
        if isinstance(value, date):
            values[key] = format_day(value, language)
        else:
            values[key] = format_money(value, language) if key in _MONEY_KEYS else _Count(value)
    template = sentence.ru if language == "ru" else sentence.en
    return Note(code, sentence.kind, campaign, line, template.format_map(values))
