"""Flattens a QR code on curved or crumpled paper.

Edges in a code fall only between modules, so the phase of the edges near a point tells how far
the grid is off there, up to a whole module. The corner marks settle the whole modules: the fit
starts at them and spreads, and a smooth surface carries each step into the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from drivers.imaging.codes import Array, Image
from drivers.imaging.qr_layout import Layout

MODULE_PX = 5
MARGIN = 2  # Modules kept around the code.
_WAVE = np.exp(2j * np.pi * (np.arange(MODULE_PX) + 0.5) / MODULE_PX).astype(np.complex64)


@dataclass(frozen=True)
class Paper:
    """How a surface may deform, and how carefully the fit spreads over it."""

    knots: int
    bend_cost: float
    twist_cost: float
    steps: int
    reach_modules: float


STIFF = Paper(knots=9, bend_cost=0.3, twist_cost=0.6, steps=7, reach_modules=1.3)
SUPPLE = Paper(knots=13, bend_cost=0.1, twist_cost=0.3, steps=20, reach_modules=0.8)


class Grid:
    """A perspective, and on top of it a shift in modules for every module."""

    def __init__(self, image: Image, layout: Layout, homography: Array, paper: Paper) -> None:
        self._paper = paper
        self._image = image
        self._homography = homography
        self._side = layout.size + 2 * MARGIN
        self._pixels = _lattice(self._side * MODULE_PX, 1 / MODULE_PX)
        self._shift = np.zeros((self._side, self._side, 2), np.float32)
        self._anchored = np.zeros((self._side, self._side), np.float32)

        modules = _lattice(self._side, 1)
        for (x, y), mark in layout.marks.items():
            block = np.s_[y + MARGIN - 3 : y + MARGIN + 4, x + MARGIN - 3 : x + MARGIN + 4]
            seen = (modules[block] - (x, y)) @ mark.axes.T + mark.centre
            back = cv2.perspectiveTransform(seen, np.linalg.inv(homography))
            self._shift[block] = back - modules[block]
            self._anchored[block] = 1
        for axis in (0, 1):
            self._shift[..., axis] = _smooth_surface(self._shift[..., axis], self._anchored, paper)

    def flat(self) -> Image:
        """The code as the grid now has it: square, MODULE_PX to a module, paper near 1."""
        shift = cv2.resize(self._shift, self._pixels.shape[:2], interpolation=cv2.INTER_LINEAR)
        x, y = cv2.split(cv2.perspectiveTransform(self._pixels + shift, self._homography))
        flat = cv2.remap(self._image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        paper = cv2.morphologyEx(flat, cv2.MORPH_CLOSE, np.ones((4 * MODULE_PX + 1,) * 2, np.uint8))
        return (flat + np.float32(4)) / (cv2.blur(paper, (3, 3)) + np.float32(4))

    def fits(self) -> Iterator[Image]:
        """Ever closer fits: as the marks have it, then the paper's bend, then its creases."""
        yield self.flat()  # Best for a blurred code, whose edges say too little.
        distance = cv2.distanceTransform((self._anchored == 0).astype(np.uint8), cv2.DIST_L2, 3)
        inside = np.pad(np.ones((self._side - 2 * MARGIN,) * 2, np.float32), MARGIN)
        farthest = (distance * inside).max()
        paper = self._paper
        for step in range(1, paper.steps + 3):
            trusted = inside * (distance <= farthest * step / paper.steps)
            for axis, (error, weight) in enumerate(
                _grid_errors(self.flat(), trusted, paper.reach_modules)
            ):
                self._shift[..., axis] = _smooth_surface(
                    self._shift[..., axis] + error, weight * trusted + 0.2 * self._anchored, paper
                )
        flat = self.flat()
        yield flat
        for reach_modules in (1.8, 1.2):
            for axis, (error, weight) in enumerate(_grid_errors(flat, inside, reach_modules)):
                self._shift[..., axis] += cv2.GaussianBlur(error * weight, (0, 0), 1) / (
                    cv2.GaussianBlur(weight, (0, 0), 1) + 0.05
                )
            flat = self.flat()
            yield flat


def _grid_errors(
    flat: Image, trusted: Array, reach_modules: float
) -> Iterator[tuple[Array, Array]]:
    """Across, then down: how far the edges lie from the grid's lines, and how surely."""
    side = len(trusted)
    for is_down, picture in enumerate((flat, cv2.transpose(flat))):
        slope = cv2.Sobel(picture, cv2.CV_32F, 1, 0)
        waves = []
        for edges in (np.maximum(slope, 0), np.minimum(slope, 0)):
            rows = (edges * edges).reshape(side, MODULE_PX, side, MODULE_PX).sum(axis=1)
            wave = np.einsum("yxp,p->yx", rows, _WAVE)
            waves.append(_blur_complex(wave.T if is_down else wave, trusted, reach_modules))
        # Thin or spread ink moves rising and falling edges apart; turn them back together.
        rising, falling = waves
        apart = np.exp(0.5j * np.angle(np.sum(rising * falling.conj())))
        wave = rising / apart + falling * apart
        strength = np.abs(wave)
        weight = np.minimum(strength / (strength[trusted > 0].mean() + 1e-9), 1.5)
        yield (np.angle(wave) / (2 * np.pi)).astype(np.float32), weight.astype(np.float32)


def _blur_complex(values: Array, mask: Array, sigma: float) -> Array:
    planes = np.dstack([values.real * mask, values.imag * mask])
    blurred: Array = cv2.GaussianBlur(planes, (0, 0), sigma)
    return blurred.view(np.complex64)[..., 0]


def _smooth_surface(values: Array, weights: Array, paper: Paper) -> Array:
    """A penalised spline through weighted values; it runs on straight where they end."""
    basis, products, bending = _spline(len(values), paper)
    normal = (products.T @ weights @ products).reshape((paper.knots,) * 4).transpose(0, 2, 1, 3)
    pull = (basis.T @ (weights * values) @ basis).reshape(-1, 1)
    _, knots = cv2.solve(normal.reshape(bending.shape) + bending, pull, flags=cv2.DECOMP_CHOLESKY)
    surface: Array = basis @ knots.reshape(paper.knots, paper.knots) @ basis.T
    return surface


@lru_cache(maxsize=8)
def _spline(side: int, paper: Paper) -> tuple[Array, Array, Array]:
    gap = np.abs(np.linspace(1, paper.knots - 2, side)[:, None] - np.arange(paper.knots))
    basis = (np.maximum(2 - gap, 0) ** 3 - 4 * np.maximum(1 - gap, 0) ** 3) / 6
    same, slope, curve = (
        (difference := np.diff(np.eye(paper.knots), order, axis=0)).T @ difference
        for order in range(3)
    )
    bending = paper.bend_cost * (np.kron(curve, same) + np.kron(same, curve))
    bending += paper.twist_cost * np.kron(slope, slope)
    products = (basis[:, :, None] * basis[:, None, :]).reshape(side, -1)
    return basis, products, bending + 1e-4 * np.eye(paper.knots**2)


def _lattice(count: int, step_modules: float) -> Array:
    line = ((np.arange(count) + 0.5) * step_modules - 0.5 - MARGIN).astype(np.float32)
    return np.dstack(np.meshgrid(line, line))
