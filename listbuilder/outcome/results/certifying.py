"""Signing a version of the list, publishing it, and mailing it to the roll."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.bundle import balance_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.outcome.results import events, models
from listbuilder.outcome.results.services import rules_are_open
from listbuilder.party.members.models import User
from listbuilder.setup.balance.across import across_of
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.services import close_rules
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.elections.standing import require_not_annulled
from listbuilder.setup.rolls.services.mailing import mail_the_roll

RESULT_MAIL = "result"


@transaction.atomic
def sign(*, version: models.ListVersion, officer: User, fingerprint: str) -> None:
    """Sign what the officer saw, as `fingerprint` names it. The last signature needed certifies."""
    election = _begin_certifying(version, officer)
    if version.certified_at or version.valid_signatures().filter(officer=officer).exists():
        return
    if obstacle := signing_obstacle(version):
        raise Refusal(obstacle)
    if fingerprint != version.fingerprint:
        raise Refusal(_("This is not the list that you reviewed. Review it again."))
    version.signatures.exclude(pk__in=version.valid_signatures()).delete()
    version.signatures.create(officer=officer, name=officer.name)  # public, so never the address
    record(version.election_id, events.ListSigned(version.number, fingerprint), actor=officer)
    if version.signatures.count() < version.rules.signatures_needed:
        return
    close_rules(election=election, balance=version.rules.balance)
    version.certified_at = timezone.now()
    version.save(update_fields=["certified_at"])
    record(version.election_id, events.ListCertified(version.number, fingerprint), actor=officer)


def signing_obstacle(version: models.ListVersion) -> str:
    """Why this version cannot be signed now, if it cannot."""
    if version.state != models.ListVersion.State.DRAFT:
        return _("Only a draft can be signed.")
    if version != models.current_version(version.election):
        return _("A later version has taken the place of this draft.")
    if obstacle := across_obstacle(version):
        return obstacle
    if balance_has_changed(version):
        return _("The balance rules have changed since this count. Count again first.")
    if set(version.result.withdrawn) & set(version.result.listed):
        return _("A withdrawn candidate still has a place. Count again, or withdraw them.")
    return ""


def across_obstacle(version: models.ListVersion) -> str:
    """Until a selection's rule across lists is settled, any of its lists may still change."""
    if version.rules.across or across_of(version.election) is None:
        return ""
    return _(
        "This draft may still change. No list can be signed until all are counted and the balance"
        " across lists is settled."
    )


def balance_has_changed(version: models.ListVersion) -> bool:
    """An uploaded election's balance rules can be edited until a list is certified."""
    if not rules_are_open(version.election):
        return False
    now = balance_of(version.election)
    return balance_digest(now) != balance_digest(version.rules.balance)


@transaction.atomic
def publish(*, version: models.ListVersion, officer: User) -> None:
    _begin_certifying(version, officer)
    if version.published_at:
        return
    if obstacle := publishing_obstacle(version):
        raise Refusal(obstacle)
    version.published_at = timezone.now()
    version.save(update_fields=["published_at"])
    record(
        version.election_id,
        events.ListPublished(version.number, version.fingerprint),
        actor=officer,
    )


def publishing_obstacle(version: models.ListVersion) -> str:
    if not version.certified_at:
        return _("Only a certified list can be published.")
    if version != version.election.versions.exclude(certified_at=None).first():
        return _("A later version has been certified. Publish that one.")
    return ""


@transaction.atomic
def mail_result(*, version: models.ListVersion, officer: User, occasion: str = "") -> None:
    """Tell the roll about the list on the public page, once for each version.

    The lists of a selection that give the same `occasion` share one mail to each member.
    """
    election = _begin_certifying(version, officer)
    if election.source != Election.Source.VOTE:
        raise Refusal(_("An uploaded election has no roll of members to mail."))
    if election.purged_at:
        raise Refusal(_("The roll has been purged, so there is nobody to mail."))
    if version != models.published_version(election):
        raise Refusal(_("Only the list on the public page can be mailed."))
    if not was_mailed(version):
        arguments = {"version_id": str(version.pk)} | ({"occasion": occasion} if occasion else {})
        mail_the_roll(election=election, kind=RESULT_MAIL, actor=officer, arguments=arguments)


def was_mailed(version: models.ListVersion) -> bool:
    mailings = version.election.mailings.filter(kind=RESULT_MAIL)
    return mailings.filter(arguments__version_id=str(version.pk)).exists()


def _begin_certifying(version: models.ListVersion, officer: User) -> Election:
    election = version.election
    begin_act(election, officer, Election.State.FROZEN)
    require_not_annulled(election)
    version.refresh_from_db(fields=["set_aside_at", "certified_at", "published_at"])
    return election
