"""A table as a download or as a file, in constant memory."""

import re
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from pathlib import Path

from anyio import CapacityLimiter, to_thread
from starlette.responses import Response, StreamingResponse

from promo.errors import InputError
from serving.web.cells import Cell
from serving.web.csv_export import csv_chunks
from serving.web.xlsx_export import XLSX_TYPE, xlsx_chunks

FORMATS = {"xlsx": (xlsx_chunks, XLSX_TYPE), "csv": (csv_chunks, "text/csv; charset=utf-8")}

Rows = Iterable[Sequence[Cell]]


def as_attachment(name: str) -> dict[str, str]:
    safe_name = re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    return {"Content-Disposition": f'attachment; filename="{safe_name}"'}


def download(
    name: str, kind: str, headings: Sequence[str], rows: Rows, threads: CapacityLimiter
) -> Response:
    """`rows` is read piece by piece, on any thread, for as long as the browser takes.

    So it should fetch in batches, and hold no transaction between them.
    """
    write, media_type = FORMATS[kind]

    async def stream(chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
        while (chunk := await to_thread.run_sync(next, chunks, None, limiter=threads)) is not None:
            yield chunk

    headers = as_attachment(f"{name}.{kind}")
    return StreamingResponse(stream(write(headings, rows)), 200, headers, media_type)


def format_of(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: end the name with .xlsx or .csv")
    return kind


def save_table(path: Path, headings: Sequence[str], rows: Rows) -> None:
    write, _ = FORMATS[format_of(path)]
    with path.open("wb") as file:
        file.writelines(write(headings, rows))
