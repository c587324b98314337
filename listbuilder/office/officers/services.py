"""Opening, extending and closing a vote, and removing a role or a whole election."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from listbuilder.core.activity.models import PARTY_LOG, Detail
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.services import cancel
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import send_mail
from listbuilder.office.officers import events, steps
from listbuilder.office.officers.facts import Facts
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import nothing_to_count
from listbuilder.party.members.models import User
from listbuilder.setup.balance.services import freeze_rules
from listbuilder.setup.candidates.services import freeze_candidates
from listbuilder.setup.elections.access import OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election, Invitation, Role, Selection, date_sentences
from listbuilder.setup.elections.rules import rule_sentences, rule_values
from listbuilder.setup.elections.services import (
    begin_act,
    begin_role_act,
    begin_selection_act,
    cancel_invitation,
)
from listbuilder.setup.rolls.services.drawing import freeze_roll
from listbuilder.setup.rolls.services.mailing import send_invitations
from listbuilder.setup.rolls.services.messages import tell_of_extension
from listbuilder.setup.rolls.unsealing import lock_together, opened_together
from listbuilder.vote.verifiable.services.freezing import freeze_election
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.services.keys import seal_box
from listbuilder.vote.voting.status import is_keyholder, lacks_key, share_handed_in, turnout

# The task list, in its order. Voting cannot open while any of these yields a blocker.
SETUP_STEPS = [
    steps.title_and_rules,
    steps.dates,
    steps.nominations,
    steps.private_tags,
    steps.candidates,
    steps.campaign,
    steps.balance_rules,
    steps.across_lists,
    steps.roll,
    steps.people,
    steps.key,
    steps.verifiable_limits,
    steps.hall_address,
    steps.hall,
    steps.contact,
    steps.test_mail,
    steps.paper,
    steps.preview,
]
# Only these make queries of their own, so a selection's table leaves them out. The selection has
# the first kind once on its own task list, and the second kind never blocks.
SAME_FOR_ALL_LISTS = {steps.across_lists, steps.key}
ADVICE = {steps.people, steps.hall, steps.contact, steps.test_mail, steps.paper}


def steps_of(election: Election) -> list[steps.Step]:
    facts = Facts([election])
    found = [(task, step) for task in SETUP_STEPS for step in task(election, facts)]
    assert not any(step.blockers for task, step in found if task in ADVICE)
    return [step for _task, step in found]


def blocked_steps(
    election: Election, facts: Facts, *, with_shared: bool = True
) -> list[steps.Step]:
    skipped = ADVICE if with_shared else ADVICE | SAME_FOR_ALL_LISTS
    tasks = [task for task in SETUP_STEPS if task not in skipped]
    return [step for task in tasks for step in task(election, facts) if step.blockers]


def blockers_of(election: Election) -> list[str]:
    blocked = blocked_steps(election, Facts([election]))
    return [blocker for step in blocked for blocker in step.blockers]


@transaction.atomic
def open_voting(*, election: Election, officer: User | None) -> None:
    """Freeze and log the rules, the candidates, the lot and the roll, and invite the members."""
    begin_act(election, officer, Election.State.SETUP)
    if election.source != Election.Source.VOTE:
        raise Refusal(gettext("This election’s ballots come from a file, so there is no vote."))
    if blockers := blockers_of(election):
        raise Refusal(" ".join(blockers))

    frozen = events.RulesFrozen(rule_values(election), " ".join(rule_sentences(election)))
    record(election.pk, frozen, actor=officer)
    freeze_rules(election=election, actor=officer)
    freeze_candidates(election=election, actor=officer)
    freeze_roll(election=election, actor=officer)
    if election.is_verifiable:
        freeze_election(election=election, actor=officer)
    else:
        seal_box(election=election, actor=officer)
    election.role_invitations.filter(kind=TRUSTEE).delete()

    election.state, election.opened_at = Election.State.OPEN, timezone.now()
    election.save(update_fields=["state", "opened_at"])
    _opening, closing = date_sentences(election)
    record(election.pk, events.VotingOpened(election.closes_at, closing), actor=officer)
    send_invitations(election=election, actor=officer)


@transaction.atomic
def open_if_due(election: Election) -> None:
    """A selection's lists that are due open together, or an invitation could name only some."""
    lock_together(election)
    begin_act(election, None)
    for each in opened_together(election):
        _try_opening(each)


def _try_opening(election: Election) -> None:
    """The clock's one try. If something is missing, it tells the officers and leaves it to them."""
    due = election.opens_at is not None and election.opens_at <= timezone.now()
    if election.state != Election.State.SETUP or election.opening_missed or not due:
        return
    try:
        open_voting(election=election, officer=None)
    except Refusal as refusal:
        election.refresh_from_db()
        election.opening_missed = True
        election.save(update_fields=["opening_missed"])
        record(election.pk, events.OpeningMissed(str(refusal)), actor=None)
        for email in election.roles.filter(kind=OFFICER).values_list("user__email", flat=True):
            arguments = {"election_id": election.pk}
            send_mail(kind="opening_missed", to=email, arguments=arguments, election_id=election.pk)


@transaction.atomic
def close_voting(*, election: Election, officer: User | None) -> None:
    """Every cast has either committed before this, or will find the vote closed."""
    begin_act(election, officer, Election.State.OPEN, Election.State.PAUSED)
    now = timezone.now()
    deadline = election.closes_at or now
    election.state, election.closed_at = Election.State.CLOSED, min(now, deadline)
    election.save(update_fields=["state", "closed_at"])
    figures = turnout(election)
    event = (events.VotingClosedEarly if now < deadline else events.VotingClosed)(
        closed_at=election.closed_at,
        voted=figures.voted,
        roll=figures.roll,
        time=election.local_time(election.closed_at),
    )
    record(election.pk, event, actor=officer)


