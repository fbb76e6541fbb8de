"""The two decoding libraries, held to the formats of a shop: any other only invents codes."""

from functools import cache
from typing import Any

import numpy as np
import zxingcpp

from drivers.imaging.codes import Array, Code, Format, Image, Sighting

ALL = tuple(Format)
BARS = tuple(kind for kind in Format if not kind.corrects_errors)

_TO_ZXING = {
    Format.QR: zxingcpp.BarcodeFormat.QRCode,
    Format.DATA_MATRIX: zxingcpp.BarcodeFormat.DataMatrix,
    Format.EAN_13: zxingcpp.BarcodeFormat.EAN13,
    Format.EAN_8: zxingcpp.BarcodeFormat.EAN8,
    Format.CODE_128: zxingcpp.BarcodeFormat.Code128,
}
_FROM_ZXING = {theirs: ours for ours, theirs in _TO_ZXING.items()} | {
    zxingcpp.BarcodeFormat.QRCodeModel1: Format.QR
}
_FROM_ZBAR = {
    "QRCODE": Format.QR,
    "EAN13": Format.EAN_13,
    "EAN8": Format.EAN_8,
    "CODE128": Format.CODE_128,
}


def read_zxing(
    image: Image, formats: tuple[Format, ...] = ALL, *, pure: bool = False
) -> list[Sighting]:
    """One pass at one scale. `pure` promises a lone, level code on white."""
    results = zxingcpp.read_barcodes(
        np.ascontiguousarray(image),
        formats=_zxing_formats(formats),
        try_downscale=False,
        try_invert=False,
        text_mode=zxingcpp.TextMode.Plain,
        binarizer=zxingcpp.Binarizer.FixedThreshold if pure else zxingcpp.Binarizer.LocalAverage,
        is_pure=pure,
    )
    return [
        Sighting(Code(_FROM_ZXING[result.format], result.text), _corners(result.position))
        for result in results
        if result.text and result.format in _FROM_ZXING
    ]


def read_zbar(image: Image, formats: tuple[Format, ...]) -> list[Code]:
    """Nothing when libzbar is absent. ASCII only: zbar guesses other encodings badly."""
    zbar = _zbar()
    if zbar is None:
        return []
    symbols = [zbar.ZBarSymbol[name] for name, kind in _FROM_ZBAR.items() if kind in formats]
    return [
        Code(_FROM_ZBAR[result.type], result.data.decode("ascii"))
        for result in zbar.decode(image, symbols)
        if result.data and result.data.isascii() and result.type in _FROM_ZBAR
    ]


@cache
def _zxing_formats(formats: tuple[Format, ...]) -> Any:
    return zxingcpp.BarcodeFormats([_TO_ZXING[kind] for kind in formats])


@cache
def _zbar() -> Any:
    try:
        from pyzbar import pyzbar
    except (ImportError, OSError):
        return None
    return pyzbar


def _corners(position: Any) -> Array:
    points = (position.top_left, position.top_right, position.bottom_right, position.bottom_left)
    return np.array([(point.x, point.y) for point in points], float)
