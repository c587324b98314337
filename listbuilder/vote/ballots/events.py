from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event


class BallotsFrozen(Event):
    kind = "ballots_frozen"
    sentence = _("Froze the ballots, %(total)s in all.")

    total: int
    set_sha256: str
