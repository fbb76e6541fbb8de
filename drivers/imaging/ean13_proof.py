"""Proves an EAN-13 reading by redrawing the whole symbol and comparing it with the line.

Matching digit by digit ignores the guard bars, and how dark a digit is beside its neighbours.
Under blur only that darkness tells 1 from 7 and 2 from 8, and two such slips can pass the check.
"""

import cv2
import numpy as np

from drivers.imaging.codes import Array

SAMPLES = 4  # To a module.
QUIET_MODULES = 2
DIGIT_STARTS = np.array([3 + 7 * digit + 5 * (digit > 5) for digit in range(12)])
_FORWARDS = ("3211", "2221", "2122", "1411", "1132", "1231", "1114", "1312", "1213", "3112")
WIDTHS = (*_FORWARDS, *(widths[::-1] for widths in _FORWARDS))
"""Modules of space, bar, space, bar for each shape; 10 to 19 are digits printed backwards."""

_TWINS = {1: 7, 7: 1, 2: 8, 8: 2, 11: 17, 17: 11, 12: 18, 18: 12}
_SHAPES = np.array([np.repeat([0, 1, 0, 1], list(map(int, widths))) for widths in WIDTHS])
_LENGTH = (95 + 2 * QUIET_MODULES) * SAMPLES
# Overlapping ramps, through which light, contrast and position may vary along the line.
_RAMPS = np.maximum(1 - np.abs(np.linspace(0, 7, _LENGTH) - np.arange(8)[:, None]), 0)
_MAX_UNEXPLAINED = 0.09
_MAX_TWIN_SHARE = 0.25


def is_proven(darkness: Array, shapes: Array, blur_modules: float) -> bool:
    """`darkness` has SAMPLES to a module, and QUIET_MODULES of paper at each end."""
    doubtful = [place for place, shape in enumerate(shapes) if shape in _TWINS]
    versions = np.tile(shapes, (1 + len(doubtful), 1))
    for row, place in enumerate(doubtful, 1):
        versions[row, place] = _TWINS[shapes[place]]
    drawings = _draw(versions, blur_modules)
    drawn, slope = drawings[0], np.gradient(drawings[0])
    freedoms = np.vstack(
        [_RAMPS * drawn, _RAMPS, _RAMPS * slope, np.gradient(slope), drawn * (1 - drawn)]
    )
    solver = np.linalg.solve(freedoms @ freedoms.T + 1e-6 * np.eye(len(freedoms)), freedoms)
    weights = solver @ darkness
    unexplained = darkness - weights @ freedoms
    contrast = weights[: len(_RAMPS)] @ _RAMPS

    # For each twin, the part of its difference that no lighting could mimic.
    changes = (drawings[1:] - drawn) * contrast
    changes -= changes @ solver.T @ freedoms
    twin_shares = changes @ unexplained / ((changes * changes).sum(axis=1) + 1e-9)
    return bool(
        unexplained.var() < _MAX_UNEXPLAINED * np.var(contrast * (drawn - drawn.mean()))
        and np.count_nonzero(twin_shares > _MAX_TWIN_SHARE) < 2
    )


def _draw(versions: Array, blur_modules: float) -> Array:
    modules = np.zeros((len(versions), 95), np.float32)
    modules[:, (0, 2, 46, 48, 92, 94)] = 1
    modules[:, 3:45] = _SHAPES[versions[:, :6]].reshape(-1, 42)
    modules[:, 50:92] = 1 - _SHAPES[versions[:, 6:]].reshape(-1, 42)
    sharp = np.pad(modules, ((0, 0), (QUIET_MODULES,) * 2)).repeat(SAMPLES, axis=1)
    return cv2.GaussianBlur(sharp, (8 * SAMPLES + 1, 1), blur_modules * SAMPLES)
