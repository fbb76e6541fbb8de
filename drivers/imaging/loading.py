"""Opens a picture file as upright grey pixels, or says why it cannot."""

import io
import struct
import warnings
from pathlib import Path

import numpy as np
from PIL import Image as Pillow
from PIL import ImageOps, UnidentifiedImageError

from drivers.imaging.codes import MAX_SIDE_PX, Image
from promo.errors import InputError

MAX_FILE_MB = 20
MAX_MEGAPIXELS = 60
_FORMATS = ("JPEG", "PNG", "GIF", "BMP", "WEBP")
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, struct.error)
_TOO_MANY_PIXELS = f"the picture is over the limit of {MAX_MEGAPIXELS} megapixels"


def load_image(path: Path) -> Image:
    """The content decides the format, not the name. Limits are checked before unpacking."""
    content = _read(path)
    try:
        # Pillow warns of odd metadata, and of sizes that we refuse anyway.
        with (
            warnings.catch_warnings(action="ignore"),
            Pillow.open(io.BytesIO(content), formats=_FORMATS) as picture,
        ):
            _check_size(*picture.size)
            picture.draft("L", None)
            picture.load()
            _turn_upright(picture)
            return _grey(picture)
    except Pillow.DecompressionBombError:
        raise InputError(_TOO_MANY_PIXELS, "too_large") from None
    except UnidentifiedImageError:
        heic = content[4:12] in (b"ftypheic", b"ftypheix", b"ftypmif1")
        hint = "; save this HEIC photo as JPEG" if heic else ""
        raise InputError(f"not a JPEG, PNG, GIF, BMP or WebP picture{hint}") from None
    except _DAMAGE as error:
        raise InputError(f"the picture is damaged or cut short ({error})") from None


def _read(path: Path) -> bytes:
    limit = MAX_FILE_MB * 1024 * 1024
    try:
        if path.is_dir():
            raise InputError("a folder, not a picture; name the files in it")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("no such file", "not_found") from None
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror})") from None
    if len(content) > limit:
        raise InputError(f"the file is over the limit of {MAX_FILE_MB} MB", "too_large")
    if not content:
        raise InputError("the file is empty")
    return content


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_MEGAPIXELS * 1_000_000:
        raise InputError(f"{_TOO_MANY_PIXELS} ({width} x {height})", "too_large")
    if max(width, height) > MAX_SIDE_PX:
        raise InputError(f"a side is over the limit of {MAX_SIDE_PX} pixels", "too_large")


def _turn_upright(picture: Pillow.Image) -> None:
    try:
        ImageOps.exif_transpose(picture, in_place=True)
    except (*_DAMAGE, TypeError):
        return  # Broken EXIF does not spoil the pixels, and codes read at any angle.


def _grey(picture: Pillow.Image) -> Image:
    if picture.mode.startswith("I"):
        return np.asarray(np.asarray(picture) >> 8, np.uint8)  # Pillow would clip 16-bit grey.
    if not picture.has_transparency_data:
        return np.asarray(picture.convert("L"))
    grey, alpha = picture.convert("RGBA").convert("LA").split()
    # A code saved with no background: put it on paper that contrasts with its ink.
    darkest_ink = np.asarray(grey).min(initial=255, where=np.asarray(alpha) > 127)
    paper = Pillow.new("L", picture.size, 0 if darkest_ink > 200 else 255)
    paper.paste(grey, mask=alpha)
    return np.asarray(paper)
