"""Reads an EAN-13 from the brightness along one line, with no threshold.

Blur wipes out thin bars long before it makes two digits look alike. So each digit's stretch is
compared with drawings of all digits, at several degrees of blur and spread of ink.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

import cv2
import numpy as np

from drivers.imaging.codes import Array
from drivers.imaging.ean13_proof import DIGIT_STARTS, QUIET_MODULES, SAMPLES, WIDTHS, is_proven

_MODULES = 95
_SLACK = 14  # Samples by which bent paper may move a digit.
_WINDOW = 8 * SAMPLES  # A digit, and half a module of each neighbour.
_STARTS = DIGIT_STARTS * SAMPLES
_ALONG = (np.arange(-_SLACK - 2, _MODULES * SAMPLES + _SLACK + 2) + 0.5) / (_MODULES * SAMPLES)
_EDGES = 60
_BORDER_EDGES = [0, *range(3, 28, 4), *range(32, 57, 4), 59]
_BORDERS = np.array([0, *range(3, 46, 7), *range(50, 93, 7), 95]) / _MODULES
# The thirteenth digit is told by which of the first six are printed backwards.
_BACKWARDS = (
    *("000000", "001011", "001101", "001110", "010011"),
    *("011001", "011100", "010101", "010110", "011010"),
)
_LOOKS = tuple(product((0.35, 0.6, 0.85, 1.1), (-0.3, 0, 0.3)))  # Blur and ink spread, in modules.
_OFFSETS = np.arange(2 * _SLACK + 1)
_WINDOWS = _STARTS[:, None, None] + _OFFSETS[:, None] + np.arange(_WINDOW)
_DRIFT_COST = (0.012 * np.subtract.outer(_OFFSETS, _OFFSETS) ** 2).astype(np.float32)
_MAX_MEAN_MISFIT = 0.13
_MAX_MISFIT = 0.35
_MIN_LEAD = 1.5


def read_between(line: Array, start: float, end: float) -> str | None:
    """The digits whose outer bars begin at `start` and finish at `end`, read in that direction.

    For a second opinion only: a sharp line's reading is given without proof.
    """
    return _read_at(line, start + (end - start) * _ALONG, trusted_blur=0.6)


def read_line(line: Array, edge_floor: float) -> set[str]:
    """Every EAN-13 on a line that crosses the bars squarely, either way up.

    Edges weaker than `edge_floor`, a share of the strong ones, are taken for noise.
    """
    found = set()
    for edges in _runs(line, edge_floor):
        readings = (_read_at(line, way) for at in _placings(edges) for way in (at, at[::-1]))
        if digits := next(filter(None, readings), None):
            found.add(digits)
    return found


def _placings(edges: Array) -> Iterator[Array]:
    """Guesses at where on the line each sample lies."""
    start, length = edges[0], edges[-1] - edges[0]
    if len(edges) == _EDGES:
        # With no edge lost, every fourth one starts a digit, however creased the wrapper is.
        drift = (edges[_BORDER_EDGES] - start) / length - _BORDERS
        yield start + length * (_ALONG + np.interp(_ALONG, _BORDERS, drift))
    # Edges crowd at the far end of a slanted code.
    slant = np.clip(6 * ((edges.mean() - start) / length - 0.5), -0.4, 0.4)
    for bend in {0, round(slant / 0.15), round(slant / 0.15) + 1, round(slant / 0.15) - 1}:
        yield start + length * (_ALONG + 0.15 * bend * _ALONG * (1 - _ALONG))


def _read_at(line: Array, places: Array, trusted_blur: float = 0) -> str | None:
    darkness = -np.interp(places, np.arange(len(line)), line).astype(np.float32)
    windows = _unit(darkness[_WINDOWS])
    windows[6:] *= -1  # The right half is the left one's negative.
    # Axes: half, shape, look, place in the half, offset.
    likeness = _drawings() @ windows.reshape(2, -1, _WINDOW).transpose(0, 2, 1)
    likeness = likeness.reshape(2, len(WIDTHS), len(_LOOKS), 6, len(_OFFSETS))
    nearest = 1 - np.concatenate(likeness.max(axis=1), axis=1)
    at_best = nearest.min(axis=2).mean(axis=1)
    look = at_best.argmin()
    if at_best[look] > _MAX_MEAN_MISFIT:
        return None
    path = _steadiest_path(nearest[look])
    half, place = np.divmod(np.arange(12), 6)
    chosen = 1 - likeness[half, :, look, place, path]
    digits = _digits(chosen)
    blur = _LOOKS[look][0]
    if digits is None or blur <= trusted_blur:
        return digits
    return digits if is_proven(_straightened(darkness, path), chosen.argmin(axis=1), blur) else None


def _straightened(darkness: Array, path: list[int]) -> Array:
    """The line with each digit moved back to where flat paper would have it."""
    samples = np.arange(-QUIET_MODULES * SAMPLES, (_MODULES + QUIET_MODULES) * SAMPLES)
    offsets = np.interp(samples, _STARTS + 3.5 * SAMPLES, path) + SAMPLES // 2
    straight: Array = np.interp(samples + offsets, np.arange(len(darkness)), darkness)
    return straight


def _runs(line: Array, edge_floor: float) -> list[Array]:
    """Runs of about the right number of edges, with blank paper on both sides."""
    slope = cv2.GaussianBlur(np.gradient(np.log(line + 16))[None], (0, 0), 1.2)[0]
    size = np.abs(slope)
    floor = max(edge_floor * np.percentile(size, 95), 0.002)
    peaks = np.flatnonzero((size[1:-1] > np.maximum(size[:-2], floor)) & (size[1:-1] >= size[2:]))
    # A soft edge may peak twice; an edge is the middle of neighbours that go the same way.
    darkens = slope[peaks + 1] < 0
    apart = (np.diff(darkens) != 0) | (np.diff(peaks) > 12)
    group = np.cumsum(np.append(False, apart))[: len(peaks)]
    edges = np.bincount(group, (peaks + 1) * size[peaks + 1]) / np.bincount(group, size[peaks + 1])
    darkens = np.bincount(group, darkens) > 0

    gaps = np.diff(edges, prepend=-len(line), append=2 * len(line))
    opens = np.flatnonzero(darkens & (gaps[:-1] > 5))
    closes = np.flatnonzero(~darkens & (gaps[1:] > 5))
    first, last = (ends.ravel() for ends in np.meshgrid(opens, closes))
    module = np.maximum((edges[last] - edges[first]) / _MODULES, 1)
    quiet = np.minimum(gaps[first], gaps[last + 1]) / module
    likely = np.flatnonzero((quiet > 3) & (module > 1.5) & (abs(last - first - 50) < 22))
    runs = [edges[first[pair] : last[pair] + 1] for pair in likely]
    # No bar or space is wider than four modules, though blur may merge two.
    unbroken = [run for run in runs if np.diff(run).max() < 9 * np.ptp(run) / _MODULES]
    return sorted(unbroken, key=lambda run: abs(len(run) - _EDGES))[:3]


def _steadiest_path(misfits: Array) -> list[int]:
    """An offset for each digit, such that digits fit well and neighbours move together."""
    ends = _DRIFT_COST[_SLACK] / 4
    total, choices = ends + misfits[0], []
    for misfit in misfits[1:]:
        moves = total + _DRIFT_COST
        choices.append(moves.argmin(axis=1))
        total = moves.min(axis=1) + misfit
    path = [int((total + ends).argmin())]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return path[::-1]


def _digits(misfits: Array) -> str | None:
    """The best digits, if they fit well. The check digit only checks; it never mends."""
    best, second = np.sort(misfits, axis=1)[:, :2].T
    # The check catches any one wrong digit, so one close call is safe and two are not.
    lead = np.sort((second + 0.01) / (best + 0.01))[1]
    if best.mean() > _MAX_MEAN_MISFIT or best.max() > _MAX_MISFIT or lead < _MIN_LEAD:
        return None
    backwards, digits = np.divmod(misfits.argmin(axis=1), 10)
    pattern = "".join(map(str, backwards[:6]))
    if pattern not in _BACKWARDS or backwards[6:].any():
        return None
    number = [_BACKWARDS.index(pattern), *digits]
    return None if (sum(number) + 2 * sum(number[1::2])) % 10 else "".join(map(str, number))


def _unit(windows: Array) -> Array:
    centred = windows - windows.mean(axis=-1, keepdims=True)
    unit: Array = centred / (np.sqrt((centred * centred).sum(axis=-1, keepdims=True)) + 1e-6)
    return unit


@cache
def _drawings() -> Array:
    """A row for each digit and look, for the left half and for the negated right half."""
    places = (np.arange(_WINDOW) + 0.5) / SAMPLES - 0.5

    def draw(widths: str, blur: float, spread: float) -> Array:
        # A bar always comes before a digit and a space after it; beyond them, either may.
        edges = np.cumsum([-1, 1, *map(int, widths), 1])
        rises = np.array([0.5, -1, 1, -1, 1, -1, 0.5])
        distances = places[:, None] - edges + np.sign(rises) * spread / 2
        darkness: Array = np.tanh(0.85 * distances / blur) @ rises
        return darkness

    left = [draw(widths, blur, spread) for widths in WIDTHS for blur, spread in _LOOKS]
    right = [draw(widths, blur, -spread) for widths in WIDTHS for blur, spread in _LOOKS]
    return _unit(np.array([left, right], np.float32))
