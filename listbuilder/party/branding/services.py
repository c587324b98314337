import hashlib
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.party.branding.colours import DEFAULT
from listbuilder.party.branding.models import Brand
from listbuilder.party.members.access import require_administrator
from listbuilder.party.members.models import Party, User


@dataclass(frozen=True)
class BrandChanged(Event):
    kind = "brand_changed"
    sentence = _("Saved the name, logo and colour of the party “%(name)s”.")

    colour: str
    logo_sha256: str
    name: str = private()


@transaction.atomic
def change_brand(
    *,
    administrator: User,
    name: str,
    colour: str,
    logo: bytes | None = None,
    remove_logo: bool = False,
) -> None:
    """`logo` comes from `make_logo`."""
    require_administrator(administrator)
    party, _created = Party.objects.update_or_create(pk=1, defaults={"name": name})
    brand, _created = Brand.objects.get_or_create(party=party)
    brand.colour = "" if colour == DEFAULT else colour
    if logo or remove_logo:
        brand.logo = logo or b""
        brand.logo_sha256 = hashlib.sha256(logo).hexdigest() if logo else ""
    brand.save()
    event = BrandChanged(brand.colour, brand.logo_sha256, name)
    record(election_id=PARTY_LOG, event=event, actor=administrator)
