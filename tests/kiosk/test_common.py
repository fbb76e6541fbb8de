"""The parts that both windows use."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from kiosk_ui.common.client import AgentClient
from kiosk_ui.common.connection import Connection
from kiosk_ui.common.key_filter import KeyFilter
from tests.support.kiosks import wait_for


@pytest.fixture
def typing(qtbot):
    field, keys, scans = QLineEdit(), KeyFilter(), []
    qtbot.addWidget(field)
    field.show()
    wait_for(field.hasFocus)
    keys.scanned.connect(scans.append)
    keys.start()
    yield field, scans
    keys.stop()


def test_a_scan_with_no_enter_and_a_gs_as_f8_stays_out_of_the_field(typing):
    field, scans = typing
    QTest.keyClicks(field, "0104601")
    QTest.keyClick(field, Qt.Key.Key_F8)
    QTest.keyClicks(field, "93Ab")
    wait_for(lambda: scans)
    assert (scans, field.text()) == (["0104601\x1d93Ab"], "")


def test_typing_reaches_the_field_in_order(typing):
    field, scans = typing
    QTest.keyClicks(field, "abc")
    QTest.keyClick(field, Qt.Key.Key_Backspace)
    QTest.keyClicks(field, "d")
    wait_for(lambda: field.text() == "abd")
    assert scans == []


def test_the_client_ignores_a_proxy_and_gives_the_agents_errors(qtbot, open_shop, monkeypatch):
    shop, replies = open_shop(), []
    monkeypatch.setenv("http_proxy", open_shop().url)  # which knows none of this shop's secrets
    monkeypatch.setenv("no_proxy", "")
    client = AgentClient(Connection(agent=shop.url, secret=shop.secrets["kiosk"], timeout_s=30))
    client.get("/v1/sales/1", replies.append)
    wait_for(lambda: replies)
    client.close()
    assert (replies[0].status, replies[0].code) == (403, "forbidden")
