"""fishka demo"""

from pathlib import Path
from typing import Annotated

import typer


def demo(
    headless: Annotated[
        bool, typer.Option("--headless", help="Play the day, print it and exit.")
    ] = False,
    picture: Annotated[
        Path, typer.Option(metavar="FILE", help="Where to save the vouchers as a picture.")
    ] = Path("fishka-voucher.png"),
) -> None:
    """Start a temporary chain of two stores, play a day at a till, and open a kiosk."""
    from fishka.demo.show import run_demo

    run_demo(headless, picture)
