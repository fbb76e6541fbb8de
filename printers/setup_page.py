"""The test page, from which an installer picks the code page, the width and the kind of QR."""

from printers.settings import PrinterSettings
from printers.slip import CodePage, CodePageSample, Gap, Pair, QrCode, Rule, Slip, Text

_KNOWN_SLOTS: dict[CodePage, tuple[int, ...]] = {
    "cp866": (7, 10, 11, 12, 17, 37, 59),
    "cp1251": (6, 12, 34, 46, 51, 73),
}


def setup_page(settings: PrinterSettings) -> Slip:
    """Its instructions are in ASCII, because Russian may be just what does not print yet."""
    samples = [CodePageSample(name, slot) for name, slots in _KNOWN_SLOTS.items() for slot in slots]
    if (chosen := CodePageSample(settings.code_page, settings.slot)) not in samples:
        samples.append(chosen)
    columns = settings.line_columns
    return Slip(
        (
            Text("Fishka test page", align="center", bold=True, large=True),
            Rule(),
            Text("1. Code page", bold=True),
            Text("Find a line in good Russian. Set code_page and code_page_slot from it."),
            Gap(),
            *samples,
            Gap(),
            Pair("Set now", f"{settings.code_page}, slot {settings.slot}", bold=True),
            Text("Купон № 7 — «Ёлка», 1\u00a0250,50\u00a0₽"),
            Rule(),
            Text("2. Width", bold=True),
            Text("The arrow must fill one line. If not, set paper_mm or columns."),
            Text(f"<{f' {columns} columns '.center(columns - 2, '=')}>"),
            Rule(),
            Text("3. QR codes", bold=True),
            Text('If the first is missing or does not scan, set qr\u00a0=\u00a0"image".'),
            QrCode("Fishka test: as set"),
            Text(f'qr = "{settings.qr}" (set now)', align="center"),
            QrCode("Fishka test: image", as_image=True),
            Text('qr = "image"', align="center"),
        )
    )
