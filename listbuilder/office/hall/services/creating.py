"""Two short ways to a new vote: all of a hall's set-up at once, and a copy of another vote."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.hall import events
from listbuilder.outcome.results.models import current_version
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services.entering import add_candidates
from listbuilder.setup.elections.copying import Copy, fill_copy
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.rules import RULE_FIELDS
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.elections.services.creating import create_election
from listbuilder.setup.rolls.models import RollEntry, Selection
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.voting.services.keys import make_key


@transaction.atomic
def create_hall_vote(
    *,
    creator: User,
    title: str,
    time_zone: str,
    names: Sequence[str],
    selection: Selection,
    advisory: bool,
    language: str = "",
) -> Election:
    """With the usual rules and a key on the server, all of which can still be changed."""
    election = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=creator,
        time_zone=time_zone,
        language=language,
    )
    election.in_hall, election.advisory = True, advisory
    election.save(update_fields=["in_hall", "advisory"])
    if names:
        add_candidates(election=election, officer=creator, names=names)
    choose_roll(election=election, selection=selection, officer=creator)
    make_key(election=election, officer=creator)
    return election


@transaction.atomic
def copy_election(
    *,
    source: Election,
    officer: User,
    title: str,
    candidates: bool,
    same_roll: bool,
    regions: list[str],
    check_ins: bool,
) -> Election:
    """The copy has no dates. Where the server holds the key, a new one is made for it."""
    begin_act(source, officer)
    if not officer.is_administrator:
        raise Refusal(_("A copy is a new election, which only an administrator can create."))
    target = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=officer,
        description=source.description,
        time_zone=source.time_zone,
    )
    for name in (*RULE_FIELDS, "rules_checked", "language"):
        setattr(target, name, getattr(source, name))
    target.save()
    roles = list(source.roles.select_related("user").order_by("pk"))
    twins = [Role(election=target, user=role.user, kind=role.kind) for role in roles]
    Role.objects.bulk_create(twins, ignore_conflicts=True)

    names = _still_standing(source) if candidates else frozenset()
    fill_copy(Copy(source, target, officer, names, same_roll, regions, check_ins))

    kept = RollEntry.objects.of(target).exclude(checked_in_at=None).count()
    event = events.CopiedFrom(source.pk, kept, source.title, "; ".join(map(str, roles)))
    record(election_id=target.pk, event=event, actor=officer)
    record(election_id=source.pk, event=events.CopiedTo(target.pk, title), actor=officer)
    if target.key_holder == Election.KeyHolder.SERVER:
        make_key(election=target, officer=officer)
    return target


def _still_standing(election: Election) -> frozenset[str]:
    names = frozenset(election.candidates.filter(withdrawn=False).values_list("name", flat=True))
    if version := current_version(election):
        names -= {*version.rules.withdraw}
        if version.rules.balance:
            names -= {*version.rules.balance.left}
    return names
