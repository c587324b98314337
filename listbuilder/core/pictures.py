"""Reads an uploaded picture, for a portrait or a logo."""

import warnings
from collections.abc import Callable
from io import BytesIO
from typing import IO

from django.utils.translation import gettext as _
from PIL import Image, ImageCms, ImageOps

from listbuilder.core.errors import Refusal

MAX_MEGABYTES = 20
# Decoding takes up to 20 bytes a pixel. Only an ordinary JPEG can be decoded at a smaller size.
MAX_MEGAPIXELS = 16
MAX_JPEG_MEGAPIXELS = 64
MAX_SIDE = 20_000  # Each row and column costs memory of its own, however thin the picture is.
FORMATS = ("JPEG", "PNG", "WEBP", "AVIF", "GIF")

# A JPEG is decoded at a fraction of its size, as long as both sides keep this many pixels.
ENOUGH_PIXELS = 960

Shape = Callable[[Image.Image], Image.Image]


def read_picture(file: IO[bytes], shape: Shape) -> Image.Image:
    """The picture upright and in RGBA, cut by `shape`. Its `info` may still hold metadata."""
    data = file.read(MAX_MEGABYTES * 2**20 + 1)
    if len(data) > MAX_MEGABYTES * 2**20:
        raise Refusal(_("The picture is larger than %(limit)d MB.") % {"limit": MAX_MEGABYTES})
    try:
        return _decode(data, shape)
    except Image.DecompressionBombError as error:
        raise _too_many_pixels() from error
    # Pillow's decoders report damage with any of these.
    except (OSError, ValueError, SyntaxError, RuntimeError, EOFError) as error:
        if data[4:8] == b"ftyp" and data[8:11] in (b"hei", b"mif"):
            raise Refusal(_("This is a HEIC picture. Export it as JPEG and try again.")) from error
        raise Refusal(
            _("This file is damaged, or is not a JPEG, PNG, WebP, AVIF or GIF picture.")
        ) from error


def _decode(data: bytes, shape: Shape) -> Image.Image:
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
        picture: Image.Image = Image.open(BytesIO(data), formats=FORMATS)
    if max(picture.size) > MAX_SIDE:
        raise _too_many_pixels()
    megapixels = picture.width * picture.height / 10**6
    picture.draft(None, (ENOUGH_PIXELS, ENOUGH_PIXELS))
    # The decoder holds all of a progressive JPEG, however small the picture that it makes of it.
    held = megapixels if "progressive" in picture.info else picture.width * picture.height / 10**6
    if megapixels > MAX_JPEG_MEGAPIXELS or held > MAX_MEGAPIXELS:
        raise _too_many_pixels()
    profile = picture.info.get("icc_profile")
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode.startswith("I"):  # 16 bits of grey, which convert() would clip to white
        picture = picture.point(lambda value: value / 256)
    if picture.mode != "RGBA":
        picture = picture.convert("RGBA")
    shaped = shape(picture)
    return _in_srgb(shaped, profile) if profile else shaped


def _in_srgb(picture: Image.Image, profile: bytes) -> Image.Image:
    """Phones use a wider range of colours, and faces look pale if the profile is just dropped."""
    try:
        source = ImageCms.ImageCmsProfile(BytesIO(profile))
        return ImageCms.profileToProfile(picture, source, ImageCms.createProfile("sRGB")) or picture
    except (OSError, ImageCms.PyCMSError):
        return picture


def _too_many_pixels() -> Refusal:
    return Refusal(
        _(
            "The picture has too many pixels. A camera’s JPEG may have %(jpeg)d megapixels, and "
            "any other picture %(other)d. Make it smaller and try again."
        )
        % {"jpeg": MAX_JPEG_MEGAPIXELS, "other": MAX_MEGAPIXELS}
    )
