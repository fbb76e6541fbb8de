"""`fishka decode`: prints the codes in photos."""

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from fishka.commands.options import AsJson
from promo.errors import InputError

_MIN_FILES_FOR_PROGRESS = 4
_PROGRESS_LINES = 10


def decode(
    images: Annotated[list[str], typer.Argument(help="JPEG, PNG, GIF, BMP or WebP files.")],
    as_json: AsJson = False,
) -> None:
    """Read the QR, Data Matrix, EAN and Code 128 codes in photos."""
    read = _reader()
    results = [read(name) for name in _with_progress(images)]
    if as_json:
        print(json.dumps(results, indent=2))  # all in ASCII, so no code steers the terminal
    else:
        for line in _lines(results):
            print(_printable(line))
    problems = [f"{result['file']}: {result['error']}" for result in results if "error" in result]
    if problems:
        raise InputError("\n".join(map(_printable, problems)))


def _reader() -> Callable[[str], dict[str, Any]]:
    try:
        from drivers.imaging import decode_image, load_image
    except ImportError as error:
        raise InputError(
            f'decoding photos needs the kiosk extra: pip install "fishka[kiosk]" ({error})'
        ) from None

    def read(name: str) -> dict[str, Any]:
        try:
            codes = decode_image(load_image(Path(name)))
        except InputError as error:
            return {"file": name, "codes": [], "error": error.message}
        return {"file": name, "codes": [{"format": c.format, "text": c.text} for c in codes]}

    return read


def _with_progress(names: list[str]) -> Iterator[str]:
    """On standard error: a bar on a terminal, a few lines in a log."""
    if len(names) < _MIN_FILES_FOR_PROGRESS:
        yield from names
    elif sys.stderr.isatty():
        with typer.progressbar(names, label="Decoding", show_pos=True, file=sys.stderr) as bar:
            yield from bar
    else:
        every = max(_PROGRESS_LINES, len(names) // _PROGRESS_LINES)
        for done, name in enumerate(names, 1):
            yield name
            if done % every == 0:
                print(f"Decoded {done} of {len(names)}", file=sys.stderr)


def _lines(results: list[dict[str, Any]]) -> Iterator[str]:
    for result in results:
        for code in result["codes"]:
            yield f"{result['file']}: {code['format']} {code['text']}"
        if not result["codes"] and "error" not in result:
            yield f"{result['file']}: no code found"


def _printable(line: str) -> str:
    """A code's text is a stranger's: it must not steer the terminal or break its encoding."""
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)
