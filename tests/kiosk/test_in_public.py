"""The kiosk left to itself: forgetting, outages, devices, and the way out."""

import socket
import sys
from types import SimpleNamespace

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from kiosk_ui.kiosk.camera import Preview
from promo.errors import InputError
from tests.support import photos
from tests.support.kiosks import PIN, settle, wait_for
from tests.support.pty_scanner import PtyScanner
from tests.support.shops import CARD, line
from tests.support.video import write_video

CHEESE = line(189.9, 2, name="Сыр GALBANI")


def test_an_idle_customer_is_warned_and_then_forgotten(open_shop, walk_up, receipt):
    shop = open_shop("2021-06-01T12:00")
    customer = walk_up(shop, idle_timeout_s=3)
    customer.scan(CARD, "card")
    assert CARD[-4:] in customer.text
    assert CARD not in customer.text
    customer.touch("language")
    customer.sees("card", "Still here?")
    customer.touch("tab-prizes")
    assert "Still here?" not in customer.text
    customer.sees("idle", "Бонусы, фишки")
    assert CARD[-4:] not in customer.text
    customer.scan(receipt(shop, CHEESE), "card-prompt")


def test_a_reply_that_comes_after_done_is_not_shown(open_shop, walk_up):
    customer, replies = walk_up(open_shop()), []
    customer.kiosk.scanners.scanned.emit({"kind": "card", "card": CARD})
    customer.kiosk.finish()
    wait_for(lambda: not customer.kiosk.client._waiting)
    customer.kiosk.client.get("/health", replies.append)
    wait_for(lambda: replies)
    assert customer.screen == "idle"


def test_it_says_when_the_agent_is_out_and_recovers(open_shop, walk_up):
    shop = open_shop()
    customer = walk_up(shop)
    shop.stop()
    customer.sees("offline", "Нет связи")
    customer.scan(CARD, "offline")
    shop.start()
    customer.sees("idle", "Polaris")
    customer.scan(CARD, "card")


def test_an_outage_in_a_visit_loses_nothing_that_was_typed(open_shop, walk_up):
    shop = open_shop()
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.touch("sign-up")
    customer.type("ян")
    shop.stop()
    customer.touch("next", "next", "next", "adult", "data", "join")
    customer.sees("trouble", "Сервер не ответил")
    shop.start()
    customer.touch("again")
    customer.sees("card", "Добро пожаловать")
    assert shop.rows("SELECT name FROM members") == [("Ян",)]


def test_a_silent_agent_does_not_block_the_window(walk_up):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        shop = SimpleNamespace(url=f"http://127.0.0.1:{silent.getsockname()[1]}")
        customer = walk_up(shop, "s" * 48, timeout_s=1)
        customer.scan(CARD)
        customer.touch("language")
        customer.sees("offline", "out of service")


def test_a_refused_secret_is_told_apart(open_shop, walk_up):
    walk_up(open_shop(), "s" * 48).sees("offline", "не принимает ключ")


def test_the_agents_limit_on_guessing_is_explained(open_shop, walk_up):
    customer = walk_up(open_shop(settings="kiosk_guesses_per_minute = 1"))
    for number in range(5):
        customer.scan(f"78000000001{number:02}", "card")
    customer.scan(CARD, "trouble")
    assert "Слишком много попыток" in customer.text


def test_it_says_when_the_paper_is_out_and_recovers(open_shop, walk_up, printer):
    printer.paper_out = True
    customer = walk_up(open_shop(printer=printer.url))
    customer.sees("idle", "Закончилась бумага")
    customer.scan(CARD, "card")
    assert not customer.button("print")
    printer.paper_out = False
    customer.sees("card", "Распечатать")
    assert "бумага" not in customer.text


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_serial_scanner_is_heard_also_after_a_restart(open_shop, walk_up, tmp_path):
    scanner = PtyScanner(tmp_path / "scanner")
    scanner.plug()
    shop = open_shop(settings=f'[scanners.kiosk]\nport = "{scanner.port}"')
    customer = walk_up(shop)
    stream = customer.kiosk.scanners.stream
    wait_for(lambda: stream.is_listening)
    shop.stop()
    wait_for(lambda: not stream.is_listening)
    shop.start()
    wait_for(lambda: stream.is_listening and "ready" in str(shop.call("GET", "/v1/devices")))
    scanner.send(f"{CARD}\r".encode())
    customer.sees("card", CARD[-4:])
    scanner.unplug()


def test_a_camera_plugged_in_late_previews_and_reads(open_shop, walk_up, receipt, tmp_path):
    shop = open_shop("2021-06-01T12:00")
    shop.sign_up()
    customer = walk_up(shop, camera=str(tmp_path / "camera.avi"))
    customer.scan(CARD, "card")
    customer.touch("add")

    def brightness():
        return customer.window.findChild(Preview).grab().toImage().pixelColor(30, 30).value()

    assert brightness() < 100
    write_video(tmp_path / "camera.avi", (None, 0.5))
    wait_for(lambda: brightness() > 200)
    write_video(tmp_path / "camera.avi", (photos.qr(receipt(shop, CHEESE)), 2))
    customer.sees("result", "Чек принят!")


def test_only_the_staff_pin_closes_it(open_shop, walk_up, monkeypatch):
    monkeypatch.setattr("kiosk_ui.kiosk.header.STAFF_HOLD_MS", 300)
    customer = walk_up(open_shop())
    window = customer.window
    window.lock()
    QTest.keyClick(window, Qt.Key.Key_Escape)
    window.close()
    window.showMinimized()
    wait_for(lambda: window.isFullScreen() and not window.isMinimized())
    place = customer.place_of("mark")
    QTest.mousePress(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    customer.sees("staff")
    QTest.mouseRelease(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    customer.type("111222")
    customer.touch("leave")
    assert "Неверный ПИН-код" in customer.text
    customer.type(PIN)
    customer.touch("leave")
    assert not window.isVisible()


def test_the_chains_colours_name_and_logo_are_shown(open_shop, walk_up, tmp_path):
    Image.new("RGB", (300, 100), "#ff00ff").save(tmp_path / "logo.png")
    shop = open_shop()
    customer = walk_up(shop, colour="#0A7", logo=str(tmp_path / "logo.png"))
    settle()
    picture = customer.window.grab().toImage()
    assert picture.pixelColor(2, 2).name() == "#00aa77"
    assert picture.pixelColor(customer.place_of("mark")).name() == "#ff00ff"
    with pytest.raises(InputError, match=r"logo: .*missing\.png"):
        walk_up(shop, logo=str(tmp_path / "missing.png"))
