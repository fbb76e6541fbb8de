"""A paid sale is not lost, whatever goes down and whenever."""

import os

import pytest

from kiosk_ui.cashier.journal import Delivery, Journal
from kiosk_ui.cashier.opening import open_cashier
from promo.errors import InputError
from tests.support.cashiers import TIMEOUT_MS, receipt
from tests.support.shops import CARD, fishka, line

KETTLE = "4601234567893"


def booklet_sale(till):
    till.scan(CARD, KETTLE)
    till.answer("F4", "10")
    till.sees("К оплате 1499 ₽")


def wait_for_sales(till, *totals):
    query = "SELECT total FROM sales WHERE status = 'confirmed' ORDER BY rowid"
    expected = [(total,) for total in totals]
    till.qtbot.waitUntil(lambda: till.shop.rows(query) == expected, timeout=TIMEOUT_MS)


def test_the_agent_and_then_the_window_go_down_after_payment(open_till):
    till = open_till()
    booklet_sale(till)
    till.shop.stop()
    till.scan(receipt(1499))
    till.sees("Оплачено", "Сохранено", "Выдать фишек 4")
    till.reopen()
    till.sees("Ждут отправки: 1")
    till.shop.clock.set("2021-03-01T12:00")  # the campaign is over, and the price stands
    till.shop.start()
    wait_for_sales(till, 149_900)


def test_the_window_goes_down_before_the_receipt_is_scanned(open_till):
    till = open_till()
    booklet_sale(till)
    till.reopen()
    till.sees("Продажа не закончена", "−1500 ₽")
    till.scan(receipt(1499))
    wait_for_sales(till, 149_900)


def test_a_confirmation_whose_answer_was_lost_counts_once(open_till):
    till = open_till()
    booklet_sale(till)
    journal = till.path.with_suffix(".journal")
    till.scan(receipt(1499))
    unanswered = journal.read_bytes()
    till.sees("Готово")
    till.window.close()
    journal.write_bytes(unanswered)
    till.open()
    till.qtbot.waitUntil(lambda: journal.read_bytes() != unanswered, timeout=TIMEOUT_MS)
    assert till.shop.rows("SELECT count(*) FROM events WHERE kind = 'sale'") == [(1,)]


def test_sales_made_with_no_agent_earn_later_and_spend_nothing_unseen(open_till):
    till = open_till("2022-08-20T12:00")
    till.shop.stop()
    till.sees("Нет связи")
    till.scan(CARD)
    till.type("6000")
    till.answer("F5", "")
    till.sees("Карта *0017", "К оплате —")
    till.scan(receipt(6000, at="20220820T1201"))
    till.type("100")
    till.press("F12")
    till.sees("Ждут отправки: 2")
    till.shop.start()
    wait_for_sales(till, 600_000, 10_000)
    assert till.shop.bonuses() == {"pending": 5000}


def test_a_sale_that_the_agent_has_forgotten_is_made_again(open_till):
    till = open_till()
    booklet_sale(till)
    with till.shop.store.database.write() as db:
        db.execute("DELETE FROM sales")
    till.scan(receipt(1499))
    wait_for_sales(till, 149_900)


def test_a_sale_stands_though_its_receipt_is_anothers(open_till):
    till, qr = open_till(), receipt(300)
    till.shop.sell(line(300), fiscal=qr)
    till.type("300")
    till.scan(qr)
    till.sees("проведена без чека")
    wait_for_sales(till, 30_000, 30_000)


def test_what_the_agent_refuses_is_kept_and_blocks_nothing(open_till):
    till = open_till()
    booklet_sale(till)
    [(sale,)] = till.shop.rows("SELECT id FROM sales")
    till.shop.cancel({"id": sale})
    till.press("F12")
    till.sees("позовите администратора")
    kept = (till.path.parent / f"refused-{sale}.json").read_text(encoding="utf-8")
    assert ("PWK1753CGL" in kept, "*0017" in kept, CARD in kept) == (True, True, False)
    till.type("100")
    till.press("F12")
    wait_for_sales(till, 10_000)


def test_the_journal_holds_a_card_only_while_there_is_a_sale_to_lose(open_till):
    till = open_till()

    def holds_card():
        return CARD in till.path.with_suffix(".journal").read_text(encoding="utf-8")

    till.scan(CARD)
    till.sees("Карта *0017")
    assert not holds_card()
    till.scan(KETTLE)
    till.sees("К оплате 2999 ₽")
    assert holds_card()
    till.press("F12")
    till.qtbot.waitUntil(lambda: not holds_card(), timeout=TIMEOUT_MS)


def test_the_buyer_of_a_sale_that_the_agent_never_saw_is_masked_in_time(open_till, tmp_path):
    journal = Journal(tmp_path / "cashier.journal")
    for name in ("old", "new"):
        basket = {"card": None, "phone": "+79161234567"}
        journal.keep_refused(
            Delivery(kind="confirm", id=name, basket=basket, is_reserved=False), ""
        )
    os.utime(tmp_path / "refused-old.json", (10**9, 10**9))
    open_till()
    assert '"*4567"' in (tmp_path / "refused-old.json").read_text(encoding="utf-8")
    assert "+79161234567" in (tmp_path / "refused-new.json").read_text(encoding="utf-8")


def test_a_refund_waits_for_the_agent(open_till):
    till, qr = open_till(), receipt(300)
    till.shop.sell(line(300), fiscal=qr)
    till.press("F10")
    till.scan(qr)
    till.sees("у покупателя")
    till.press("F5")
    till.sees("Вернуть покупателю 300 ₽")
    till.shop.stop()
    till.scan(receipt(300, operation=2))
    till.sees("Сохранено")
    till.shop.start()
    till.sees("Готово")
    assert till.shop.rows("SELECT count(*) FROM refunds") == [(1,)]


def test_two_windows_cannot_share_a_journal(open_till):
    till = open_till()
    with pytest.raises(InputError, match="open already"):
        open_cashier(till.settings, till.path)


def test_the_command_makes_a_settings_file_and_says_what_it_lacks(tmp_path):
    path = tmp_path / "cashier.toml"
    assert "fishka token" in fishka("cashier", path).stderr
    assert "secret" in fishka("cashier", path).stderr and path.exists()
