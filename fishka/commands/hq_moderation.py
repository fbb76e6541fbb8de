"""fishka hq moderate"""

from dataclasses import asdict
from getpass import getuser
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fishka.commands.hq_draws import office_at
from fishka.commands.hq_options import Card, open_office, read_card
from fishka.commands.import_receipts import print_settled, read_receipt_files
from fishka.commands.options import AsJson, ClockStart, Folder, print_json
from promo.errors import InputError

if TYPE_CHECKING:
    from headoffice.moderation.queue import SeenLine

moderate_app = typer.Typer(help="Settle pending receipts, and see flags.", no_args_is_help=True)

Key = Annotated[str, typer.Argument(metavar="KEY", help="As `pending` lists it.")]
Moderator = Annotated[str | None, typer.Option("--by", help="By default, this system's user.")]


@moderate_app.command()
def pending(
    folder: Folder,
    campaign: Annotated[str | None, typer.Option(help="Only this campaign's.")] = None,
    most: Annotated[int, typer.Option(min=1, max=1_000_000)] = 100,
    as_json: AsJson = False,
) -> None:
    """List the receipts that wait for their contents, the oldest first."""
    with open_office(folder) as office, office.database.read() as db:
        from headoffice.moderation.queue import count_pending, list_pending

        found, counts = list_pending(db, campaign, most=most), count_pending(db)
    total = counts.get(campaign, 0) if campaign else sum(counts.values())
    if as_json:
        print_json({"total": total, "pending": [asdict(one) for one in found]})
        return
    for one in found:
        print(one.key, one.campaign, one.member, one.fiscal, *[f"({one.note})"] * bool(one.note))
    print(f"pending: {total}")


@moderate_app.command("import")
def import_json(
    folder: Folder,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Receipt JSON.")],
    clock: ClockStart = None,
    as_json: AsJson = False,
) -> None:
    """Take in receipts' contents from the tax service's JSON, and settle what waited for them."""
    receipts = read_receipt_files(files)
    with office_at(folder, clock) as office:
        from headoffice.moderation.queue import import_receipts

        print_settled(import_receipts(office, receipts), as_json)


@moderate_app.command()
def check(folder: Folder, clock: ClockStart = None, as_json: AsJson = False) -> None:
    """Ask the tax service about the receipts that are due. A running server does so by itself."""
    with office_at(folder, clock) as office:
        from headoffice.moderation.checking import check_due, tax_service_of

        verdicts = check_due(office, tax_service_of(office))
    if as_json:
        print_json(verdicts)
    else:
        print(", ".join(f"{name}: {count}" for name, count in verdicts.items()) or "None is due.")


def _read_line(text: str) -> "SeenLine":
    from headoffice.moderation.queue import SeenLine
    from promo.money import parse_scaled

    try:
        name, units, roubles = (part.strip() for part in text.rsplit(";", 2))
        return SeenLine(name, parse_scaled(units, 0), parse_scaled(roubles, 2))
    except ValueError:
        raise InputError(
            '--line: write the name, units and sum as "Сыр 125 г; 2; 399,80"'
        ) from None


@moderate_app.command()
def accept(
    folder: Folder,
    key: Key,
    line: Annotated[
        list[str], typer.Option(metavar="NAME;UNITS;SUM", help="Promo goods; may be repeated.")
    ],
    inn: Annotated[str | None, typer.Option(help="The seller's.")] = None,
    address: Annotated[str | None, typer.Option(help="The shop's.")] = None,
    moderator: Moderator = None,
    clock: ClockStart = None,
) -> None:
    """Vouch for a receipt that you have seen. The campaign's rules say what its lines earn."""
    with office_at(folder, clock) as office:
        from headoffice.moderation.queue import accept_receipt

        lines, by = list(map(_read_line, line)), moderator or getuser()
        row = office.write(lambda books: accept_receipt(books, key, by, lines, inn, address))
    print(f"The receipt is {row.status}: {row.cause or f'entries {row.entries}'}.")


@moderate_app.command()
def reject(
    folder: Folder,
    key: Key,
    cause: Annotated[str, typer.Option(help="What the member is told.")] = "not_confirmed",
    note: Annotated[str, typer.Option(help="For the record.")] = "",
    moderator: Moderator = None,
) -> None:
    """Reject a pending receipt."""
    with open_office(folder) as office:
        from headoffice.moderation.queue import reject_receipt

        office.write(lambda books: reject_receipt(books, key, moderator or getuser(), cause, note))
    print("The receipt is rejected.")


@moderate_app.command()
def flags(
    folder: Folder,
    days: Annotated[int, typer.Option(min=1, max=3660, help="Of rejections and sales.")] = 7,
    clock: ClockStart = None,
    as_json: AsJson = False,
) -> None:
    """List the members who need a look. `fishka hq block` blocks a card in every store."""
    with office_at(folder, clock) as office, office.database.read() as db:
        from headoffice.moderation.flags import list_flags
        from serving.clock import to_iso

        found = list_flags(db, office.clock(), office.zone, days)
    if as_json:
        print_json({"flags": [asdict(flag) for flag in found]})
        return
    for flag in found:
        when = to_iso(flag.last_at, office.zone)
        print(f"{flag.member}: {flag.kind} {flag.count}, {flag.where}, last at {when}")
    print(f"flags: {len(found)}")


@moderate_app.command()
def clear(
    folder: Folder,
    card: Card,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="As `flags` lists it.")],
    clock: ClockStart = None,
) -> None:
    """Take a flag down, until the member does the like again."""
    with office_at(folder, clock) as office:
        from headoffice.moderation.flags import clear_flag

        office.write(lambda books: clear_flag(books, read_card(card), kind))
    print("The flag is cleared.")
