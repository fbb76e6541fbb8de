import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from drivers.imaging import decode_image, load_image
from promo.errors import InputError
from tests.support import photos

GREY = photos.as_bytes(photos.on_paper(photos.qr("voucher", 4), 20))


def saved(picture, kind, **options):
    content = io.BytesIO()
    picture.save(content, kind, **options)
    return content.getvalue()


def png_claiming(width, height):
    content = saved(Image.new("L", (1, 1)), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


def texts_in(tmp_path, content):
    path = tmp_path / "Чек №1 (копия).JPG"
    path.write_bytes(content)
    return [code.text for code in decode_image(load_image(path))]


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *[("JPEG", mode) for mode in ("L", "RGB", "CMYK")],
        *[("PNG", mode) for mode in ("1", "P", "LA", "RGBA")],
        *[("GIF", "P"), ("BMP", "RGB"), ("BMP", "1"), ("WEBP", "RGB")],
    ],
)
def test_content_decides_the_format_under_a_cyrillic_name(tmp_path, kind, mode):
    assert texts_in(tmp_path, saved(Image.fromarray(GREY).convert(mode), kind)) == ["voucher"]


def test_sixteen_bit_grey_is_scaled_not_clipped(tmp_path):
    deep = Image.fromarray(GREY.astype(np.uint16) * 200 + 5000)
    assert texts_in(tmp_path, saved(deep, "PNG")) == ["voucher"]


@pytest.mark.parametrize("ink", [0, 255])
def test_a_code_on_a_transparent_ground_reads(tmp_path, ink):
    pixels = np.dstack([np.full_like(GREY, ink)] * 3 + [255 - GREY])
    assert texts_in(tmp_path, saved(Image.fromarray(pixels), "PNG")) == ["voucher"]


def test_exif_rotation_is_applied(tmp_path):
    sideways = Image.new("L", (80, 40), 255)
    sideways.paste(0, (0, 0, 16, 16))
    exif = Image.Exif()
    exif[0x0112] = 6
    (tmp_path / "a.jpg").write_bytes(saved(sideways, "JPEG", exif=exif))

    upright = load_image(tmp_path / "a.jpg")

    assert upright.shape == (80, 40)
    assert upright[4, -4] < 50 < upright[4, 4]


def test_broken_exif_does_not_lose_the_photo(tmp_path):
    content = saved(Image.fromarray(GREY), "JPEG", exif=b"Exif\0\0not a table")
    assert texts_in(tmp_path, content) == ["voucher"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"%PDF-1.7", "not a JPEG"),
        (lambda: b"\0\0\0\x18ftypheic" + bytes(40), "HEIC"),
        (lambda: saved(Image.fromarray(GREY), "JPEG")[:900], "cut short"),
        (lambda: bytes(20 * 1024 * 1024 + 1), "20 MB"),
        (lambda: png_claiming(10_000, 6_001), "60 megapixels"),
        (lambda: png_claiming(100_000, 100_000), "60 megapixels"),
        (lambda: png_claiming(1_000_000, 2), "32000 pixels"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, make, cause):
    with pytest.raises(InputError, match=cause):
        texts_in(tmp_path, make())


def test_a_missing_file_and_a_folder_are_named_as_such(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_image(tmp_path / "gone.png")
    with pytest.raises(InputError, match="folder"):
        load_image(tmp_path)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.sampled_from(["JPEG", "PNG", "GIF", "BMP"]), st.integers(0, 200), st.binary(max_size=4))
def test_a_corrupted_file_loads_or_is_refused_plainly(tmp_path, kind, at, junk):
    content = saved(Image.fromarray(GREY), kind)
    (tmp_path / "a").write_bytes(content[:at] + junk + content[at + len(junk) :])
    try:
        image = load_image(tmp_path / "a")
    except InputError as error:
        assert error.message
    else:
        assert (image.ndim, image.dtype) == (2, np.uint8)
