"""The order in which a picture is searched: cheap and likely steps first."""

from collections.abc import Callable

from drivers.imaging.codes import Code, Image
from drivers.imaging.restoring import evened, inverted, sharpened, smoothed, thickened
from drivers.imaging.search import Search

_PHOTO_EFFORT = 1_500_000  # About a second.
_FRAME_EFFORT = 160_000


def _read_qr(search: Search) -> None:
    """Several scales before any verdict: a second code may be finer than the first."""
    if search.megapixels > 0.35:
        search.read_qr(1)
    search.read_qr(0, smoothed)
    if search.megapixels > 5.6:
        search.read_qr(-1)


# Each round stands alone, so that a camera can spend one on a frame.
_ROUNDS: tuple[tuple[Callable[[Search], None], ...], ...] = (
    (_read_qr, lambda s: s.read_qr(2)),
    (lambda s: s.read_bars(0), lambda s: s.read_plainly(1), lambda s: s.read_plainly(2)),
    (lambda s: s.read_qr(1, evened), Search.read_qr_from_odd_marks),
    (lambda s: s.read_qr(0, thickened), lambda s: s.read_qr(0, sharpened)),
    (lambda s: s.read_plainly(0, inverted), lambda s: s.read_plainly(0, evened)),
    (lambda s: s.read_plainly(-1), lambda s: s.read_qr(-1, smoothed)),
    (lambda s: s.read_qr(1, sharpened), lambda s: s.read_qr(3), Search.read_qr_from_odd_marks),
    (lambda s: s.read_bars(1), lambda s: s.read_bars(2)),
    (lambda s: s.read_plainly(0, sharpened), lambda s: s.read_plainly(0, thickened)),
    (lambda s: s.read_plainly(1, evened), lambda s: s.read_plainly(1, inverted)),
    (
        lambda s: s.read_qr(1, inverted),
        lambda s: s.read_qr(0, inverted),
        lambda s: s.read_qr(2, inverted),
    ),
    (lambda s: s.read_with_zbar(0), lambda s: s.read_plainly(3)),
    (lambda s: s.read_plainly(-1, sharpened), lambda s: s.read_plainly(-2)),
)


def decode_image(image: Image) -> list[Code]:
    """Every code in a grey photo, each text once.

    Once a code is read, the search goes on only while corner marks of another QR code are in
    sight: on a receipt the crisp advert must not hide the faded fiscal code.
    """
    search = Search(image, _PHOTO_EFFORT)
    search.read_plainly(0)
    if not search.has_room_left:
        return search.codes
    for steps in _ROUNDS:
        for step in steps:
            step(search)
            if search.codes and not search.has_unread_marks:
                return search.codes
    return search.codes


class FrameDecoder:
    """Spends a plain pass and one round on each frame, so that a few frames try them all.

    Every other frame repeats the round that last helped, which keeps a held code in sight.
    """

    def __init__(self) -> None:
        self._turn = 0
        self._favourite = _ROUNDS[0]

    def decode(self, image: Image) -> list[Code]:
        steps = _ROUNDS[self._turn // 2 % len(_ROUNDS)] if self._turn % 2 else self._favourite
        self._turn += 1
        search = Search(image, _FRAME_EFFORT)
        search.read_plainly(0)
        plainly_read = len(search.codes)
        for step in steps:
            step(search)
        if len(search.codes) > plainly_read:
            self._favourite = steps
        return search.codes
