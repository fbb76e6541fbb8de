"""Decides which modules of a flattened QR code are dark, and reads a clean copy of it."""

from collections.abc import Iterator
from functools import lru_cache

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from drivers.imaging.codes import Array, Code, Format, Image
from drivers.imaging.libraries import read_zxing
from drivers.imaging.qr_grid import MARGIN, MODULE_PX

_TAPS = np.array([-5, -2, 0, 2, 5])  # Pixels from a module's centre, out to its neighbours'.


def read_modules(flat: Image) -> Code | None:
    """Error correction judges each guess, so trying several risks no wrong text."""
    for dark in _guesses(flat):
        fixed = _fixed_pattern(len(dark))
        clean = np.where(np.where(fixed == 0, dark, fixed > 0), 0, 255).astype(np.uint8)
        copy = np.pad(clean, 2, constant_values=255).repeat(2, axis=0).repeat(2, axis=1)
        for sighting in read_zxing(copy, (Format.QR,), pure=True):
            return sighting.code
    return None


def timing_match(flat: Image) -> float:
    """How well the better dotted line between the marks alternates, from 0 to 1."""
    darkness = -_centres(flat)
    darkness -= 0.8 * cv2.blur(darkness, (3, 3))
    lines = (darkness[6, 7:-7], darkness[7:-7, 6])
    return max(
        float(np.mean((np.diff(line) > 0) == (np.arange(1, len(line)) % 2))) for line in lines
    )


def _centres(flat: Image) -> Array:
    first = MARGIN * MODULE_PX + MODULE_PX // 2
    inner = slice(first, -MARGIN * MODULE_PX, MODULE_PX)
    return np.ascontiguousarray(cv2.GaussianBlur(flat, (3, 3), 0)[inner, inner])


def _guesses(flat: Image) -> Iterator[Array]:
    darkness = _standardised(-_centres(flat), 3)
    yield darkness > 0
    neighbours = cv2.blur(darkness, (3, 3))
    crisp = _standardised(darkness - 0.8 * neighbours, 3)
    yield crisp > 0
    surroundings = _surroundings(flat)
    for score in (darkness, crisp):
        for _ in range(3):
            score = _relearn(surroundings, score)
            yield score > 0
    for level in (-0.3, 0.3, -0.55):
        yield darkness > level
        yield score > level
    yield _standardised(-_centres(flat), 1.5) > 0


def _standardised(values: Array, reach_modules: float) -> Array:
    """A code is about half dark everywhere, so the local mean parts ink from paper."""
    centred = values - cv2.GaussianBlur(values, (0, 0), reach_modules)
    spread = cv2.GaussianBlur(centred * centred, (0, 0), reach_modules)
    scaled: Array = centred / np.sqrt(spread + 1e-5)
    return scaled


def _surroundings(flat: Image) -> Array:
    """A row for each module: samples in and around it, and a constant."""
    even = _standardised(cv2.GaussianBlur(flat, (3, 3), 0), 3 * MODULE_PX)
    size = len(flat) // MODULE_PX - 2 * MARGIN
    first = MARGIN * MODULE_PX + MODULE_PX // 2 + _TAPS[0]
    windows = sliding_window_view(even[first:, first:], (2 * _TAPS[-1] + 1,) * 2)
    picked = windows[::MODULE_PX, ::MODULE_PX][:size, :size][..., _TAPS - _TAPS[0], :]
    samples = picked[..., _TAPS - _TAPS[0]].reshape(size * size, -1)
    return np.column_stack([samples, np.ones(size * size)])


def _relearn(surroundings: Array, score: Array) -> Array:
    """Learns this print's blur and smear from the present guess, and guesses again."""
    fixed = _fixed_pattern(len(score))
    target = np.where(fixed == 0, np.tanh(4 * score), fixed).ravel()
    normal = surroundings.T @ surroundings + np.eye(surroundings.shape[1])
    weights = np.linalg.solve(normal, target @ surroundings)
    relearnt: Array = (surroundings @ weights).reshape(score.shape)
    return relearnt


@lru_cache(maxsize=8)
def _fixed_pattern(size: int) -> Array:
    """1 where every code of this size is dark, -1 where it is light, 0 where data goes."""
    pattern = np.zeros((size, size), np.int8)
    pattern[6, :] = pattern[:, 6] = 1 - 2 * (np.arange(size) % 2)
    rows, columns = np.indices(pattern.shape)
    marks = [(3, 3, 4, (2, 4)), (3, size - 4, 4, (2, 4)), (size - 4, 3, 4, (2, 4))]
    if size > 21:
        marks.append((size - 7, size - 7, 2, (1, 3)))
    for row, column, radius, light_rings in marks:
        ring = np.maximum(np.abs(rows - row), np.abs(columns - column))
        pattern = np.where(ring <= radius, np.where(np.isin(ring, light_rings), -1, 1), pattern)
    return pattern
