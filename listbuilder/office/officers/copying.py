"""Copying a vote's set-up. No key, credential, ballot or lot is ever copied."""

from dataclasses import replace

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations.models import Call, CopiedPromise
from listbuilder.office.nominations.selectors import promises
from listbuilder.office.officers import events
from listbuilder.outcome.results.models import current_version
from listbuilder.party.members.models import User
from listbuilder.setup.balance.models import FixedPlace, Settings
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.candidates.advice import advised
from listbuilder.setup.candidates.models import Adviser, Answer, Candidate, Photo
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.access import may_create_election
from listbuilder.setup.elections.models import Election, Role, Selection
from listbuilder.setup.elections.rules import RULES
from listbuilder.setup.elections.services import begin_act, create_election
from listbuilder.setup.rolls.models import Eligibility, Roll, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll, freeze_roll, latest_roll
from listbuilder.setup.rolls.services.messages import SECOND_TEXTS, TEXTS
from listbuilder.vote.voting.services.keys import make_key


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
    within: Selection | None = None,
) -> Election:
    """The copy has no dates. Where the server holds the key, a new one is made for it."""
    begin_act(source, officer)
    if not may_create_election(officer, within):
        raise Refusal(_("A copy is a new election, which only an administrator can create."))
    target = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=officer,
        description=source.description,
        time_zone=source.time_zone,
        within=within,
    )
    languages = ("language", "second_language", "title_second", "description_second")
    for name in (*RULES, *TEXTS, *SECOND_TEXTS, *languages, "rules_checked"):
        setattr(target, name, getattr(source, name))
    target.save()
    roles = list(source.roles.select_related("user").order_by("pk"))
    twins = [Role(election=target, user=role.user, kind=role.kind) for role in roles]
    Role.objects.bulk_create(twins, ignore_conflicts=True)

    names = _still_standing(source) if candidates else set()
    _copy_candidates(source, target, officer, names)
    _copy_campaign(source, target)
    _copy_balance(source, target, officer, names)
    if same_roll and (roll := Roll.of(source)):
        _repeat_roll(roll, target, officer, check_ins)
    elif latest := latest_roll(source):
        selection = replace(Eligibility.load(latest.selection), regions=regions)
        choose_roll(election=target, selection=selection, officer=officer)
    _copy_nominations(source, target)

    kept = RollEntry.objects.of(target).exclude(checked_in_at=None).count()
    event = events.CopiedFrom(source.pk, kept, source.title, "; ".join(map(str, roles)))
    record(target.pk, event, actor=officer)
    record(source.pk, events.CopiedTo(target.pk, title), actor=officer)
    if target.key_holder == Election.KeyHolder.SERVER:
        make_key(election=target, officer=officer)
    return target


def _still_standing(election: Election) -> set[str]:
    """The candidates and the outsiders with a fixed place, less all who have withdrawn."""
    names = set(election.candidates.filter(withdrawn=False).values_list("name", flat=True))
    names.update(election.fixed_places.exclude(outsider="").values_list("outsider", flat=True))
    # A candidate's own withdrawal waits while a count runs or has failed.
    waiting = election.participants.filter(wishes_to_leave=True, wish_pending=True)
    names.difference_update(waiting.values_list("candidate__name", flat=True))
    if version := current_version(election):
        rules = version.rules
        names.difference_update(rules.withdraw, rules.balance.left if rules.balance else ())
    return names


def _copy_candidates(source: Election, target: Election, officer: User, names: set[str]) -> None:
    originals = list(source.candidates.filter(name__in=names).select_related("photo"))
    if not originals:
        return
    added = add_candidates(election=target, officer=officer, names=[c.name for c in originals])
    kept = ["statement", "statement_second", "advised_place", "advice_note", "person"]
    for original, candidate in zip(originals, added, strict=True):
        for name in kept:
            setattr(candidate, name, getattr(original, name))
        if original.photo:
            candidate.photo = Photo(election=target, data=original.photo.data)
    Photo.objects.bulk_create(candidate.photo for candidate in added if candidate.photo)
    Candidate.objects.bulk_update(added, [*kept, "photo"])


