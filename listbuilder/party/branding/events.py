from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class BrandChanged(Event):
    kind = "brand_changed"
    sentence = _("Saved the name, logo and colour of the party “%(name)s”.")

    colour: str
    logo_sha256: str
    name: str = private()


class PartyContactChanged(Event):
    kind = "party_contact_changed"
    sentence = _("Set the party’s contact for members to “%(contact)s”.")

    contact: str = private()
