from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from promo.voucher_code import new_voucher_code, parse_voucher_code, spell_voucher_code
from tests.support.keyboards import KEYBOARD_FAULTS, garble

codes = st.binary(min_size=16, max_size=16).map(new_voucher_code)
CODE = new_voucher_code(bytes(range(100, 116)))


@given(codes, st.sampled_from(KEYBOARD_FAULTS))
def test_a_printed_code_survives_any_keyboard(code, fault):
    assert parse_voucher_code(garble(spell_voucher_code(code), **fault)) == code


def test_look_alike_letters_and_spaces_are_forgiven():
    code = new_voucher_code((1).to_bytes(16))
    assert spell_voucher_code(code).startswith("FV-1000-0000-0000-000")
    assert parse_voucher_code(f" fv lOoo – OOOO 0000 000{code[-1]}\n") == code


def test_any_one_wrong_character_is_caught():
    for place in range(len(CODE)):
        for wrong in set("0123456789ABCDEFGHJKMNPQRSTVWXYZ") - {CODE[place]}:
            assert parse_voucher_code(CODE[:place] + wrong + CODE[place + 1 :]) is None


@given(codes)
def test_any_two_characters_that_changed_places_are_caught(code):
    for first, second in combinations(range(len(code)), 2):
        typed = list(code)
        typed[first], typed[second] = typed[second], typed[first]
        assert code[first] == code[second] or parse_voucher_code("".join(typed)) is None


def test_a_code_depends_on_75_bits():
    assert len({new_voucher_code((1 << bit).to_bytes(16)) for bit in range(75)}) == 75


@pytest.mark.parametrize("text", ["", "7800000000017", CODE[:-1], CODE + "0", CODE[2:]])
def test_other_text_is_no_code(text):
    assert parse_voucher_code(text) is None


def test_too_little_entropy_is_refused():
    with pytest.raises(ValueError, match="16 random bytes"):
        new_voucher_code(b"short")
