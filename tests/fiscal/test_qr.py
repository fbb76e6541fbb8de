from datetime import datetime, timedelta
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from promo.errors import InputError
from promo.fiscal.qr import FiscalQr, parse_fiscal_qr
from tests.support.keyboards import KEYBOARD_FAULTS, garble

TEXT = "t=20240131T0937&s=1207.70&fn=9999078900001237&i=4177&fp=700123457&n=1"
QR = FiscalQr(
    "9999078900001237", 4177, 700123457, 120770, 1, datetime.fromisoformat("20240131T0937")
)

receipts = st.builds(
    FiscalQr,
    fn=st.integers(0, 10**16 - 1).map("{:016}".format),
    fd=st.integers(1, 2**32 - 1),
    fp=st.integers(1, 2**32 - 1),
    total=st.integers(0, 10**12),
    operation=st.integers(1, 4),
    at=st.integers(0, 2 * 10**9).map(lambda s: QR.at + timedelta(seconds=s)),
)


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        f"  {TEXT}\r\n",
        f"\ufeff]Q1{TEXT}",
        TEXT.replace("T0937", "T093700"),
        TEXT.replace("20240131T0937", "2024-01-31T09:37"),
        TEXT.replace("1207.70", "1207.7"),
        TEXT.replace("1207.70", "01207,70"),
        TEXT.replace("&", "&amp;"),
        f"{TEXT}&shop=Ромашка&sig=a7s=",
        f"https://ofd.example/ticket?{TEXT}#top",
        f"https://чеки.рф/?{TEXT}",
        f"https://ofd.example/?q=1&{quote(TEXT)}",
    ],
)
def test_every_spelling_gives_the_same_receipt(text):
    assert parse_fiscal_qr(text) == QR


@pytest.mark.parametrize("field", ["&i=", "&fp=", "&fn="])
def test_a_zero_put_before_a_number_makes_no_new_receipt(field):
    padded = parse_fiscal_qr(TEXT.replace(field, field + "0"))
    assert (padded.key, padded.text()) == ("9999078900001237-4177", TEXT)


@given(receipts, st.sampled_from(KEYBOARD_FAULTS), st.booleans(), st.randoms())
def test_any_receipt_survives_any_order_link_and_keyboard(qr, fault, in_link, random):
    fields = qr.text().split("&")
    random.shuffle(fields)
    text = ("https://ofd.example/ticket?" if in_link else "") + "&".join(fields)
    assert parse_fiscal_qr(garble(text, **fault)) == qr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "should read"),
        (TEXT.replace("&fp=700123457", ""), "no fiscal sign"),
        (TEXT.replace("fn=9", "fn="), "16 digits"),
        (TEXT.replace("i=4177", "i=0"), "document number"),
        (TEXT.replace("i=4177", "i=4294967296"), "document number"),
        (TEXT.replace("i=4177", "i=٤١٧٧"), "document number"),
        (TEXT.replace("1207.70", "1207.705"), "total"),
        (TEXT.replace("1207.70", "-5"), "total"),
        (TEXT.replace("1207.70", "1e3"), "total"),
        (TEXT.replace("0131T", "0231T"), "time"),
        (TEXT.replace("t=2024", "t=0001"), "time"),
        (TEXT.replace("&n=1", "&n=5"), "operation"),
        (TEXT + "&i=4178", "twice"),
        (TEXT + "&x=" + "y" * 2000, "longer than"),
        ("http://check.egais.ru?id=1f0c&dt=3101240937&cn=03000", "alcohol"),
        ("http://ofd.example?i=123456&f=010100000001&s=500.00&t=20240131T093700", "Kazakhstan"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_fiscal_qr(text)
    assert refusal.value.code == "malformed"


@given(st.integers(0, len(TEXT)), st.integers(0, 4), st.text(max_size=5))
def test_damaged_text_is_refused_or_read_as_a_sound_receipt(start, lost, noise):
    try:
        qr = parse_fiscal_qr(TEXT[:start] + noise + TEXT[start + lost :])
    except InputError as error:
        assert error.code == "malformed"
    else:
        assert parse_fiscal_qr(qr.text()) == qr
