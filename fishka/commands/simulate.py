"""fishka simulate"""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from fishka.commands.hq_options import Stores
from fishka.commands.options import AsJson

Day = Annotated[str | None, typer.Option(metavar="DAY", help="The last day of sales to take.")]


def simulate(
    draft: Annotated[Path, typer.Argument(metavar="CAMPAIGN", help="A file, or an example's id.")],
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="SOURCE...", help="Stores' or head office's folders, or Frontol exports."
        ),
    ],
    store: Stores = None,
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="DAY", help="The past day that plays its first day."),
    ] = None,
    through: Day = None,
    uptake: Annotated[
        int, typer.Option(min=0, max=100, help="The percent of members who use what they earn.")
    ] = 100,
    catalogue: Annotated[
        Path | None, typer.Option(help="For an export: a catalogue's file, or a store's folder.")
    ] = None,
    timezone: Annotated[str, typer.Option(help="Of an export's clock.")] = "Europe/Moscow",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the stores' table: .xlsx or .csv.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Replay past sales under a draft campaign, and report its cost. Changes nothing."""
    from fishka.commands.simulate_report import report, save_report
    from fishka.commands.simulate_sources import read_draft, read_sources, showing_progress
    from promo.replay.replay import replay
    from serving.web.exports import format_of
    from serving.web.forms import parse_wall_time

    first, last = (parse_wall_time(day).date() if day else None for day in (start, through))
    if out:
        format_of(out)
    edition = read_draft(draft)
    with ExitStack() as opened:
        histories, warnings = read_sources(opened, sources, store or [], catalogue, timezone)
        with showing_progress(histories) as watched:
            outcome = replay(edition, watched, first, last, uptake)
    if out:
        save_report(out, edition.campaign, outcome)
    report(edition.campaign, outcome, uptake, warnings, as_json)
