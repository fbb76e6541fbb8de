"""The demo, with a display and without."""

import subprocess
import sys

import pytest
from PIL import Image
from PySide6.QtWidgets import QPushButton

from fishka.demo.window import DemoWindow
from tests.support.displays import without_display
from tests.support.kiosk_tour import demo_store
from tests.support.kiosks import Customer, wait_for
from tests.support.shops import fishka


def test_headless_it_plays_its_day_and_draws_the_vouchers(tmp_path):
    result = fishka("demo", "--headless", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert "bonuses spent: 1595" in result.stdout
    assert Image.open(tmp_path / "fishka-voucher.png").width > 1000


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_runs_headless_and_says_so(tmp_path):
    result = fishka("demo", cwd=tmp_path, env=without_display())
    assert result.returncode == 0
    assert "ran headless" in result.stdout
    assert "there is no display" in " ".join(result.stdout.split())


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
def test_with_a_display_it_opens_the_kiosk_and_cleans_up(tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    variables = without_display() | {"QT_QPA_PLATFORM": "offscreen", "TMPDIR": str(scratch)}
    command = [sys.executable, "-m", "fishka", "demo"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=tmp_path, env=variables) as demo:
        try:
            assert any(b"The kiosk is open" in line for line in demo.stdout)
            demo.terminate()
            assert demo.wait(60) == 0
        finally:
            demo.kill()
    assert not list(scratch.glob("fishka-demo-*"))


def test_its_samples_can_be_clicked_and_the_voucher_is_shown(qtbot, tmp_path):
    with demo_store(tmp_path / "store") as (shop, samples, printer):
        window = DemoWindow(shop, samples, printer)
        qtbot.addWidget(window, before_close_func=lambda _: window.kiosk.stop())
        window.kiosk.start()
        window.show()
        customer = Customer(window.kiosk)
        buttons = {button.text(): button for button in window.findChildren(QPushButton)}
        for label, words in (
            ("Карта с фишками", "Ещё 2 фишки"),
            ("Чек без акций", "Чек не принят"),
            ("Чужой магазин", "Чек на проверке"),
            ("Чек: чай и очки", "+10 баллов"),
            ("Чек: сыры", "+2 шанса"),
        ):
            buttons[label].click()
            customer.sees(words=words)
        customer.touch("print")
        wait_for(window.slip.isVisible)
