"""Makes a portrait of whatever picture is uploaded. Only its pixels are kept."""

from io import BytesIO
from typing import IO

from PIL import Image, ImageOps

from listbuilder.core.pictures import read_picture

SIDE = 480

# In a tall picture the face is above the middle.
CENTRE = (0.5, 0.25)


def make_portrait(file: IO[bytes]) -> bytes:
    """An upright, square JPEG without the camera's notes on place, time and owner."""
    picture = read_picture(file, _square)
    portrait = Image.new("RGB", picture.size, "white")
    portrait.paste(picture, mask=picture)
    output = BytesIO()
    portrait.save(output, "JPEG", quality=82, optimize=True)
    return output.getvalue()


def _square(picture: Image.Image) -> Image.Image:
    side = min(SIDE, *picture.size)
    return ImageOps.fit(picture, (side, side), centering=CENTRE)
