"""Finds patches of parallel bars and cuts each out with its bars upright."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from drivers.imaging.codes import Array, Image

_CELL_PX = 8
_MAX_PATCHES = 3
_MIN_CELLS = 14
_MAX_STRIP_PX = 1400


@dataclass(frozen=True, eq=False)
class Patch:
    """`across` is the unit step over the bars; `length_px` is measured along it."""

    centre: Array
    across: Array
    length_px: float
    height_px: float

    def scaled(self, scale: float) -> "Patch":
        return Patch(
            self.centre * scale, self.across, self.length_px * scale, self.height_px * scale
        )

    @property
    def corners(self) -> Array:
        half_length = self.across * self.length_px / 2
        half_height = self.across[::-1] * (-1, 1) * self.height_px / 2
        signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        corners: Array = self.centre + signs @ np.array([half_length, half_height])
        return corners


def find_patches(image: Image) -> Iterator[Patch]:
    """Places where strong edges all run one way, the strongest first."""
    cells = (image.shape[1] // _CELL_PX, image.shape[0] // _CELL_PX)
    if min(cells) < 2:
        return
    image = image[: cells[1] * _CELL_PX, : cells[0] * _CELL_PX]
    dx, dy = cv2.Scharr(image, cv2.CV_32F, 1, 0), cv2.Scharr(image, cv2.CV_32F, 0, 1)
    xx, yy, xy = (
        cv2.blur(cv2.resize(product, cells, interpolation=cv2.INTER_AREA), (3, 3))
        for product in (dx * dx, dy * dy, dx * dy)
    )
    # Doubling the angle lets a bar's two edges add up.
    direction = (xx - yy) + 2j * xy
    strength = np.abs(direction)
    aligned = (strength > 0.7 * (xx + yy)) & (strength > 60**2)
    # Opening removes lone long edges, which are only three cells wide.
    solid = cv2.morphologyEx(aligned.astype(np.uint8), cv2.MORPH_OPEN, np.ones((4, 4), np.uint8))
    count, labels = cv2.connectedComponents(solid * aligned, connectivity=4)
    weights = np.bincount(labels.ravel(), np.sqrt(strength).ravel(), count)
    for label in np.argsort(-weights[1:])[:_MAX_PATCHES] + 1:
        rows, columns = np.nonzero(labels == label)
        if len(rows) < _MIN_CELLS:
            continue
        angle = np.angle(np.sum(direction[rows, columns] / strength[rows, columns] ** 0.5)) / 2
        axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        points = (np.column_stack([columns, rows]) + 0.5) * _CELL_PX @ axes.T
        low, high = np.percentile(points, (1, 99), axis=0)
        length_px, height_px = high - low + _CELL_PX
        yield Patch((low + high) / 2 @ axes, axes[0], length_px, height_px)


def cut_strip(image: Image, patch: Patch) -> Image:
    """The patch with room on both sides, as glare or wide bars may have hidden its ends."""
    length_px = 2.2 * max(patch.length_px, patch.height_px)
    scale = min(2, _MAX_STRIP_PX / length_px)
    size = np.array([round(length_px * scale), max(8, round(patch.height_px * scale))])
    x, y = patch.across / scale
    step = np.array([[x, -y], [y, x]])
    return cv2.warpAffine(
        image,
        np.column_stack([step, patch.centre - step @ size / 2]),
        size.tolist(),
        flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
