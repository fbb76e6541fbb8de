import json

import pytest
import typer
from typer.testing import CliRunner

from fishka.commands.receipt import receipt
from promo.errors import InputError
from tests.support.receipt_json import QR_TEXT, receipt_fields

CONTRACT = {
    "fn": "9999078900001237",
    "fd": 4177,
    "fp": 700123457,
    "total": 25000,
    "operation": 1,
    "at": "2024-01-31T09:37:00",
}
JSON_TEXT = json.dumps(receipt_fields(), ensure_ascii=False)


def run(*arguments, stdin=None):
    app = typer.Typer()
    app.command()(receipt)
    return CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False).stdout


@pytest.mark.parametrize("text", [QR_TEXT, f"https://ofd.example/t?{QR_TEXT}&x={'y' * 500}"])
def test_qr_text_gives_a_receipt_with_no_items(text):
    [found] = json.loads(run(text, "--json"))
    assert found.items() >= (CONTRACT | {"items": []}).items()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1251"])
def test_a_json_file_gives_its_items_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "чек [1].json"
    path.write_text(JSON_TEXT, encoding)
    [found] = json.loads(run(path, "--json"))
    assert found.items() >= CONTRACT.items()
    [item] = found["items"]
    assert (item["name"], item["quantity"], item["total"]) == ("Чай чёрный 100г", "2", 25000)


def test_standard_input_may_hold_a_qr_text_to_a_line():
    lines = f"{QR_TEXT}\r\n\r\n{QR_TEXT.replace('4177', '4178')}\r\n"
    assert [found["fd"] for found in json.loads(run("-", "--json", stdin=lines))] == [4177, 4178]


def test_the_table_shows_roubles():
    lines = run(JSON_TEXT).splitlines()
    assert lines[0] == "Sale, 2024-01-31 09:37, total 250.00 RUB"
    assert lines[-1].split() == ["2", "125.00", "250.00", "Чай", "чёрный", "100г"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "empty"),
        (f"// saved\n{JSON_TEXT}".encode(), "Not valid JSON at line 1"),
        (b"\x89PNG\r\n", "fishka decode"),
        (f"{QR_TEXT}\nhello".encode(), "line 2"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "receipt.txt"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"receipt.txt: .*{cause}"):
        run(path)
