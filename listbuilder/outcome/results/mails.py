from collections.abc import Iterator
from functools import lru_cache
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.outcome.results.certifying import RESULT_MAIL
from listbuilder.outcome.results.models import ListVersion, published_version
from listbuilder.setup.elections.standing import standing_label
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.mails import greeting
from listbuilder.setup.rolls.models import Mailing, RollEntry

PLACES_IN_MAIL = 10


@mail_kind(RESULT_MAIL, label=gettext_lazy("Result"))
def result(*, entry_id: int, version_id: str, occasion: str = "") -> Letter | None:
    entry = RollEntry.objects.select_related("election").filter(pk=entry_id).first()
    if entry is None:
        return None
    ids = _mailed_together(entry, occasion) if occasion else [version_id]
    found = ListVersion.objects.select_related("election").filter(pk__in=ids)
    versions = list(found.order_by("election__position"))
    if not versions:
        return None
    election = entry.election
    body: list[str | Button] = [
        greeting(entry),
        *(part for version in versions for part in _news(version)),
        _("The page explains how each place was decided."),
    ]
    if occasion:
        page = public_url("selections:public", election.selection_id)
        body.append(Button(_("Published lists"), page))
    title = str(election.selection if occasion else election)
    return Letter(_("The result: %(title)s") % {"title": title}, body, to=entry.email)


def _mailed_together(entry: RollEntry, occasion: str) -> list[str]:
    """The ids of the versions that this member's lists mailed on that occasion."""
    lists = [each.election_id for each in joint.ballots_of(entry)]
    mailings = Mailing.objects.filter(election__in=lists, arguments__occasion=occasion)
    return [mailing.arguments["version_id"] for mailing in mailings]


def _news(version: ListVersion) -> Iterator[str | Button]:
    election = version.election
    values = {"title": election.shown_title, "number": version.number}
    yield _("Version %(number)d of the list for “%(title)s” is certified and published.") % values
    if label := standing_label(election):
        yield f"{label}."
    if election.advisory:
        yield _("This vote is advisory: its list is a proposal, which a final vote must confirm.")
    # A long mailing can be overtaken. Then the link alone leads to what holds now.
    if version == published_version(election):
        yield from (f"{place}. {name}" for place, name in enumerate(_top_of(version.pk), 1))
    yield Button(_("See the whole list"), public_url("results:public", election.pk))


@lru_cache(maxsize=128)
def _top_of(version_id: UUID) -> tuple[str, ...]:
    """Remembered, since a selection's mails go through more counts than a process keeps."""
    return tuple(ListVersion.objects.get(pk=version_id).result.order[:PLACES_IN_MAIL])
