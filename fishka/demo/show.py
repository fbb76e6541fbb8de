"""The demo from start to end."""

import signal
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from PIL import Image
from rich.console import Console

from agent.tokens import Role
from fishka.demo.day import play_day, read_day
from fishka.demo.samples import make_samples
from fishka.demo.shop import TIMEOUT_S, TIMEZONE, Shop, campaigns_beginning, open_shop
from kiosk_ui.common.startup import run_application, start_application
from printers.preview import render
from printers.simulator import SimulatedPrinter
from promo.errors import UnavailableError

GAP_DOTS = 24
PICTURED_SLIPS = 2


def run_demo(headless: bool, picture: Path) -> None:
    # SIGTERM then unwinds like Ctrl+C, and takes the agent and the folder with it.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    console = Console(markup=False, highlight=False)
    day, now = read_day(), datetime.now(ZoneInfo(TIMEZONE))
    campaigns = campaigns_beginning(now.date() - timedelta(days=day["began_days_ago"]))
    with (
        suppress(KeyboardInterrupt),
        TemporaryDirectory(prefix="fishka-demo-") as scratch,
        SimulatedPrinter() as printer,
        open_shop(Path(scratch) / "store", printer.url, campaigns) as shop,
    ):
        console.print(f"A store's agent runs at {shop.url}, with a simulated printer.")
        console.print("Lines that begin with » are its notes to the cashier.")
        play_day(shop, day, now, console)
        _wait_for_the_printer(shop)
        _save_picture(printer.jobs, picture, console)
        if headless:
            return
        try:
            application = start_application()
        except UnavailableError as error:
            console.print(f"\nThe demo ran headless, without its kiosk: it {error.message}.")
            return
        from fishka.demo.window import DemoWindow

        window = DemoWindow(shop, make_samples(shop, day["card"], now), printer)
        window.kiosk.start()
        window.show()
        console.print(f"\nTry the API at {shop.url}/docs, with this till secret:")
        console.print(shop.secrets[Role.TILL])
        console.print(f"Hold the kiosk's logo for 3 s to try its staff PIN, {window.staff_pin}.")
        run_application(
            application, "The kiosk is open: click its samples. Close it to end the demo."
        )
        window.kiosk.stop()


def _wait_for_the_printer(shop: Shop) -> None:
    deadline = time.monotonic() + TIMEOUT_S
    while time.monotonic() < deadline:
        if not any(one["waiting"] for one in shop.call("GET", "/v1/devices")["printers"].values()):
            return
        time.sleep(0.1)


def _save_picture(jobs: list[bytes], path: Path, console: Console) -> None:
    slips = [render(job) for job in jobs[:PICTURED_SLIPS]]
    width = sum(slip.width + GAP_DOTS for slip in slips) + GAP_DOTS
    desk = Image.new("L", (width, max((s.height for s in slips), default=0) + 2 * GAP_DOTS), 200)
    left = GAP_DOTS
    for slip in slips:
        desk.paste(slip, (left, GAP_DOTS))
        left += slip.width + GAP_DOTS
    console.print(f"\nThe printer took {len(jobs)} vouchers.")
    try:
        desk.save(path, "PNG")
        console.print(f"The first {len(slips)} are drawn in {path.resolve()}", soft_wrap=True)
    except OSError as error:
        console.print(f"{path} cannot be written ({error.strerror}); choose one with --picture.")
