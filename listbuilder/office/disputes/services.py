"""Acts that take two officers, and a list's standing."""

from datetime import date
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import send_mail
from listbuilder.office.disputes import acts, events
from listbuilder.office.disputes.models import Proposal
from listbuilder.office.disputes.panel import panel_of
from listbuilder.office.officers.copying import copy_election
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import AUDITOR, OFFICER, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act, join_selection
from listbuilder.setup.elections.standing import Standing, label_of, today
from listbuilder.setup.rolls.models import RollEntry


def waiting(election: Election) -> list[Proposal]:
    """The proposals that can still be carried out."""
    proposals = list(election.proposals.select_related("entry", "proposed_by"))
    acts_proposed = {proposal.act for proposal in proposals}
    possible = {act for act in acts_proposed if not acts.PROCEDURES[act].obstacle(election)}
    return [proposal for proposal in proposals if proposal.act in possible]


def proposing_obstacle(election: Election, act: str, officer: User) -> str:
    return acts.PROCEDURES[act].obstacle(election) or panel_of(election).obstacle(officer)


@transaction.atomic
def propose(
    *, election: Election, officer: User, act: str, reason: str, entry: RollEntry | None = None
) -> Proposal | None:
    """Gives the proposal that now waits, or None if this officer may act alone and has done so.

    Proposing what is proposed already confirms nothing: the second officer must read the first's.
    """
    begin_act(election, officer)
    if obstacle := proposing_obstacle(election, act, officer):
        raise Refusal(obstacle)
    if entry and not RollEntry.objects.of(election).filter(pk=entry.pk).exists():
        raise Refusal(_("This member has been struck already."))
    if earlier := election.proposals.filter(act=act, entry=entry).first():
        return earlier
    proposal = Proposal(election=election, act=act, entry=entry, reason=reason, proposed_by=officer)
    panel = panel_of(election)
    if panel.needed == 1:
        _carry_out(proposal, [officer])
        return None
    proposal.save()
    record(election.pk, events.ActProposed(act, proposal.pk, str(proposal), reason), actor=officer)
    arguments = {"proposal_id": proposal.pk}
    for other in panel.present:
        if other != officer:
            send_mail(kind="proposal", to=other.email, arguments=arguments, election_id=election.pk)
    return proposal


def confirming_obstacle(proposal: Proposal, officer: User) -> str:
    if obstacle := proposing_obstacle(proposal.election, proposal.act, officer):
        return obstacle
    if officer == proposal.proposed_by:
        return _("You proposed this, so another officer must confirm it.")
    if proposal.proposed_by not in panel_of(proposal.election).present:
        return _("Whoever proposed this is no longer an officer. Drop it, and propose it anew.")
    return ""


@transaction.atomic
def confirm(*, election: Election, officer: User, proposal_id: UUID) -> None:
    proposal = _begin_on_proposal(election, officer, proposal_id)
    if obstacle := confirming_obstacle(proposal, officer):
        raise Refusal(obstacle)
    proposal.delete()
    _carry_out(proposal, [proposal.proposed_by, officer])


@transaction.atomic
def drop(*, election: Election, officer: User, proposal_id: UUID) -> None:
    """An officer who joined later has no say in this either."""
    proposal = _begin_on_proposal(election, officer, proposal_id)
    panel = panel_of(election)
    if officer not in panel.present:
        raise Refusal(panel.obstacle(officer))
    event = events.ProposalDropped(proposal.act, proposal.pk, str(proposal))
    record(election.pk, event, actor=officer)
    proposal.delete()


def _begin_on_proposal(election: Election, officer: User, proposal_id: UUID) -> Proposal:
    begin_act(election, officer)
    if proposal := election.proposals.filter(pk=proposal_id).first():
        return proposal
    raise Refusal(_("That proposal has been confirmed or dropped already."))


def _carry_out(proposal: Proposal, officers: list[User]) -> None:
    _tell_auditors(proposal.election, acts.PROCEDURES[proposal.act].carry_out(proposal, officers))


def _tell_auditors(election: Election, logged: Entry) -> None:
    """Their mail is also the one record of the act that outlasts a restore."""
    arguments = {"logged_id": logged.pk}
    for email in election.roles.filter(kind=AUDITOR).values_list("user__email", flat=True):
        send_mail(kind="dispute", to=email, arguments=arguments, election_id=election.pk)


@transaction.atomic
def set_standing(
    *, election: Election, officer: User, standing: str, until: date | None = None, note: str = ""
) -> None:
    """Any standing but “annulled”, which is proposed. Only a provisional list has an `until`."""
    begin_act(election, officer)
    if obstacle := acts.standing_obstacle(election):
        raise Refusal(obstacle)
    if standing == Standing.ANNULLED:
        raise Refusal(_("Annulling a list must be proposed."))
    if standing != Standing.PROVISIONAL:
        until = None
    elif until is None or until < today(election):
        raise Refusal(_("Give the last day on which the list is provisional: today or later."))
    acts.change_standing(election, standing, until, note)
    day = until.isoformat() if until else None
    event = events.StandingSet(standing, day, label_of(standing, until), note)
    _tell_auditors(election, record(election.pk, event, actor=officer))


@transaction.atomic
def name_rerun(*, election: Election, officer: User, rerun: Election) -> None:
    """The re-run of a selection's list joins that selection."""
    if election.selection:
        election.selection.lock()
    begin_act(election, officer)
    require_role(officer, rerun, OFFICER)
    if election.standing != Standing.ANNULLED:
        raise Refusal(_("Only an annulled list is replaced by a re-run."))
    if rerun.created_at <= election.created_at:
        raise Refusal(_("A re-run is a later election."))
    if election.rerun != rerun:
        election.rerun = rerun
        election.save(update_fields=["rerun"])
        event = events.RerunNamed(rerun.pk, rerun.title)
        _tell_auditors(election, record(election.pk, event, actor=officer))
    if election.selection:
        rerun.lock()
        if rerun.selection is None:
            name = _("%(title)s (re-run)") % {"title": election.list_name[:180]}
            join_selection(
                election=rerun,
                selection=election.selection,
                name=name,
                officer=officer,
                is_rerun=True,
            )


@transaction.atomic
def set_up_rerun(*, election: Election, officer: User) -> Election:
    """A copy with the same candidates and, less those who were struck, the same roll."""
    if election.selection:
        election.selection.lock()
    begin_act(election, officer)
    if election.rerun:
        return election.rerun
    if election.source != Election.Source.VOTE or election.purged_at:
        raise Refusal(_("This election has no roll to repeat. Set up a new one, and name it here."))
    rerun = copy_election(
        source=election,
        officer=officer,
        title=_("%(title)s (re-run)") % {"title": election.title[:180]},
        candidates=True,
        same_roll=True,
        regions=[],
        check_ins=False,
        within=election.selection,
    )
    name_rerun(election=election, officer=officer, rerun=rerun)
    return rerun
