"""The settings file, its command, and the staff PIN."""

import os
import sys

import pytest

from kiosk_ui.common.startup import window_problem
from kiosk_ui.kiosk.settings import read_kiosk_settings, write_kiosk_settings
from kiosk_ui.kiosk.staff_pin import LONGEST_LOCK_S, PinLock, hash_pin
from promo.errors import InputError
from tests.support.displays import without_display
from tests.support.kiosks import PIN
from tests.support.shops import fishka

SECRET = "ab" * 24


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "kiosk.toml"
    write_kiosk_settings(path, {"secret": SECRET, "staff_pin_hash": hash_pin(PIN)})
    return path


def set_up(*arguments, **variables):
    return fishka("kiosk-setup", *arguments, env=os.environ | variables, input="")


def test_setup_takes_a_working_secret_from_a_store_and_keeps_no_pin(open_shop, tmp_path):
    shop, path = open_shop(), tmp_path / "new" / "kiosk.toml"
    assert set_up(path, "--store", shop.root, FISHKA_STAFF_PIN=PIN).returncode == 0
    settings = read_kiosk_settings(path)
    shop.secrets["new"] = settings.secret
    assert shop.request("GET", "/v1/campaigns", role="new").status == 200
    assert shop.request("POST", "/v1/quote", {}, role="new").status == 403
    assert PIN not in path.read_text("utf-8")
    assert settings.secret not in repr(settings)
    assert sys.platform == "win32" or path.stat().st_mode & 0o077 == 0


def test_there_is_no_default_pin(tmp_path):
    result = set_up(tmp_path / "kiosk.toml", FISHKA_SECRET=SECRET)
    assert result.returncode == 1
    assert "FISHKA_STAFF_PIN" in result.stderr
    assert not (tmp_path / "kiosk.toml").exists()


def test_a_change_keeps_the_rest_of_the_file(file):
    file.write_text(file.read_text("utf-8") + 'name = "Ромашка"\nlogo = "l.png"\n', "cp1251")
    write_kiosk_settings(file, {"agent": "http://127.0.0.1:9/"})
    settings = read_kiosk_settings(file)
    assert (settings.agent, settings.secret) == ("http://127.0.0.1:9", SECRET)
    assert (settings.name.ru, settings.logo) == ("Ромашка", str(file.parent / "l.png"))
    assert settings.idle_timeout_s == 30


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('color = "#fff"', "did you mean 'colour'"),
        ('accent = "gold"', "accent: write a colour"),
        ('agent = "127.0.0.1:8300"', "agent: write the agent's address"),
        ("idle_timeout_s = 0", "idle_timeout_s"),
        ('scanner = "till-1"', "begins with kiosk"),
    ],
)
def test_a_mistake_names_its_key(file, line, message):
    file.write_text(f"{line}\n{file.read_text('utf-8')}", "utf-8")
    with pytest.raises(InputError, match=message):
        read_kiosk_settings(file)


@pytest.mark.parametrize("pin", ["1234", "123456", "000000", "654321", "abcdef"])
def test_a_weak_pin_is_refused(pin):
    with pytest.raises(InputError, match="PIN"):
        hash_pin(pin)


def test_wrong_pins_lock_the_pad_for_ever_longer():
    now, waits = [0.0], []
    lock = PinLock(hash_pin(PIN), lambda: now[0])
    for _ in range(9):
        now[0] += lock.wait_s
        assert not lock.opens("000001")
        waits.append(lock.wait_s)
    assert waits == [0, 0, 30, 60, 120, 240, 480, LONGEST_LOCK_S, LONGEST_LOCK_S]
    assert not lock.opens(PIN)
    now[0] += lock.wait_s
    assert lock.opens(PIN)


def test_a_restart_does_not_unlock_the_pad_but_a_new_pin_does(tmp_path):
    now, pin_hash, count = [0.0], hash_pin(PIN), tmp_path / "kiosk.wrong-pins"

    def restarted(pin_hash=pin_hash):
        return PinLock(pin_hash, lambda: now[0], count)

    count.write_bytes(b"\xff damaged")
    for _ in range(3):
        assert not restarted().opens("000001")
    assert restarted(hash_pin(PIN)).wait_s == 0
    lock = restarted()
    assert (lock.wait_s, lock.opens(PIN)) == (30, False)
    now[0] += 30
    assert lock.opens(PIN)
    assert restarted().wait_s == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize(
    ("variables", "message"),
    [({}, "there is no display"), ({"QT_QPA_PLATFORM": "absent"}, "Qt cannot open the display")],
)
def test_with_no_display_the_kiosk_says_so(file, variables, message):
    result = fishka("kiosk", file, env=without_display() | variables)
    assert result.returncode == 1
    assert message in result.stderr


def test_without_qt_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6", None)
    assert "fishka[kiosk]" in window_problem()
