"""One picture under search: its scales, what is read so far, and the ways to read more."""

from collections.abc import Callable
from itertools import chain, zip_longest

import cv2
import numpy as np

from drivers.imaging import bars, qr_layout, restoring
from drivers.imaging.bars_locating import cut_strip, find_patches
from drivers.imaging.codes import MAX_SIDE_PX, Array, Code, Format, Image, Sighting
from drivers.imaging.libraries import ALL, read_zbar, read_zxing
from drivers.imaging.qr_finders import Finder, find_finders
from drivers.imaging.qr_grid import MODULE_PX, STIFF, SUPPLE, Grid, Paper
from drivers.imaging.qr_layout import Group, Layout
from drivers.imaging.qr_modules import read_modules, timing_match

Filter = Callable[[Image], Image]

_WORKING_PIXELS = 1_400_000
_MAX_PIXELS = 20_000_000
_MAX_ENLARGED_PIXELS = 2_000_000
_MIN_SIDE_PX = 8
_MAX_GROUPS = 12
_SURE_LIKENESS = 0.8
_MIN_TIMING_MATCH = 0.75


class Search:
    """Levels count halvings from the working scale: -1 is twice as large, 1 half as large.

    Everything found is kept in the pixels of the picture as given. `effort` bounds the failed
    grid fits, counted in modules times steps, so that results do not depend on the clock.
    """

    def __init__(self, image: Image, effort: int) -> None:
        self._halvings = {0: image}
        self._working = 0
        while image.size / 4**self._working > _WORKING_PIXELS:
            self._working += 1
        self._effort_left = effort
        self._sightings: list[Sighting] = []
        self._finders: list[Finder] = []
        self._tried: set[frozenset[object]] = set()
        self.codes: list[Code] = []

    @property
    def has_unread_marks(self) -> bool:
        """Whether the picture shows part of a QR code that is not read yet."""
        return any(finder.likeness > _SURE_LIKENESS for finder in self._unread_finders())

    @property
    def megapixels(self) -> float:
        return self._halvings[0].size / 1_000_000

    @property
    def has_room_left(self) -> bool:
        """False when one code fills the picture, or bars lie across a small one."""
        if self.megapixels < 0.2 and any(not code.format.corrects_errors for code in self.codes):
            return False
        areas = (cv2.contourArea(seen.corners.astype(np.float32)) for seen in self._sightings)
        return max(areas, default=0) < 0.5 * self._halvings[0].size

    def read_plainly(self, level: int, restore: Filter = restoring.unchanged) -> None:
        if (image := self._at(level)) is None:
            return
        image = restore(image)
        for seen in read_zxing(image, ALL):
            if seen.code.format.corrects_errors or bars.is_confirmed(image, seen):
                self._keep(seen.moved(self._scale(level)))

    def read_with_zbar(self, level: int) -> None:
        if (image := self._at(level)) is not None:
            found = read_zbar(image, (Format.QR,))
            self.codes = list(dict.fromkeys(self.codes + found))

    def read_bars(self, level: int) -> None:
        if (image := self._at(level)) is None:
            return
        for found in find_patches(image):
            patch = found.scaled(self._scale(level))
            source, scale = self._fitting(patch.length_px / 500)
            for code in bars.read_strip(cut_strip(source, patch.scaled(1 / scale))):
                self._keep(Sighting(code, patch.corners))

    def read_qr(self, level: int, restore: Filter = restoring.unchanged) -> None:
        """Adds this view's corner marks to those of earlier views, and tries the new triples."""
        if (image := self._at(level)) is None:
            return
        scale = self._scale(level)
        for found in find_finders(restore(image), lambda point: self._is_read(point * scale)):
            self._add_finder(found.scaled(scale))
        self._try(qr_layout.triples(self._unread_finders()), restore is restoring.inverted)

    def read_qr_from_odd_marks(self) -> None:
        """For codes whose marks are round, or only two."""
        self._try(qr_layout.round_triples(self._unread_finders()), False)
        self._try(qr_layout.pairs(self._unread_finders()), False)

    def _add_finder(self, new: Finder) -> None:
        for index, old in enumerate(self._finders):
            if np.hypot(*(old.centre - new.centre)) < 2 * old.module_px:
                if new.likeness > old.likeness + 0.03:
                    self._finders[index] = new
                return
        self._finders.append(new)

    def _try(self, groups: list[Group], is_inverted: bool) -> None:
        effort = self._effort_left / 2  # Leaves some for later views of the picture.
        fresh = []
        for group in groups:
            name = frozenset((at, *mark.centre, *mark.axes[0]) for at, mark in group.marks.items())
            if name not in self._tried:
                self._tried.add(name)
                fresh.append(group.layouts())
        # Every group's likeliest layout comes before any group's second.
        for layout in filter(None, chain.from_iterable(zip_longest(*fresh[:_MAX_GROUPS]))):
            if effort <= 0:
                return
            if any(self._is_read(mark.centre) for mark in layout.marks.values()):
                continue
            paper = STIFF if layout.in_perspective else SUPPLE
            if seen := self._fit(layout, paper, is_inverted):
                self._keep(seen)
            else:
                effort -= layout.size**2 * paper.steps
                self._effort_left -= layout.size**2 * paper.steps

    def _fit(self, layout: Layout, paper: Paper, is_inverted: bool) -> Sighting | None:
        source, scale = self._fitting(layout.module_px / (0.8 * MODULE_PX))
        layout = layout.scaled(1 / scale)
        homography = layout.homography()
        if homography is None:
            return None
        corners = layout.corners(homography)
        if not cv2.isContourConvex(corners.astype(np.float32)):
            return None
        source = restoring.inverted(source) if is_inverted else source
        grid = Grid(source, layout, homography, paper)
        for refinements, flat in enumerate(grid.fits()):
            if timing_match(flat) >= _MIN_TIMING_MATCH:
                if code := read_modules(flat):
                    return Sighting(code, corners).moved(scale)
            elif refinements:
                break  # The size is wrong, or this is no code.
        return None

    def _keep(self, seen: Sighting) -> None:
        self._sightings.append(seen)
        if seen.code not in self.codes:
            self.codes.append(seen.code)

    def _is_read(self, point: Array) -> bool:
        return any(seen.covers(point) for seen in self._sightings)

    def _unread_finders(self) -> list[Finder]:
        return [finder for finder in self._finders if not self._is_read(finder.centre)]

    def _scale(self, level: int) -> float:
        return 2.0 ** (self._working + level)

    def _at(self, level: int) -> Image | None:
        """The picture at a level, unless that is too small or too large to be of use."""
        halvings = self._working + level
        original = self._halvings[0]
        limit = _MAX_ENLARGED_PIXELS if halvings < 0 else _MAX_PIXELS
        short, long = sorted(side / 2**halvings for side in original.shape)
        if short < _MIN_SIDE_PX or long > MAX_SIDE_PX or short * long > limit:
            return None
        return self._halved(halvings)

    def _fitting(self, reduction: float) -> tuple[Image, float]:
        """The smallest copy that is reduced by no more than `reduction`, and its scale."""
        halvings = int(np.log2(max(1, min(reduction, *self._halvings[0].shape))))
        return self._halved(halvings), 2.0**halvings

    def _halved(self, times: int) -> Image:
        if times not in self._halvings:
            if times < 0:
                image = restoring.resized(self._halvings[0], 2**-times)
            else:
                larger = self._halved(times - 1)
                height, width = larger.shape
                image = restoring.resized(larger[: height // 2 * 2, : width // 2 * 2], 0.5)
            self._halvings[times] = image
        return self._halvings[times]
