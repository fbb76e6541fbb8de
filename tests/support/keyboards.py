"""What a keyboard-wedge scanner's text becomes on a computer that is set up wrongly."""

_US_KEYS = "`1234567890-=qwertyuiop[]\\asdfghjkl;'zxcvbnm,./"
_US_SHIFTED = '~!@#$%^&*()_+QWERTYUIOP{}|ASDFGHJKL:"ZXCVBNM<>?'
_RU_KEYS = "ё1234567890-=йцукенгшщзхъ\\фывапролджэячсмитьбю."
_RU_SHIFTED = 'Ё!"№;%:?*()_+ЙЦУКЕНГШЩЗХЪ/ФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,'


def garble(text, russian=False, caps_lock=False, shift_lost=False):
    if shift_lost:
        text = text.translate(str.maketrans(_US_SHIFTED, _US_KEYS))
    if russian:
        text = text.translate(str.maketrans(_US_KEYS + _US_SHIFTED, _RU_KEYS + _RU_SHIFTED))
    return text.swapcase() if caps_lock else text


KEYBOARD_FAULTS = [
    {"russian": russian, "caps_lock": caps_lock, "shift_lost": shift_lost}
    for russian in (False, True)
    for caps_lock in (False, True)
    for shift_lost in (False, True)
]