def _copy_campaign(source: Election, target: Election) -> None:
    if advised(target).exists():
        Adviser.objects.create(election=target, name=source.adviser.name)
    standing = {candidate.name: candidate for candidate in target.candidates.all()}
    for question in source.questions.all():
        twin = target.questions.create(
            text=question.text, public=question.public, required=question.required
        )
        Answer.objects.bulk_create(
            Answer(question=twin, candidate=standing[name], text=text)
            for name, text in question.answers.values_list("candidate__name", "text")
            if name in standing
        )


def _copy_balance(source: Election, target: Election, officer: User, names: set[str]) -> None:
    """The rules are open to change again. Whoever does not stand loses their tags and place."""
    old = settings_of(source)
    if old.reopen and old.reopen.name not in names:
        add_candidates(election=target, officer=officer, names=[old.reopen.name])
    standing = {candidate.name: candidate for candidate in target.candidates.all()}
    Settings.objects.create(
        election=target,
        length=old.length,
        choose=old.choose,
        on_leaving=old.on_leaving,
        reopen=standing[old.reopen.name] if old.reopen else None,
    )

    places: dict[int, FixedPlace] = {}
    for row in source.fixed_places.select_related("candidate"):
        candidate = standing.get(str(row)) if row.candidate else None
        if candidate or row.outsider in names:
            places[row.pk] = target.fixed_places.create(
                place=row.place, candidate=candidate, outsider=row.outsider
            )

    tags = {}
    for tag in source.tags.prefetch_related("candidates", "outsiders"):
        tags[tag.pk] = twin = target.tags.create(name=tag.name, public=tag.public)
        twin.candidates.set(standing[c.name] for c in tag.candidates.all() if c.name in standing)
        twin.outsiders.set(places[row.pk] for row in tag.outsiders.all() if row.pk in places)
    for rule in source.balance_rules.all():
        held = tags[rule.tag_id] if rule.tag_id else None
        target.balance_rules.create(position=rule.position, tag=held, keys=rule.keys)


def _repeat_roll(roll: Roll, target: Election, officer: User, check_ins: bool) -> None:
    """The same people, frozen at once, since the next import would draw the roll anew."""
    twin = target.rolls.create(
        selection=roll.selection, register_id=roll.register_id, published=True
    )
    # One statement, because a roll may be too large to pass through a request row by row.
    table, kept = (
        RollEntry._meta.db_table,
        "number, name, email, language, region, search, added_late",
    )
    checked_in_at = "checked_in_at" if check_ins else "NULL"
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table}"
            f" (roll_id, election_id, has_voted, voted_on_paper, checked_in_at, {kept})"
            f" SELECT %s, %s, FALSE, FALSE, {checked_in_at}, {kept}"
            f" FROM {table} WHERE roll_id = %s AND struck_at IS NULL ORDER BY id",
            [twin.pk, target.pk.hex, roll.pk],
        )
    freeze_roll(election=target, actor=officer)


def _copy_nominations(source: Election, target: Election) -> None:
    """The call keeps its rule, but is closed: nobody can stand until an officer gives it dates."""
    if call := Call.of(source):
        now = timezone.now()
        Call.objects.create(election=target, opens_at=now, closes_at=now, seconders=call.seconders)
    tags = {tag.name: tag for tag in target.tags.all()}
    standing = {candidate.name: candidate for candidate in target.candidates.all()}
    CopiedPromise.objects.bulk_create(
        CopiedPromise(tag=tags[tag], candidate=standing[name])
        for tag, name in promises(source)
        if name in standing
    )
    # Candidates keep their own page. Its old links and their answers belong to the old election.
    kept = ("number", "name", "email", "email_from_officer", "link_unsent", "language")
    for person in source.participants.filter(candidate__name__in=standing).values(
        "candidate__name", *kept
    ):
        target.participants.create(candidate=standing[person.pop("candidate__name")], **person)
