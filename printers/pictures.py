"""The logo and QR codes as black and white dots."""

import re
from pathlib import Path

import qrcode
from PIL import Image, ImageOps, UnidentifiedImageError

from promo.errors import InputError

LOGO_HEIGHT_MAX_DOTS = 240
LOGO_PIXELS_MAX = 4_000_000
LOGO_BYTES_MAX = 20_000_000
QR_QUIET_MODULES = 4
_QR_SIDE_MAX_DOTS = 360
_QR_MODULE_MAX_DOTS = 8


def load_logo(path: Path, width_dots: int) -> Image.Image:
    """Reads a logo and shrinks it to the paper. Raises InputError if it cannot be used."""
    try:
        if not path.is_file():
            raise ValueError("there is no such file")
        if path.stat().st_size > LOGO_BYTES_MAX:
            raise ValueError(f"it is over {LOGO_BYTES_MAX // 1_000_000} MB")
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP")) as source:
            if source.width * source.height > LOGO_PIXELS_MAX:
                raise ValueError(f"it is over {LOGO_PIXELS_MAX // 1_000_000} megapixels")
            ImageOps.exif_transpose(source, in_place=True)
            logo = _flatten(source)
    except UnidentifiedImageError as error:
        raise InputError(f"the logo {path} is not a PNG, JPEG, GIF or BMP picture") from error
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"the logo {path} cannot be used: {error}") from error
    logo.thumbnail((width_dots // 8 * 8, LOGO_HEIGHT_MAX_DOTS))
    return logo.convert("1")


def qr_modules(data: bytes, mask: int | None = None) -> Image.Image:
    """The code at error correction M, one dot a module, with no margin."""
    code = qrcode.QRCode(
        error_correction=qrcode.ERROR_CORRECT_M, box_size=1, border=0, mask_pattern=mask
    )
    code.add_data(data, optimize=0)
    modules: Image.Image = code.make_image().get_image()
    return modules


def qr_module_dots(modules: Image.Image) -> int:
    return min(_QR_MODULE_MAX_DOTS, _QR_SIDE_MAX_DOTS // (modules.width + 2 * QR_QUIET_MODULES))


def enlarge(picture: Image.Image, across: int, down: int) -> Image.Image:
    size = (picture.width * across, picture.height * down)
    return picture.resize(size, Image.Resampling.NEAREST)


def without_commands(picture: Image.Image) -> Image.Image:
    """Blackens one dot wherever the dots would spell a real-time command.

    Printers obey DLE EOT, DLE ENQ and DLE DC4 (open the drawer, power off) even inside a picture.
    """
    padded = Image.new("1", ((picture.width + 7) // 8 * 8, picture.height), 1)
    padded.paste(picture)
    raster = re.sub(rb"\x10(?=[\x04\x05\x14])", b"\x18", padded.tobytes("raw", "1;I"))
    return Image.frombytes("1", padded.size, raster, "raw", "1;I")


def _flatten(source: Image.Image) -> Image.Image:
    """Grey on white paper."""
    if source.mode.startswith("I"):  # Pillow clips 16-bit grey instead of scaling it.
        return source.point(lambda level: level / 256).convert("L")
    if not source.has_transparency_data:
        return source.convert("L")
    if "A" not in source.getbands():
        source = source.convert("LA")
    paper = Image.new("L", source.size, 255)
    paper.paste(source.convert("L"), mask=source.getchannel("A"))
    return paper
