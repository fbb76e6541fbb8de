"""Seeded photos with known contents, by kind of trouble. Each gives (photo, texts in it).

The first text is the one that must be read.
"""

import zlib

import barcode
import cv2
import numpy as np
import qrcode

from tests.support import photos

ADVERT = "https://shop.example/app"
_LETTERS = list("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789")


def scene(kind, number, seed=0):
    return KINDS[kind](np.random.default_rng([seed, zlib.crc32(kind.encode()), number]))


def fiscal_text(rng):
    return (
        f"t=2024{rng.integers(1, 13):02}{rng.integers(1, 29):02}T{rng.integers(10, 23)}15"
        f"&s={rng.integers(30, 9000)}.{rng.integers(100):02}&fn=99990789{_digits(rng, 8)}"
        f"&i={rng.integers(1, 200_000)}&fp={rng.integers(10**8, 2**32)}&n=1"
    )


def _digits(rng, count):
    return "".join(map(str, rng.integers(0, 10, count)))


def _word(rng, length):
    return "".join(rng.choice(_LETTERS, length))


def _till_roll(rng, height=1100):
    paper = np.full((height, 576), 255, np.uint8)
    for y in range(30, height, 28):
        line = f"{_word(rng, rng.integers(5, 24))} {_digits(rng, 3)}.00 *1 ={_digits(rng, 4)}"
        cv2.putText(paper, line, (14, y), cv2.FONT_HERSHEY_SIMPLEX, 0.7, 0, 2)
    return paper.astype(np.float32) / 255


def _paste(paper, code, x, y):
    code = photos.on_paper(code, 10)
    paper[y : y + code.shape[0], x : x + code.shape[1]] = code


def _receipt(rng, fading, depth_px, advert=False):
    text = fiscal_text(rng)
    paper = _till_roll(rng)
    level = rng.choice([qrcode.ERROR_CORRECT_L, qrcode.ERROR_CORRECT_M, qrcode.ERROR_CORRECT_Q])
    _paste(paper, photos.qr(text, rng.integers(4, 7), int(level)), rng.integers(40, 250), 720)
    paper = photos.fade(rng, paper, fading)
    if advert:
        _paste(paper, photos.qr(ADVERT), 200, 150)
    paper = photos.shadow(rng, photos.crumple(rng, paper, depth_px), rng.uniform(0, 0.35))
    size = [(960, 1280), (1440, 2560), (1920, 2560)][rng.integers(3)]
    photo = photos.shoot(
        rng,
        paper,
        size,
        fill=rng.uniform(0.8, 1),
        tilt_deg=rng.uniform(0, 25),
        turn_deg=rng.uniform(-12, 12),
        blur_px=rng.uniform(0.5, 1.2) * size[1] / 1400,
    )
    return photo, [text, ADVERT] if advert else [text]


def _label(rng, harm=lambda paper: paper, **camera):
    text = _word(rng, rng.integers(10, 140))
    paper = harm(photos.on_paper(photos.qr(text, 8), 40))
    camera = {"fill": rng.uniform(0.35, 0.8), "tilt_deg": rng.uniform(0, 25)} | camera
    return photos.shoot(rng, paper, (1280, 960), turn_deg=rng.uniform(0, 360), **camera), [text]


def _blurred_label(rng):
    fill = rng.uniform(0.35, 0.8)
    return _label(rng, fill=fill, blur_px=fill * rng.uniform(5, 11))


def _dense_label(rng):
    text = _word(rng, rng.integers(400, 2000))
    paper = photos.curl(photos.on_paper(photos.qr(text, 6)), rng.uniform(0.1, 0.7))
    camera = {"tilt_deg": rng.uniform(0, 25), "turn_deg": rng.uniform(0, 360)}
    return photos.shoot(rng, paper, (2000, 1500), blur_px=rng.uniform(1, 2), **camera), [text]


def _distant_label(rng):
    return _label(rng, fill=rng.uniform(0.11, 0.2), blur_px=rng.uniform(0.5, 1))


