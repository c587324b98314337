"""From a draft to a published list."""

from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.bundle import composition_digest
from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.outcome.results.models import ListVersion, current_version, published_version
from listbuilder.outcome.results.services.counts import rules_are_open
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import composition_of
from listbuilder.setup.balance.services import close_rules
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.services.mailing import mail_the_roll

RESULT_MAIL = "result"


@dataclass(frozen=True)
class ListSigned(Event):
    kind = "list_signed"
    sentence = _("Signed version %(number)s of the list.")

    number: int
    fingerprint: str


@dataclass(frozen=True)
class ListCertified(Event):
    kind = "list_certified"
    sentence = _("Certified version %(number)s of the list.")

    number: int
    fingerprint: str


@dataclass(frozen=True)
class ListPublished(Event):
    kind = "list_published"
    sentence = _("Published version %(number)s of the list.")

    number: int
    fingerprint: str


@transaction.atomic
def sign(*, version: ListVersion, officer: User, fingerprint: str) -> None:
    """Sign what the officer saw, as `fingerprint` names it. The last signature needed certifies."""
    election = _begin(version, officer)
    if version.certified_at or version.signatures.filter(officer=officer).exists():
        return
    if obstacle := signing_obstacle(version):
        raise Refusal(obstacle)
    if fingerprint != version.fingerprint:
        raise Refusal(gettext("This is not the list that you reviewed. Review it again."))
    version.signatures.create(officer=officer, name=officer.name)  # public, so never the address
    record(election_id=election.pk, event=ListSigned(version.number, fingerprint), actor=officer)
    if version.signatures.count() < version.rules.signatures_needed:
        return
    close_rules(election=election, composition=version.rules.composition)
    version.certified_at = timezone.now()
    version.save(update_fields=["certified_at"])
    record(election_id=election.pk, event=ListCertified(version.number, fingerprint), actor=officer)


def signing_obstacle(version: ListVersion) -> str:
    """Why this version cannot be signed now, if it cannot."""
    if version.state != ListVersion.State.DRAFT:
        return gettext("Only a draft can be signed.")
    if version != current_version(version.election):
        return gettext("A later version has taken the place of this draft.")
    if balance_has_changed(version):
        return gettext("The balance rules have changed since this count. Count again first.")
    return ""


def balance_has_changed(version: ListVersion) -> bool:
    """An uploaded election's balance rules can be edited until a list is certified."""
    if not rules_are_open(version.election):
        return False
    now = composition_of(version.election)
    return composition_digest(now) != composition_digest(version.rules.composition)


@transaction.atomic
def publish(*, version: ListVersion, officer: User) -> None:
    election = _begin(version, officer)
    if version.published_at:
        return
    if obstacle := publishing_obstacle(version):
        raise Refusal(obstacle)
    version.published_at = timezone.now()
    version.save(update_fields=["published_at"])
    event = ListPublished(version.number, version.fingerprint)
    record(election_id=election.pk, event=event, actor=officer)


def publishing_obstacle(version: ListVersion) -> str:
    if not version.certified_at:
        return gettext("Only a certified list can be published.")
    if version != version.election.versions.exclude(certified_at=None).first():
        return gettext("A later version has been certified. Publish that one.")
    return ""


@transaction.atomic
def mail_result(*, version: ListVersion, officer: User) -> None:
    """Tell the roll about the list on the public page, once for each version."""
    election = _begin(version, officer)
    if election.source != Election.Source.VOTE:
        raise Refusal(gettext("An uploaded election has no roll of members to mail."))
    if election.purged_at:
        raise Refusal(gettext("The roll has been purged, so there is nobody to mail."))
    if version != published_version(election):
        raise Refusal(gettext("Only the list on the public page can be mailed."))
    if not was_mailed(version):
        arguments = {"version_id": str(version.pk)}
        mail_the_roll(election=election, kind=RESULT_MAIL, actor=officer, arguments=arguments)


def was_mailed(version: ListVersion) -> bool:
    mailings = version.election.mailings.filter(kind=RESULT_MAIL)
    return mailings.filter(arguments__version_id=str(version.pk)).exists()


def _begin(version: ListVersion, officer: User) -> Election:
    election = version.election
    begin_act(election, officer, Election.State.FROZEN)
    version.refresh_from_db(fields=["set_aside_at", "certified_at", "published_at"])
    return election
