import json
import subprocess
import sys

import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

from fishka.commands.decode import decode
from promo.errors import InputError
from tests.support import photos


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(name, drawing):
        Image.fromarray(photos.as_bytes(photos.on_paper(drawing))).save(name)
        return name

    return save


def run(*arguments):
    app = typer.Typer()
    app.command()(decode)
    return CliRunner().invoke(app, list(arguments))


def test_json_lists_the_files_as_given_and_in_order(save):
    save("я.png", photos.qr("Привет"))
    save("a.jpg", photos.bars("4600000000015"))
    save("blank.gif", photos.qr("x") * 0 + 1)

    result = run("./я.png", "blank.gif", "a.jpg", "--json")

    assert result.exit_code == 0
    assert json.loads(result.stdout) == [
        {"file": "./я.png", "codes": [{"format": "qrcode", "text": "Привет"}]},
        {"file": "blank.gif", "codes": []},
        {"file": "a.jpg", "codes": [{"format": "ean13", "text": "4600000000015"}]},
    ]


def test_a_bad_file_fails_the_command_but_keeps_the_other_results(save):
    result = run("gone.png", save("good.png", photos.qr("kept")), "--json")

    assert json.loads(result.stdout) == [
        {"file": "gone.png", "codes": [], "error": "no such file"},
        {"file": "good.png", "codes": [{"format": "qrcode", "text": "kept"}]},
    ]
    assert isinstance(result.exception, InputError)
    assert result.exception.message == "gone.png: no such file"


def test_progress_on_many_files_stays_off_standard_output(save):
    result = run(*[save("a.png", photos.qr("a"))] * 20, "--json")

    assert len(json.loads(result.stdout)) == 20
    assert result.stderr.splitlines() == ["Decoded 10 of 20", "Decoded 20 of 20"]


def test_control_characters_in_a_code_do_not_reach_the_terminal(save):
    result = run(save("a.png", photos.qr("a\x1b[2J\nb")))
    assert result.stdout == "a.png: qrcode a\\x1b[2J\\nb\n"


def test_without_opencv_the_message_names_the_kiosk_extra():
    script = """
import sys
sys.modules["cv2"] = None
from fishka.commands.decode import decode
from promo.errors import InputError
try:
    decode(["a.png"])
except InputError as error:
    print(error.message)
"""
    assert b"fishka[kiosk]" in subprocess.check_output([sys.executable, "-c", script], timeout=60)
