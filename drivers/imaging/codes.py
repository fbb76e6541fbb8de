"""What a decoder finds, and where."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]
"""A grey picture, rows first."""

Array = NDArray[Any]

MAX_SIDE_PX = 32_000  # OpenCV samples pictures through 16-bit coordinates.


class Format(StrEnum):
    QR = "qrcode"
    DATA_MATRIX = "datamatrix"
    EAN_13 = "ean13"
    EAN_8 = "ean8"
    CODE_128 = "code128"

    @property
    def corrects_errors(self) -> bool:
        """Bars carry one check character, too little to trust a single reading."""
        return self in (Format.QR, Format.DATA_MATRIX)


@dataclass(frozen=True)
class Code:
    format: Format
    text: str


@dataclass(frozen=True, eq=False)
class Sighting:
    """A code with its four corners in pixels, clockwise from its own top left."""

    code: Code
    corners: Array

    def moved(self, scale: float, origin: tuple[float, float] = (0, 0)) -> "Sighting":
        """The same sighting in a picture `scale` times larger, where ours starts at `origin`."""
        return Sighting(self.code, rescale(self.corners, scale) + origin)

    def covers(self, point: Array) -> bool:
        outline = self.corners.astype(np.float32)
        return cv2.pointPolygonTest(outline, (float(point[0]), float(point[1])), False) >= 0


def rescale(points: Array, scale: float) -> Array:
    """Resizing keeps the outer edge of the first pixel in place, not its centre."""
    return (points + 0.5) * scale - 0.5
