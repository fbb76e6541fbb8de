"""Reads and confirms bar codes. None is reported on the word of a single reading."""

from collections import Counter

import cv2
import numpy as np

from drivers.imaging import ean13, restoring
from drivers.imaging.codes import Array, Code, Format, Image, Sighting
from drivers.imaging.libraries import BARS, read_zbar, read_zxing

_BANDS = 18
_MIN_BANDS = 2
_EDGE_FLOORS = (0.22, 0.08)  # Bands take turns: one ignores grain, the other sees through glare.


def is_confirmed(image: Image, sighting: Sighting) -> bool:
    """Whether a second method finds the same text where zxing-cpp saw it."""
    code = sighting.code
    if code.format is Format.EAN_13:
        top_left, top_right, bottom_right, bottom_left = sighting.corners
        for down in (0.5, 0.15, 0.85):
            start = top_left + (bottom_left - top_left) * down
            end = top_right + (bottom_right - top_right) * down
            if digits := _read_ean13_along(image, start, end):
                return digits == code.text
    x, y, width, height = cv2.boundingRect(sighting.corners.astype(np.int32))
    room = max(width, height) // 6
    crop = image[max(0, y - room) : y + height + room, max(0, x - room) : x + width + room]
    if code.format is Format.EAN_13:
        return code in read_zbar(crop, (code.format,))
    again = read_zxing(restoring.resized(crop, 1.5), (code.format,))
    return code in [other.code for other in again] or code in read_zbar(crop, (code.format,))


def read_strip(strip: Image) -> list[Code]:
    """Reads upright bars band by band; averaging a band removes noise and scratches."""
    lines = cv2.resize(
        strip.astype(np.float32), (strip.shape[1], _BANDS), interpolation=cv2.INTER_AREA
    )
    votes: Counter[Code] = Counter()
    for band in sorted(range(_BANDS), key=lambda band: (band % 3, abs(band - _BANDS / 2))):
        found = ean13.read_line(lines[band], _EDGE_FLOORS[band % 2])
        votes.update(Code(Format.EAN_13, digits) for digits in found)
        if len(votes) == 1 and votes.total() > _MIN_BANDS:
            break
    if winners := _clear_winners(votes):
        return winners
    picture = lines.repeat(6, axis=0).astype(np.uint8)
    for version in (picture, restoring.sharpened(picture)):
        sightings = read_zxing(version, BARS)
        if codes := [seen.code for seen in sightings if is_confirmed(version, seen)]:
            return codes
    return []


def _clear_winners(votes: Counter[Code]) -> list[Code]:
    """A near twin is a misreading of the same bars, so one of the two must lead by far."""

    def rivals(code: Code) -> int:
        return sum(
            count
            for other, count in votes.items()
            if 0 < sum(a != b for a, b in zip(code.text, other.text, strict=True)) <= 6
        )

    return [code for code, count in votes.items() if count >= _MIN_BANDS + 3 * rivals(code)]


def _read_ean13_along(image: Image, start: Array, end: Array) -> str | None:
    count = 570  # Six samples to a module.
    room = count // 10
    along = (end - start) / count
    aside = along[::-1] * (-1, 1) / (np.hypot(*along) + 1e-9)
    rows = cv2.warpAffine(
        image,
        np.column_stack([along, aside, start - room * along - aside]),
        (count + 2 * room, 3),
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    return ean13.read_between(rows.mean(axis=0), room, room + count)
