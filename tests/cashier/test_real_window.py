"""The real command in a real window, with a scanner that types."""

import subprocess
import sys

import pytest

from kiosk_ui.cashier.settings import write_cashier_settings
from tests.support.cashiers import receipt
from tests.support.catalogues import stock_shelves
from tests.support.displays import HAS_XVFB, x_server, xdotool
from tests.support.shops import CARD, wait_until

KETTLE = "4601234567893"


@pytest.mark.skipif(not HAS_XVFB, reason="needs Xvfb and xdotool")
def test_a_booklet_sale_is_made_by_scanner_and_keyboard_alone(open_shop, tmp_path):
    shop, file = open_shop("2020-10-20T12:00"), tmp_path / "cashier.toml"
    stock_shelves(shop, ("PWK1753CGL", "Чайник", "", "", KETTLE, 299_900))
    write_cashier_settings(file, shop.url, shop.secrets["till"], "ru")
    command = [sys.executable, "-m", "fishka", "cashier", file]

    def wait_for_sale(status, total):
        wait_until(lambda: shop.rows("SELECT status, total FROM sales") == [(status, total)], 60)

    with x_server() as display, subprocess.Popen(command, env=display) as window:
        try:
            # With no window manager, nothing else gives the window the keyboard.
            search = "search", "--sync", "--onlyvisible", "--pid", window.pid, "--all", "."
            xdotool(display, *search, "windowfocus", "--sync")
            xdotool(display, "type", "--delay", 2, f"{CARD}\n{KETTLE}\n")
            wait_for_sale("open", 299_900)
            xdotool(display, "key", "--delay", 400, "F4", "1", "0", "Return")
            wait_for_sale("open", 149_900)
            xdotool(display, "type", "--delay", 2, f"{receipt(1499)}\n")
            wait_for_sale("confirmed", 149_900)
        finally:
            window.terminate()
        assert window.wait(30) == 0
    assert shop.rows("SELECT member FROM sales") == [(CARD,)]
