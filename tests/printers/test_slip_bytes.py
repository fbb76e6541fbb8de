import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image

from printers import commands
from printers.characters import clean
from printers.encoder import encode_slip
from printers.layout import SAMPLE_WORDS, lay_out, sample_line
from printers.pictures import load_logo
from printers.preview import printed_text, render
from printers.settings import PrinterSettings
from printers.setup_page import setup_page
from printers.slip import CodePageSample, Gap, Pair, QrCode, Rule, Slip, Text
from printers.slip_json import slip_from_json, slip_to_json
from promo.errors import InputError
from tests.support.printing import CODE, SLIP, qr_codes_in

URL = "tcp://127.0.0.1:9100"
REAL_TIME_COMMAND = re.compile(rb"\x10[\x04\x05\x14]")
PIECES = ["\x1dV\x00", "\x1b@", "\x10\x14\x01\x00\x01", "\x10\x04\x01", "\x7f", "\n", " ", "₽", "я"]
texts = st.lists(st.text(max_size=12) | st.sampled_from(PIECES), max_size=8).map("".join)
text_blocks = st.one_of(
    st.builds(Text, texts, st.sampled_from(["left", "center", "right"]), large=st.booleans()),
    st.builds(Pair, texts, texts, st.booleans()),
    st.sampled_from([Rule(), Gap()]),
)
text_slips = st.lists(text_blocks, max_size=4).map(tuple).map(Slip)


def job_of(*blocks, **options):
    return encode_slip(Slip(blocks), PrinterSettings(url=URL, **options))


def test_a_slip_is_these_bytes():
    assert job_of(Text("Ёж №1", "center", bold=True, large=True), QrCode("A1")) == (
        b"\x1b@\x1c.\x1bt\x11"
        b"\x1d!\x11\x1bE\x01\x1ba\x01\xf0\xa6 \xfc1\n"
        b"\x1d!\x00\x1bE\x00\x1ba\x01\n"
        b"\x1d(k\x04\x001A2\x00\x1d(k\x03\x001C\x08\x1d(k\x03\x001E1"
        b"\x1d(k\x05\x001P0A1\x1d(k\x03\x001Q0\n"
        b"\x1d!\x00\x1bE\x00\x1ba\x00\x1bd\x06\x1dV\x01"
    )


def test_a_printer_with_no_cutter_feeds_the_slip_out():
    assert job_of(Text("a"), cut=False) == b"\x1b@\x1c.\x1bt\x11a\n\x1bd\x05"


@pytest.mark.parametrize(
    ("written", "in_cp866", "in_cp1251"),
    [
        ("Всего 500₽.", "Всего 500 руб.", "Всего 500 руб."),
        ("№ 5 «Ёлка»", '№ 5 "Ёлка"', "№ 5 «Ёлка»"),
        ("е\u0308ж мои\u0306 за\u0301мок", "ёж мой замок", "ёж мой замок"),
        ("1\u202f000\u2009000\u2003ш\u00adт\u200b", "1 000 000 шт", "1 000 000 шт"),
        ("а—б–в\u2011г \u22125…", "а-б-в-г -5...", "а—б–в-г -5…"),
        ("Чай 茶 Nestlé❤️", "Чай ? Nestle", "Чай ? Nestle"),
        ("1½ м²", "1 1/2 м2", "1 1/2 м2"),
        ("\ufeffа\r\nб\tв\ud800", "а\nб в", "а\nб в"),
    ],
)
def test_typography_stays_legible(written, in_cp866, in_cp1251):
    assert printed_text(job_of(Text(written))) == in_cp866
    assert printed_text(job_of(Text(written), code_page="cp1251")) == in_cp1251


def test_lines_break_between_words_and_never_inside_a_sum_or_a_code():
    job = job_of(
        Text("Скидка на всю вашу покупку 1\u00a0500\u00a0₽"),
        Pair("Сковорода с антипригарным покрытием", "990 ₽"),
        Pair("Действует в магазинах", "до 15 мая 2027"),
        Text(CODE, large=True),
        paper_mm=58,
    )
    assert printed_text(job).splitlines() == [
        "Скидка на всю вашу покупку",
        "1 500 руб.",
        "Сковорода с антипригарным",
        "покрытием               990 руб.",
        "Действует в магазинах",
        "                  до 15 мая 2027",
        CODE,
    ]


def slip_as_text(slip, columns):
    """The slip as it is laid out, with ₽ and the like left as they are."""
    lines = []
    for block in slip.blocks:
        if isinstance(block, QrCode):
            block = Text(f"[QR {block.data}]", align="center")
        elif isinstance(block, CodePageSample):
            block = Text(sample_line(block))
        for line in lay_out(block, columns, clean):
            align = {"left": str.ljust, "center": str.center, "right": str.rjust}[line.align]
            lines.append(align(line.text, columns).rstrip())
    return lines


def test_a_slip_as_text_keeps_its_typography():
    assert slip_as_text(SLIP, 32) == [
        "           Купон № 12",
        "  «Весёлый ёжик» — скидка всем",
        "-" * 32,
        "Скидка                   1 500 ₽",
        "Срок                    1–15 мая",
        "",
        f"     [QR {CODE}]",
    ]


