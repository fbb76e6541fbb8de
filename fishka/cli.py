"""The `fishka` command: gathers the commands and turns bad input into one message."""

import sys

import typer

from promo.errors import InputError

app = typer.Typer(
    help="Fishka, a store-side loyalty agent.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


@app.callback()
def _group() -> None:
    pass


def main() -> None:
    try:
        app(prog_name="fishka")
    except InputError as error:
        print(f"fishka: {error.message}", file=sys.stderr)
        sys.exit(1)
