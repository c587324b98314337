from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event


class ComparisonStarted(Event):
    kind = "comparison_started"
    sentence = _("Started to compare methods on version %(number)s of the list.")

    number: int
