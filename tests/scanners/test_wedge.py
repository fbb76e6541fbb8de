import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers.scanners.classifier import classify
from drivers.scanners.settings import ScanRules
from drivers.scanners.wedge import ENTER, F8, Key, Scanned, WedgeAssembler

CARD = "7800000000017"


class Keyboard:
    def __init__(self):
        self.assembler = WedgeAssembler()
        self.now_s = 100.0
        self.results = []

    def press(self, keys, gap_s=0.005, **modifiers):
        for text in keys:
            self.now_s += gap_s
            self.results += self.assembler.press(Key(text, self.now_s, **modifiers))
        return self

    def wait(self, seconds=1):
        self.now_s += seconds
        self.results += self.assembler.poll(self.now_s)
        return self


@pytest.mark.parametrize("ending", [ENTER, "\t", "\r\n"])
def test_a_terminator_ends_a_scan_at_once_and_goes_no_further(ending):
    assert Keyboard().press(CARD + ending).results == [Scanned(CARD)]


def test_a_scan_with_no_enter_is_read_whole_after_a_silence():
    keyboard = Keyboard().press(CARD)
    assert keyboard.assembler.deadline_s == pytest.approx(keyboard.now_s + 0.08)
    assert keyboard.wait(0.05).results == []
    assert keyboard.wait(0.05).results == [Scanned(CARD)]
    assert keyboard.assembler.deadline_s is None


def test_a_late_enter_is_swallowed_but_a_persons_is_not():
    keyboard = Keyboard().press(CARD).press(ENTER, gap_s=0.15)
    assert keyboard.results == [Scanned(CARD)]
    assert keyboard.press(ENTER, gap_s=1).results[1].text == ENTER


@pytest.mark.parametrize(
    "send_gs",
    [
        lambda keyboard: keyboard.press("029", alt=True),
        lambda keyboard: keyboard.press("0029", alt=True),
        lambda keyboard: keyboard.press("29", alt=True),
        lambda keyboard: keyboard.press("029", alt=True).press("\x1d"),
        lambda keyboard: keyboard.press([F8]),
        lambda keyboard: keyboard.press("]", ctrl=True),
        lambda keyboard: keyboard.press("ъ", ctrl=True),
        lambda keyboard: keyboard.press("\x1d", ctrl=True),
    ],
)
def test_gs_is_read_however_the_scanner_types_it(send_gs):
    keyboard = send_gs(Keyboard().press("010460000000001521abcdef")).press("93Zxcv\r")
    assert keyboard.results == [Scanned("010460000000001521abcdef\x1d93Zxcv")]


@pytest.mark.parametrize("digits", [3, 4])
def test_a_scanner_may_type_everything_as_alt_codes(digits):
    codes = "".join(f"{ord(char):0{digits}}" for char in "t=2024&s=11\r")
    assert Keyboard().press(codes, alt=True).wait().results == [Scanned("t=2024&s=11")]


def test_shift_presses_are_no_part_of_a_scan():
    assert Keyboard().press(["", "F", "", "V", *"1234\r"]).results == [Scanned("FV1234")]


@given(st.lists(st.tuples(st.sampled_from("0123456789аб\r\b"), st.floats(0.045, 0.5))))
def test_typing_comes_back_whole_and_in_order(presses):
    keyboard = Keyboard()
    for text, gap_s in presses:
        keyboard.press(text, gap_s)
    results = keyboard.wait().results
    assert [key.text for typed in results for key in typed.keys] == [text for text, _ in presses]


@pytest.mark.parametrize("keys", ["0" * 30, "123"])
def test_a_held_key_or_a_quick_roll_is_typing(keys):
    [typed] = Keyboard().press(keys, gap_s=0.03).wait().results
    assert "".join(key.text for key in typed.keys) == keys


def test_a_scan_between_typed_keys_leaves_them_alone():
    keyboard = Keyboard().press("9", 0.2).wait(0.2).press(CARD).press("5", 0.2).wait()
    assert [(type(result).__name__, result.text) for result in keyboard.results] == [
        ("Typed", "9"),
        ("Scanned", CARD),
        ("Typed", "5"),
    ]


def test_an_endless_scan_is_cut_and_refused():
    [scan] = Keyboard().press("12" * 5000 + ENTER).results
    assert len(scan.text) == 2001
    assert classify(scan.text, ScanRules()).reason == "too_long"
