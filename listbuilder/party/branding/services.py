import hashlib
from io import BytesIO
from typing import IO

from django.db import transaction
from PIL import Image, ImageStat

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.pictures import read_picture
from listbuilder.party.branding.colours import DARK_SURFACE, DEFAULT, LIGHT_SURFACE
from listbuilder.party.branding.events import BrandChanged, PartyContactChanged
from listbuilder.party.branding.models import Brand
from listbuilder.party.members.access import require_administrator
from listbuilder.party.members.models import Party, User

LOGO_PIXELS = (640, 160)
PALE = 200  # of 255


@transaction.atomic
def change_brand(
    *,
    administrator: User,
    name: str,
    colour: str,
    logo: bytes | None = None,
    remove_logo: bool = False,
    contact: str | None = None,
) -> None:
    """`logo` comes from `make_logo`."""
    require_administrator(administrator)
    party, _created = Party.objects.update_or_create(pk=1, defaults={"name": name})
    brand, _created = Brand.objects.get_or_create(party=party)
    brand.colour = "" if colour == DEFAULT else colour
    if logo or remove_logo:
        brand.logo = logo or b""
        brand.logo_sha256 = hashlib.sha256(logo).hexdigest() if logo else ""
    if contact is not None and contact != brand.contact:
        brand.contact = contact
        record(PARTY_LOG, PartyContactChanged(contact), actor=administrator)
    brand.save()
    record(PARTY_LOG, BrandChanged(brand.colour, brand.logo_sha256, name), actor=administrator)


def make_logo(file: IO[bytes]) -> bytes:
    """A PNG of the picture's pixels alone.

    A transparent logo gets a background, or it would vanish in one of the two themes.
    """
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
    picture.thumbnail(LOGO_PIXELS)
    return picture