def _torn(rng, paper):
    """Blots out most of one corner mark."""
    far = len(paper) - 96
    x, y = [(40, 40), (far, 40), (40, far)][rng.integers(3)] + rng.integers(10, 46, 2)
    return cv2.circle(paper, (int(x), int(y)), int(rng.integers(15, 35)), int(rng.integers(2)), -1)


def _screen(rng, paper):
    """The lattice of a display's pixels, which beats against the camera's own."""
    y, x = np.indices(paper.shape) * 2 * np.pi / rng.uniform(3, 7)
    lit = 1 - paper if rng.random() < 0.3 else paper
    return np.float32((0.15 + 0.85 * lit) * (0.6 + 0.25 * np.sin(x) + 0.15 * np.sin(y)))


def _goods(rng, blur_px=(0.8, 3)):
    text = barcode.get("ean13", _digits(rng, 12)).get_fullcode()
    paper = photos.curl(photos.on_paper(photos.bars(text, 4), 50), rng.uniform(0.1, 1.3))
    fill = rng.uniform(0.6, 0.95)
    photo = photos.shoot(
        rng,
        photos.shadow(rng, paper, rng.uniform(0, 0.3)),
        (640, 480),
        fill=fill,
        tilt_deg=rng.uniform(0, 30),
        turn_deg=rng.uniform(0, 360),
        blur_px=fill * rng.uniform(*blur_px),
    )
    return photo, [text]


def _marking(rng):
    text = f"01046{_digits(rng, 11)}21{_word(rng, 6)}\x1d93{_word(rng, 4)}"
    paper = photos.curl(photos.on_paper(photos.data_matrix(text, 8), 50), rng.uniform(0.1, 1.2))
    paper = photos.shadow(rng, 1 - paper if rng.random() < 0.2 else paper, rng.uniform(0, 0.4))
    photo = photos.shoot(
        rng,
        paper,
        (1280, 960),
        fill=rng.uniform(0.12, 0.6),
        tilt_deg=rng.uniform(0, 35),
        turn_deg=rng.uniform(0, 360),
        blur_px=rng.uniform(0.7, 2),
    )
    return photo, [text]


def _no_code(rng):
    """Print, random stripes or random squares: the things most like a code."""
    stripes = np.repeat(np.arange(160) % 2, rng.integers(1, 5, 160))[: rng.integers(90, 200)]
    paper = [
        _till_roll(rng, 500),
        photos.enlarge(np.tile(np.float32(stripes), (50, 1)), 3),
        photos.enlarge(np.float32(rng.random((40, 40)) < 0.5), 8),
    ][rng.integers(3)]
    camera = {"turn_deg": rng.uniform(-30, 30), "blur_px": rng.uniform(0.6, 2.2)}
    return photos.shoot(rng, photos.on_paper(paper), (800, 600), **camera), []


KINDS = {
    "receipt-faded": lambda rng: _receipt(rng, rng.uniform(0.5, 1), rng.uniform(0, 1)),
    "receipt-crumpled": lambda rng: _receipt(rng, rng.uniform(0, 0.5), rng.uniform(1, 3.5)),
    "receipt-with-advert": lambda rng: _receipt(rng, rng.uniform(0.3, 0.8), 1, advert=True),
    "qr-glare": lambda rng: _label(rng, lambda p: photos.glare(rng, p, rng.uniform(0.08, 0.22))),
    "qr-shadow": lambda rng: _label(rng, lambda p: photos.shadow(rng, p, rng.uniform(0.5, 0.9))),
    "qr-curved": lambda rng: _label(rng, lambda p: photos.curl(p, rng.uniform(1.2, 2.6), 0.35)),
    "qr-steep": lambda rng: _label(rng, tilt_deg=rng.uniform(45, 70)),
    "qr-blurred": _blurred_label,
    "qr-dense": _dense_label,
    "qr-distant": _distant_label,
    "qr-torn": lambda rng: _label(rng, lambda paper: _torn(rng, paper)),
    "qr-screen": lambda rng: _label(rng, lambda paper: _screen(rng, paper)),
    "ean13": _goods,
    "ean13-blurred": lambda rng: _goods(rng, blur_px=(3, 5)),
    "datamatrix": _marking,
    "no-code": _no_code,
}
