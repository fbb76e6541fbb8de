import sqlite3
import sys
import threading
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from agent import background
from agent.members.erasure import erase_member
from agent.operation.backups import backups_of
from headoffice.app import build_app
from headoffice.operation import backups as office_backups
from promo.errors import InputError
from serving.operation import disk, sqlite_files
from serving.operation.checks import check_backups
from serving.operation.chores import Chore
from serving.operation.settings import BackupSettings
from tests.support.shops import CARD, HandClock, fishka, serving, wait_until

HOUR_S = 3600


def rows(path, query):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(query).fetchall()


def no_rest():
    pass


@pytest.fixture
def backups(alone):
    made = backups_of(alone.store.folder, alone.store.settings)
    return replace(made, settings=BackupSettings(keep=2), clock=HandClock("2026-03-02T12:00"))


def test_sales_go_on_during_a_backup_and_it_holds_one_moment(alone, backups, monkeypatch):
    monkeypatch.setattr(sqlite_files, "STEP_PAGES", 10)
    alone.sell(1000)
    path = backups.make("manual", lambda: alone.sell(1000))
    assert alone.rows("SELECT count(*) FROM sales")[0][0] > 5
    assert rows(path, "SELECT count(*), (SELECT sum(amount) FROM entries) FROM sales") == [(1, 100)]
    assert list(backups.folder.iterdir()) == [path]
    assert sys.platform == "win32" or path.stat().st_mode & 0o077 == 0


def test_an_erasure_during_a_backup_is_wiped_from_the_log_afterwards(alone, backups):
    alone.sign_up(name="Zinaida")
    backups.make("manual", lambda: erase_member(alone.store, CARD))
    alone.store.database.finish_wipe()
    assert not any(b"Zinaida" in path.read_bytes() for path in alone.root.glob("store.db*"))


def test_the_schedule_makes_one_a_period_and_keeps_the_newest(backups):
    manual = backups.make("manual")
    foreign = backups.folder / "store-other-scheduled-2020-01-01T00-00-00Z.db"
    foreign.touch()
    made = []
    for _ in range(8):
        made.append(backups.make_if_due(no_rest))
        backups.clock.advance(12 * HOUR_S)
    assert made == [True, False] * 4
    assert [one.path.name[-23:-13] for one in backups.listed()[1:]] == ["2026-03-04", "2026-03-05"]
    assert manual.exists()
    backups.clock.advance(30 * 24 * HOUR_S)
    backups.make_if_due(no_rest)
    assert foreign.exists() and not manual.exists()


def test_backups_go_on_after_the_clock_is_set_back(backups):
    for day in ("2030-01-01", "2030-01-02", "2026-01-01"):
        backups.clock.set(f"{day}T12:00")
        assert backups.make_if_due(no_rest)
    assert "2026" in backups.listed()[0].path.name


def test_backups_of_one_second_do_not_replace_each_other(backups):
    made = [backups.make("manual") for _ in range(4)]
    assert [one.path for one in backups.listed()] == made[2:]


def test_a_damaged_database_pushes_out_no_good_backup(alone, backups):
    good = [backups.make("scheduled") for _ in range(2)]
    [(page,)] = alone.rows("SELECT rootpage FROM sqlite_master WHERE name = 'lots'")
    alone.close()
    with backups.database.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)
    backups.clock.advance(24 * HOUR_S)
    assert not backups.make_if_due(no_rest)
    assert sorted(backups.folder.iterdir()) == good
    assert "damaged" in next(check_backups(backups)).message


def test_a_backup_does_not_fill_the_disk(backups, monkeypatch):
    monkeypatch.setattr(disk, "RESERVE_BYTES", 10**18)
    with pytest.raises(InputError, match="free some space"):
        backups.make("manual")
    assert not any(backups.folder.iterdir())


def test_a_stop_ends_a_backup_and_leaves_no_half_of_it(backups):
    began, ended = threading.Event(), threading.Event()

    def job(rest):
        def rest_for_ever():
            began.set()
            while True:
                rest()

        try:
            backups.make("scheduled", rest_for_ever)
        finally:
            ended.set()

    chore = Chore("backup", job, 0, HOUR_S)
    chore.start()
    assert began.wait(30)
    chore.stop()
    assert ended.wait(30)
    assert not any(backups.folder.iterdir())


def test_both_services_back_themselves_up(open_shop, chain, monkeypatch):
    for module in (background, office_backups):
        monkeypatch.setattr(module, "CHECK_EVERY_S", 0.05)
    shop = open_shop(campaigns=[])
    with serving(build_app(chain.office)):
        for root in (shop.root, chain.office.root):
            [made] = wait_until(lambda root=root: list(root.glob("backups/*-scheduled-*.db")))
            assert rows(made, "PRAGMA integrity_check") == [("ok",)]


def test_the_command_prints_the_path_alone_and_migrates_nothing(alone, tmp_path):
    with alone.store.database.write() as db:
        db.execute("DELETE FROM _sqlite_migrations WHERE name LIKE '0007%'")
    path = Path(fishka("backup", alone.root).stdout.removesuffix("\n"))
    query = "SELECT 1 FROM _sqlite_migrations WHERE name LIKE '0007%'"
    assert rows(path, query) == alone.rows(query) == []
    target = tmp_path / "копия 1.db"
    assert fishka("backup", alone.root, "--to", target).stdout == f"{target}\n"
    assert "exists already" in fishka("backup", alone.root, "--to", target).stderr
