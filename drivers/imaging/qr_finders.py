"""Finds the three corner marks of QR codes, even where their rings are broken.

A mark is a solid stone inside a ring. Along any ray from its centre the stone, gap and ring keep
their proportions at every viewing angle, so each dark blob is tested by rays, and a few may fail.
"""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from drivers.imaging.codes import Array, Image, rescale

MAX_CANDIDATES = 30
_MAX_BLOBS = 20_000
_WINDOW_PX = 45
_RAY_STEPS = np.linspace(0, 4.4, 36, dtype=np.float32)  # In halves of the blob's size.
_MEAN_RING_RADIUS = 3.35  # Modules, over all directions.
_MIN_LIKENESS = 0.62
_TEMPLATE_PX = 4  # To a module.
_ECC_STOP = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 8, 0.003)


@dataclass(frozen=True, eq=False)
class Finder:
    """`axes` has a column for each side: one module's step, in pixels."""

    centre: Array
    axes: Array
    likeness: float

    @property
    def module_px(self) -> float:
        (a, b), (c, d) = self.axes
        return float(abs(a * d - b * c) ** 0.5)

    def scaled(self, scale: float) -> "Finder":
        return Finder(rescale(self.centre, scale), self.axes * scale, self.likeness)


def find_finders(image: Image, is_known: Callable[[Array], bool]) -> list[Finder]:
    """The marks in a picture, but for those at points that `is_known` accepts."""
    ink = cv2.adaptiveThreshold(
        image, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, _WINDOW_PX, 4
    )
    centres, halves = _solid_blobs(ink)
    for ray_count, needed in ((4, 3), (16, 11)):
        if not len(centres):
            return []
        ring, hits = _cast_rays(ink, centres, halves, ray_count)
        votes = hits.sum(axis=1)
        best = np.argsort(-votes, kind="stable")[: np.count_nonzero(votes >= needed)]
        centres, halves, ring, hits = centres[best], halves[best], ring[best], hits[best]
    fresh = [index for index, centre in enumerate(centres) if not is_known(centre)]
    fitted = (_fit(image, centres[i], ring[i][hits[i]]) for i in fresh[:MAX_CANDIDATES])
    return [finder for finder in fitted if finder]


def _solid_blobs(ink: Image) -> tuple[Array, Array]:
    _, _, stats, centres = cv2.connectedComponentsWithStats(ink, connectivity=4)
    width, height, area = stats[1:, 2], stats[1:, 3], stats[1:, 4]
    long, short = np.maximum(width, height), np.minimum(width, height)
    solid = (area >= 12) & (area > 0.38 * width * height) & (long < 3.5 * short) & (long < 70)
    chosen = np.flatnonzero(solid)[:_MAX_BLOBS] + 1
    return centres[chosen].astype(np.float32), stats[chosen, 2:4].astype(np.float32) / 2


def _cast_rays(ink: Image, centres: Array, halves: Array, count: int) -> tuple[Array, Array]:
    """For each blob and ray: the offset of the ring's middle, and whether there is a ring."""
    angles = np.arange(count, dtype=np.float32) * np.float32(2 * np.pi / count)
    rays = np.stack([np.cos(angles), np.sin(angles)], axis=1) * halves[:, None]
    x, y = (
        (centres[:, axis, None, None] + rays[..., axis, None] * _RAY_STEPS).reshape(len(rays), -1)
        for axis in (0, 1)
    )
    dark = cv2.remap(ink, x, y, cv2.INTER_NEAREST).reshape(len(rays), count, -1).view(bool)
    left_stone = np.logical_or.accumulate(~dark, axis=2)
    met_ring = np.logical_or.accumulate(dark & left_stone, axis=2)
    stone, inner = left_stone.argmax(axis=2) - 0.5, met_ring.argmax(axis=2) - 0.5
    outer = (met_ring & ~dark).argmax(axis=2) - 0.5
    middle = (inner + outer) / 2
    hits = (stone > 2) & (outer > inner) & (outer - inner < 1.4 * stone)
    hits &= (middle > 1.5 * stone) & (middle < 2.9 * stone)
    return rays * (middle * _RAY_STEPS[1])[..., None], hits


def _fit(image: Image, centre: Array, ring: Array) -> Finder | None:
    """Guesses the mark's shape from its ring, then aligns a drawn mark with the picture."""
    x, y = ring.T
    a, b, c = np.linalg.lstsq(np.stack([x * x, 2 * x * y, y * y], 1), np.ones(len(x)))[0]
    if a <= 0 or a * c <= b * b:
        return None
    to_circle = np.linalg.cholesky([[a, b], [b, c]])
    points = ring @ to_circle @ (1, 1j)
    radii = np.abs(points)
    if radii.std() > 0.2:
        return None
    # A square's radius peaks four times a turn, half way between its axes.
    turn = np.angle(-np.sum((radii - radii.mean()) * (points / radii) ** 4)) / 4
    rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    step = np.linalg.inv(to_circle.T) @ rotation / (_MEAN_RING_RADIUS * _TEMPLATE_PX)

    middle = np.full(2, (len(_TEMPLATE) - 1) / 2)
    slack = 2 * _TEMPLATE_PX
    to_image = np.column_stack([step, centre - step @ (middle + slack)])
    patch = cv2.warpAffine(
        image,
        to_image,
        (len(_TEMPLATE) + 2 * slack,) * 2,
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    start = np.array([[1, 0, slack], [0, 1, slack]], np.float32)
    try:
        likeness, warp = cv2.findTransformECC(_TEMPLATE, patch, start, cv2.MOTION_AFFINE, _ECC_STOP)
    except cv2.error:
        return None  # OpenCV's way to say that the two have nothing in common.
    if not (likeness >= _MIN_LIKENESS and np.abs(warp[:, :2] - np.eye(2)).max() < 0.5):
        return None
    return Finder(
        to_image @ (*(warp @ (*middle, 1)), 1), step @ warp[:, :2] * _TEMPLATE_PX, likeness
    )


def _draw_template() -> Image:
    side = 8 * _TEMPLATE_PX
    offsets = np.abs(np.arange(side) - (side - 1) / 2) / _TEMPLATE_PX
    ring = np.rint(np.maximum.outer(offsets, offsets))
    return np.where((ring == 2) | (ring == 4), 255, 0).astype(np.uint8)


_TEMPLATE = _draw_template()
