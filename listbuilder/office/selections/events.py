from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class PersonLinked(Event):
    kind = "person_linked"
    sentence = _("Noted that %(name)s is one person with: %(others)s.")

    name: str = private()
    others: str = private()


class PersonToldApart(PersonLinked):
    kind = "person_told_apart"
    sentence = _("Noted that %(name)s is another person than: %(others)s.")