@given(text_slips, st.sampled_from(["cp866", "cp1251"]), st.integers(30, 48))
def test_no_text_carries_a_command_or_overruns_the_paper(slip, code_page, columns):
    job = job_of(*slip.blocks, code_page=code_page, columns=columns)
    styles = rb"\x1d![\x00\x11]\x1bE[\x00\x01]\x1ba[\x00-\x02]"
    line = rb"[\x20-\x7e\x80-\xff]{0,%d}\n" % columns
    assert re.fullmatch(rb"\x1b@\x1c\.\x1bt.(%b|%b)*\x1bd\x06\x1dV\x01" % (styles, line), job)
    assert all(len(line) <= columns and "\x1b" not in line for line in slip_as_text(slip, columns))


@settings(max_examples=40)
@given(texts.filter(bool), st.sampled_from(["native", "image"]))
@example("я" * 256, "native")
@example("\x10" * 512, "image")
def test_no_qr_data_carries_a_command_and_all_of_it_scans_back(data, kind):
    job = job_of(QrCode(data), qr=kind, paper_mm=58)
    assert not REAL_TIME_COMMAND.search(job)
    for command in commands.split_commands(job):
        if command.name == commands.FUNCTION and command.arguments[3:6] == b"1P0":
            assert min(command.arguments[6:], default=32) >= 32
    assert qr_codes_in(render(job, 58)) == [data]


def test_a_logo_whose_dots_spell_a_command_does_not_open_the_drawer(tmp_path):
    dots = b"\x10\x14\x01\x00\x01\x10\x10\x04"
    Image.frombytes("1", (64, 1), dots, "raw", "1;I").save(tmp_path / "logo.png")
    assert b"\x18\x14\x01\x00\x01\x10\x18\x04" in job_of(logo=tmp_path / "logo.png")


@pytest.mark.parametrize(
    ("name", "mode", "ink", "paper"),
    [
        ("лого.png", "RGBA", (0, 0, 0, 255), (0, 0, 0, 0)),
        ("logo.png", "I;16", 300, 65535),
        ("logo.JPG", "CMYK", (0, 0, 0, 255), (0, 0, 0, 0)),
        ("logo.gif", "L", 0, 255),
        ("logo.bmp", "1", 0, 1),
    ],
)
def test_a_logo_is_shrunk_to_the_paper_on_white(tmp_path, name, mode, ink, paper):
    picture = Image.new(mode, (768, 200), paper)
    picture.paste(Image.new(mode, (384, 200), ink))
    picture.save(tmp_path / name)
    logo = load_logo(tmp_path / name, 384)
    assert (logo.size, logo.getpixel((20, 2)), logo.getpixel((300, 2))) == ((384, 100), 0, 255)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.write_text("<svg/>"), "not a PNG"),
        (lambda path: Image.new("1", (3000, 2000)).save(path), "4 megapixels"),
    ],
)
def test_a_bad_logo_is_logged_and_the_slip_still_prints(tmp_path, caplog, write, cause):
    write(tmp_path / "logo.png")
    assert job_of(Text("Купон"), logo=tmp_path / "logo.png") == job_of(Text("Купон"))
    assert cause in caplog.text


@pytest.mark.parametrize(("code_page", "slot"), [("cp866", 59), ("cp866", 7), ("cp1251", 73)])
def test_the_test_page_shows_the_slot_that_makes_russian_right(code_page, slot):
    held = {slot: code_page}
    assert "Купон" not in printed_text(job_of(Text("Купон")), held)

    page = printed_text(job_of(*setup_page(PrinterSettings(url=URL)).blocks), held)
    ((name, number),) = re.findall(rf"(\w+) +(\d+): {SAMPLE_WORDS}", page)

    mended = job_of(Text("Купон"), code_page=name, code_page_slot=int(number))
    assert printed_text(mended, held) == "Купон"


@given(text_slips)
@example(Slip((QrCode("\x00ё", as_image=True), CodePageSample("cp1251", 46), Text("\ud800"))))
def test_a_stored_slip_comes_back_the_same(slip):
    assert slip_from_json(slip_to_json(slip).encode().decode()) == slip


@pytest.mark.parametrize(
    "stored", ["", "{}", "[1]", '[{"kind": "Drawer"}]', '[{"kind": "Text"}]', "[" * 5000]
)
def test_a_damaged_stored_slip_is_named_so(stored):
    with pytest.raises(InputError, match="damaged"):
        slip_from_json(stored)


@pytest.mark.parametrize(
    ("build", "limit"),
    [
        (lambda: QrCode(""), "1 to 512"),
        (lambda: QrCode("я" * 257), "1 to 512"),
        (lambda: Slip((Gap(),) * 1001), "1000 blocks"),
        (lambda: Slip((Text("a" * 50_001),)), "50000 characters"),
    ],
)
def test_a_slip_that_could_never_print_is_refused_before_it_is_queued(build, limit):
    with pytest.raises(InputError, match=limit):
        build()


def test_printing_leaves_the_process_as_it_was(tmp_path):
    script = """
import logging, sys, tempfile
tempfile.tempdir = sys.argv[1]
from printers.printer import Printer, PrinterSettings
from printers.slip import QrCode, Slip
assert not {"PIL", "escpos", "serial", "usb"} & set(sys.modules)
from printers.simulator import SimulatedPrinter
with SimulatedPrinter() as device:
    Printer(PrinterSettings(url=device.url, qr="image")).print_slip(Slip((QrCode("a"),)))
assert "escpos" in sys.modules and "numpy" not in sys.modules and not logging.root.handlers
"""
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[2], capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert not list(tmp_path.iterdir())
