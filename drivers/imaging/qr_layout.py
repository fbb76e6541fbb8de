"""Groups corner marks into guesses at a QR code's place and size.

Module coordinates put the centre of the top left module at (0, 0).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product

import cv2
import numpy as np

from drivers.imaging.codes import Array
from drivers.imaging.qr_finders import Finder

_SIZES = np.arange(21, 178, 4)
_MAX_FINDERS = 14
_MAX_SKEW = 0.55  # How far from a mark's own axis its neighbour may lie, as a tangent.
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], float)
_QUARTER_TURN = np.array([[0, -1], [1, 0]])


@dataclass(frozen=True, eq=False)
class Layout:
    """`marks` maps a mark's centre in modules to the mark, its axes turned to the code's."""

    size: int
    marks: dict[tuple[int, int], Finder]
    in_perspective: bool

    def scaled(self, scale: float) -> "Layout":
        return replace(self, marks={at: mark.scaled(scale) for at, mark in self.marks.items()})

    @property
    def module_px(self) -> float:
        return sum(mark.module_px for mark in self.marks.values()) / len(self.marks)

    def homography(self) -> Array | None:
        """From modules to pixels. The marks' differing sizes give the perspective, if any."""
        modules = np.vstack([3 * _SQUARE + place for place in self.marks])
        pixels = np.vstack([3 * _SQUARE @ m.axes.T + m.centre for m in self.marks.values()])
        if self.in_perspective:
            return cv2.findHomography(modules, pixels)[0]
        affine = np.linalg.lstsq(np.column_stack([modules, np.ones(len(modules))]), pixels)[0]
        return np.vstack([affine.T, (0, 0, 1)])

    def corners(self, homography: Array) -> Array:
        outline = (_SQUARE + 1) / 2 * self.size - 0.5
        return cv2.perspectiveTransform(outline[None], homography).reshape(4, 2)


@dataclass(frozen=True, eq=False)
class Group:
    """Marks that may be one code's, each at (0, 0), (1, 0) or (0, 1), and how ill they agree."""

    marks: dict[tuple[int, int], Finder]
    spans_modules: tuple[float, ...]
    misfit: float

    def layouts(self) -> Iterator[Layout]:
        """The likely sizes, likeliest first. A bend can pass for perspective, so both are tried."""
        errors = np.abs(np.subtract.outer(_SIZES - 7, self.spans_modules))
        errors = errors.min(axis=1) + 0.2 * errors.mean(axis=1)
        tolerance = 3 + 0.11 * max(self.spans_modules)
        spans = [int(_SIZES[i]) - 7 for i in np.argsort(errors)[:4] if errors[i] <= tolerance]
        for in_perspective, span in product((True, False), spans):
            marks = {(3 + x * span, 3 + y * span): mark for (x, y), mark in self.marks.items()}
            yield Layout(span + 7, marks, in_perspective)


def triples(finders: list[Finder]) -> list[Group]:
    """Every three marks that stand like a code's, the most regular first."""
    finders = sorted(finders, key=lambda finder: -finder.likeness)[:_MAX_FINDERS]
    links = {pair: link for pair in permutations(finders, 2) if (link := _link(*pair))}
    groups = []
    for ((corner, right), across), ((other, below), down) in permutations(links.items(), 2):
        if corner is not other:
            continue
        x, y = right.centre - corner.centre, below.centre - corner.centre
        stretch = abs(np.log(across[0] / down[0]))
        if stretch > 0.4 or x[0] * y[1] - x[1] * y[0] < 0.4 * np.hypot(*x) * np.hypot(*y):
            continue
        marks = {(0, 0): corner, (1, 0): right, (0, 1): below}
        unlikeness = 1 - min(mark.likeness for mark in marks.values())
        groups.append(
            Group(
                {place: _turned(mark, x) for place, mark in marks.items()},
                (across[0], down[0]),
                stretch + across[1] + down[1] + unlikeness,
            )
        )
    return sorted(groups, key=lambda group: group.misfit)


def round_triples(finders: list[Finder]) -> list[Group]:
    """Designers round the marks off; such a mark has a size but no direction of its own."""
    best = sorted(finders, key=lambda finder: -finder.likeness)[:3]
    if len(best) < 3:
        return []
    middle = np.mean([mark.centre for mark in best], axis=0)
    corner, *others = sorted(best, key=lambda mark: np.hypot(*(mark.centre - middle)))
    sides = np.column_stack([mark.centre - corner.centre for mark in others])
    sides = sides if np.linalg.det(sides) > 0 else sides[:, ::-1]
    area = np.linalg.det(sides)
    if area < 1:
        return []
    return triples([replace(mark, axes=sides / area**0.5 * mark.module_px) for mark in best])


def pairs(finders: list[Finder]) -> list[Group]:
    """Guesses from two marks, for a code whose third is lost to glare, a thumb or a tear."""
    groups = []
    for one, two in combinations(sorted(finders, key=lambda finder: -finder.likeness)[:4], 2):
        unlikeness = 2 - one.likeness - two.likeness
        for first, second in ((one, two), (two, one)):
            step = np.linalg.solve(first.axes, second.centre - first.centre)
            if link := _link(first, second):
                span = link[0]
                guesses = [((0, 0), (1, 0), step), ((0, 0), (0, 1), step @ _QUARTER_TURN)]
            elif np.abs(step).min() > max(11, 0.7 * np.abs(step).max()):
                back = np.linalg.solve(second.axes, second.centre - first.centre)
                span = float(np.sqrt(np.abs(step).mean() * np.abs(back).mean()))
                guesses = [((0, 1), (1, 0), step + _QUARTER_TURN @ step)]
            else:
                continue
            for here, there, across in guesses:
                x = first.axes @ across
                marks = {here: _turned(first, x), there: _turned(second, x)}
                groups.append(Group(marks, (span,), unlikeness))
    return sorted(groups, key=lambda group: group.misfit)


def _link(one: Finder, two: Finder) -> tuple[float, float] | None:
    """The distance in modules and the skew, if each mark lies along an axis of the other."""
    if not 0.45 < one.module_px / two.module_px < 2.2:
        return None
    (off_one, far_one), (off_two, far_two) = (
        sorted(np.abs(np.linalg.solve(mark.axes, two.centre - one.centre))) for mark in (one, two)
    )
    span = float(np.sqrt(far_one * far_two))
    if not 11 < span < 190:
        return None
    skew = float(max(off_one / far_one, off_two / far_two))
    return (span, skew) if skew < _MAX_SKEW else None


def _turned(mark: Finder, across: Array) -> Finder:
    """A mark looks the same four ways; picks the one whose first axis points `across`."""
    step = np.linalg.solve(mark.axes, across)
    turns = round(np.arctan2(step[1], step[0]) / (np.pi / 2)) % 4
    axes = mark.axes @ np.linalg.matrix_power(_QUARTER_TURN, turns)
    return Finder(mark.centre, axes, mark.likeness)