@transaction.atomic
def close_if_due(election: Election) -> None:
    """Looks at the deadline under the lock, since an officer may just have extended it."""
    begin_act(election, None)
    if election.state == Election.State.OPEN and not election.accepts_ballots(timezone.now()):
        close_voting(election=election, officer=None)


def require_extensible(election: Election) -> None:
    election.require(Election.State.OPEN, Election.State.CLOSED)
    if share_handed_in(election):
        raise Refusal(gettext("Opening the ballot box has begun, so voting cannot start again."))


@transaction.atomic
def extend_voting(
    *,
    election: Election,
    officer: User,
    closes_at: datetime,
    reason: str,
    tell_the_roll: bool = False,
    message: str = "",
    message_second: str = "",
) -> None:
    """Set a later deadline, or a first one. A vote that has closed opens again."""
    begin_act(election, officer)
    require_extensible(election)
    now, old = timezone.now(), election.closes_at
    still_open = election.accepts_ballots(now)
    if not still_open and lacks_key(election):  # or members would vote into a box that stays shut
        raise Refusal(gettext("Give the server its key back first, under “Ballot box”."))
    earliest = old if still_open and old else now
    if closes_at <= earliest:
        raise Refusal(
            gettext("The new deadline must be later than %(time)s.")
            % {"time": election.local_time(earliest)}
        )
    election.state, election.closes_at, election.closed_at = Election.State.OPEN, closes_at, None
    election.save(update_fields=["state", "closes_at", "closed_at"])
    event = (events.VotingExtended if still_open else events.VotingReopened)(
        old_closes_at=old, closes_at=closes_at, time=election.local_time(closes_at), reason=reason
    )
    record(election.pk, event, actor=officer)
    if not still_open:
        send_invitations(election=election, actor=officer)
    if tell_the_roll:
        tell_of_extension(
            election=election, officer=officer, text=message, text_second=message_second
        )


def require_removable(role: Role) -> None:
    election = role.election
    others = election.roles.filter(kind=OFFICER).exclude(pk=role.pk)
    if role.kind == OFFICER and not others:
        raise Refusal(gettext("An election needs an officer. Invite another one first."))
    if role.kind == OFFICER and role.national and not others.filter(national=True):
        raise Refusal(gettext("A selection needs a national officer. Invite another one first."))
    sealed = election.state in Election.SEALED
    if role.kind == TRUSTEE and sealed and is_keyholder(election, role.user):
        raise Refusal(
            gettext("This trustee holds a share of the key, and stays until the box is open.")
        )


@transaction.atomic
def remove_role(*, role: Role, officer: User, reason: str) -> None:
    """An officer's open invitations go with them, or they could come back through one.

    A national role ends in every list.
    """
    lists = begin_role_act(role.election, officer, role.kind, national=role.national)
    if not Role.objects.filter(pk=role.pk, national=role.national).exists():
        return
    held = Role.objects.filter(election__in=lists, user=role.user, kind=role.kind)
    roles = list(held.select_related("election"))
    for each in roles:
        require_removable(each)
    if role.kind == OFFICER:
        for invitation in Invitation.objects.filter(election__in=lists, invited_by=role.user):
            cancel_invitation(invitation=invitation, officer=officer)
    held.delete()
    event = events.RoleRemoved(
        role.kind, role.user_id, role.get_kind_display(), str(role.user), reason
    )
    for each in roles:
        record(each.election_id, event, actor=officer)


def gives_no_list(election: Election) -> bool:
    """Whether a vote is over without a list, since no ballot ranks a standing candidate."""
    version = current_version(election)
    if version is None or version.counted_at or version.is_counting:
        return False
    return nothing_to_count(version)


def may_delete(election: Election) -> bool:
    """No ballot is ever deleted: the election has not opened, or ended with nobody voting."""
    if election.state == Election.State.SETUP:
        return True
    return gives_no_list(election) and not election.ballot_set.total and not turnout(election).voted


def require_deletable(election: Election) -> None:
    if not may_delete(election):
        raise Refusal(
            gettext(
                "An election can be deleted only before it opens, or if it ends with no ballot."
            )
        )


@transaction.atomic
def delete_election(*, election: Election, officer: User) -> Selection | None:
    """Its log keeps the hashes and loses the names. The party's own log tells who deleted it.

    Only a national officer deletes a selection's list, and the selection goes with its last one.
    It returns the selection, if that remains.
    """
    selection = election.selection
    others = (
        [each for each in begin_selection_act(selection, officer) if each != election]
        if selection
        else []
    )
    begin_act(election, officer)
    require_deletable(election)
    election_id = election.pk
    for job in Job.objects.filter(election_id=election_id, state__in=Job.ACTIVE):
        cancel(job=job)
    Mail.objects.filter(election_id=election_id).delete()
    Detail.objects.filter(entry__log=election_id).delete()
    deleted = events.EmptyVoteDeleted if election.opened_at else events.ElectionDeleted
    record(PARTY_LOG, deleted(election_id, election.title), actor=officer)
    if others:
        _hand_on_invitations(election, others[0])
    election.delete()
    if selection and not others:
        transaction.on_commit(KeyFolder(selection.pk).empty)
        selection.delete()
    transaction.on_commit(KeyFolder(election_id).empty)
    return selection if others else None


def _hand_on_invitations(deleted: Election, heir: Election) -> None:
    """An invitation to a national role is stored with one of the lists."""
    for invitation in deleted.role_invitations.filter(national=True):
        heir.role_invitations.filter(email=invitation.email, kind=invitation.kind).delete()
        invitation.election = heir
        invitation.save(update_fields=["election"])
