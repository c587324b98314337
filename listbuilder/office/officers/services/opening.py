"""Opening a vote, by hand or by the clock."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import send_mail
from listbuilder.office.officers import steps
from listbuilder.party.members.models import User
from listbuilder.setup.balance.services import freeze_rules
from listbuilder.setup.candidates.services.freezing import freeze_candidates
from listbuilder.setup.elections.access import OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import RULE_FIELDS, date_sentences, rule_sentences
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.services.drawing import freeze_roll
from listbuilder.setup.rolls.services.mailing import send_invitations
from listbuilder.vote.voting.services.keys import seal_box


@dataclass(frozen=True)
class RulesFrozen(Event):
    kind = "rules_frozen"
    sentence = _("Froze the rules. %(rules)s")

    name_order: str
    least_choices: int
    blank_allowed: bool
    paper_rule: str
    guard: bool
    key_holder: str
    threshold: int
    public_ballots: bool
    one_officer_certifies: bool
    in_hall: bool
    advisory: bool
    rules: str = private()


@dataclass(frozen=True)
class VotingOpened(Event):
    kind = "voting_opened"
    sentence = _("Opened the vote. %(plan)s")

    closes_at: datetime | None
    plan: str = private()


@dataclass(frozen=True)
class OpeningMissed(Event):
    kind = "opening_missed"
    sentence = _("Could not open the vote at the planned time. %(reason)s")

    reason: str = private()


# The task list, in its order. Voting cannot open while any of these yields a blocker.
SETUP_STEPS = [
    steps.title_and_rules,
    steps.dates,
    steps.nominations,
    steps.private_tags,
    steps.candidates,
    steps.balance_rules,
    steps.roll,
    steps.people,
    steps.key,
    steps.hall,
    steps.test_mail,
    steps.paper,
    steps.preview,
]


def steps_of(election: Election) -> list[steps.Step]:
    return [step for task in SETUP_STEPS for step in task(election)]


def blockers_of(election: Election) -> list[str]:
    return [blocker for step in steps_of(election) for blocker in step.blockers]


@transaction.atomic
def open_voting(*, election: Election, officer: User | None) -> None:
    """Freeze and log the rules, the candidates, the lot and the roll, and invite the members."""
    begin_act(election, officer, Election.State.SETUP)
    if election.source != Election.Source.VOTE:
        raise Refusal(gettext("This election’s ballots come from a file, so there is no vote."))
    if blockers := blockers_of(election):
        raise Refusal(" ".join(blockers))

    rules = {name: getattr(election, name) for name in RULE_FIELDS}
    frozen = RulesFrozen(**rules, rules=" ".join(rule_sentences(election)))
    record(election_id=election.pk, event=frozen, actor=officer)
    freeze_rules(election=election, actor=officer)
    freeze_candidates(election=election, actor=officer)
    freeze_roll(election=election, actor=officer)
    seal_box(election=election, actor=officer)
    election.role_invitations.filter(kind=TRUSTEE).delete()

    election.state, election.opened_at = Election.State.OPEN, timezone.now()
    election.save(update_fields=["state", "opened_at"])
    _opening, closing = date_sentences(election)
    record(election_id=election.pk, event=VotingOpened(election.closes_at, closing), actor=officer)
    send_invitations(election=election, actor=officer)


@transaction.atomic
def open_if_due(election: Election) -> None:
    """The clock's one try. If something is missing, it tells the officers and leaves it to them."""
    begin_act(election, None)
    due = election.opens_at is not None and election.opens_at <= timezone.now()
    if election.state != Election.State.SETUP or election.opening_missed or not due:
        return
    try:
        open_voting(election=election, officer=None)
    except Refusal as refusal:
        election.refresh_from_db()
        election.opening_missed = True
        election.save(update_fields=["opening_missed"])
        record(election_id=election.pk, event=OpeningMissed(str(refusal)), actor=None)
        for email in election.roles.filter(kind=OFFICER).values_list("user__email", flat=True):
            arguments = {"election_id": election.pk}
            send_mail(kind="opening_missed", to=email, arguments=arguments, election_id=election.pk)
