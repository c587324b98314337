"""A list's standing, in the words and keys that every page, export and feed of it uses."""

from datetime import date, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections.models import Election

Standing = Election.Standing


def today(election: Election) -> date:
    return timezone.localdate(timezone=ZoneInfo(election.time_zone))


def standing_of(election: Election) -> str:
    """One of `Standing`, or empty. A list stops being provisional by itself, after its last day."""
    until = election.provisional_until
    return "" if until and until < today(election) else election.standing


def may_be_contested() -> Q:
    """Elections whose list is under appeal or provisional, with a day to spare for time zones."""
    return Q(standing=Standing.UNDER_APPEAL) | Q(
        provisional_until__gte=timezone.localdate() - timedelta(days=1)
    )


def label_of(standing: str, until: date | None) -> str:
    if until:
        day = date_format(until, pgettext("a date, in Django’s format letters", "j F Y"))
        return _("Provisional until %(date)s") % {"date": day}
    return str(Standing(standing).label) if standing else ""


def standing_label(election: Election) -> str:
    """Such as “Under appeal”, or empty for a list that has no standing. It takes no query."""
    if not standing_of(election):
        return ""
    if election.rerun_id:
        return _("Annulled and replaced by a re-run")
    return label_of(election.standing, election.provisional_until)


def rerun_address(election: Election) -> str:
    """The public page of the list that replaces this one, once there is such a page."""
    rerun = election.rerun
    if rerun and rerun.versions.exclude(published_at=None).exists():
        return public_url("results:public", rerun.pk)
    return ""


def standing_json(election: Election) -> dict[str, Any] | None:
    if not (standing := standing_of(election)):
        return None
    until = election.provisional_until
    return {
        "state": standing,
        "text": standing_label(election),
        "until": until and until.isoformat(),
        "rerun": rerun_address(election) or None,
    }


def require_not_annulled(election: Election) -> None:
    if election.standing == Standing.ANNULLED:
        raise Refusal(_("This list has been annulled, so nothing about it can change."))
