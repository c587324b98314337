from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class ActProposed(Event):
    kind = "act_proposed"
    sentence = _("Asked a second officer to confirm “%(label)s”. Reason: %(reason)s")

    act: str
    proposal_id: UUID
    label: str = private()
    reason: str = private()


class ProposalDropped(Event):
    kind = "proposal_dropped"
    sentence = _("Dropped the proposal “%(label)s”.")

    act: str
    proposal_id: UUID
    label: str = private()


class StandingSet(Event):
    kind = "standing_set"
    sentence = _("Set the list’s standing to “%(label)s”. %(note)s")

    standing: str
    until: str | None
    label: str = private()
    note: str = private()


class ListAnnulled(Event):
    kind = "list_annulled"
    sentence = _("Annulled the list. Reason: %(reason)s")

    officer_ids: list[UUID]
    reason: str = private()


class RerunNamed(Event):
    kind = "rerun_named"
    sentence = _("Named “%(title)s” as the re-run that replaces this list.")

    rerun_id: UUID
    title: str = private()
