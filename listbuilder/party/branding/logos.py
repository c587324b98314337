"""Makes a logo of whatever picture is uploaded. Only its pixels are kept."""

from io import BytesIO
from typing import IO

from PIL import Image, ImageStat

from listbuilder.core.pictures import read_picture
from listbuilder.party.branding.colours import DARK_SURFACE, LIGHT_SURFACE

LARGEST = (640, 160)
PALE = 200  # of 255


def make_logo(file: IO[bytes]) -> bytes:
    """A PNG. A see-through logo gets a ground, or it would vanish in one of the two themes."""
    picture = read_picture(file, _fitted)
    alpha = picture.getchannel("A")
    see_through = alpha.histogram()[255] < picture.width * picture.height
    pale = alpha.getbbox() and ImageStat.Stat(picture.convert("L"), alpha).mean[0] > PALE
    margin = picture.height // 10 if see_through else 0
    size = (picture.width + 2 * margin, picture.height + 2 * margin)
    logo = Image.new("RGB", size, f"#{DARK_SURFACE if pale else LIGHT_SURFACE}")
    logo.paste(picture, (margin, margin), mask=picture)
    output = BytesIO()
    logo.save(output, "PNG", optimize=True)
    return output.getvalue()


def _fitted(picture: Image.Image) -> Image.Image:
    picture = picture.crop(picture.getbbox())
    picture.thumbnail(LARGEST)
    return picture
