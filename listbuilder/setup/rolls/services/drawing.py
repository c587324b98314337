"""Drawing a roll from the members, again after each import, and freezing it."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK, delete_in_chunks, writing
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.party.members.files.merging import Changes
from listbuilder.party.members.files.reading import Person
from listbuilder.party.members.models import Member, MemberImport, Register, User
from listbuilder.party.members.services import (
    PREVIEW_ROWS,
    make_preview,
    publish_register,
    write_register,
)
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.conditions import FIELDS, OTHER, column_name
from listbuilder.setup.rolls.events import RollChosen, RollFrozen
from listbuilder.setup.rolls.models import Eligibility, Roll, RollEntry


@transaction.atomic
def choose_roll(*, election: Election, selection: Eligibility, officer: User) -> Roll:
    """Have a worker draw the roll. The one before it stands until the new one is whole."""
    begin_act(election, officer, Election.State.SETUP)
    if not can_choose(election):
        raise Refusal(_("The roll is frozen. Members can only be added to it one by one."))
    if Register.current() is None:
        raise Refusal(_("No members have been imported yet."))
    record(election.pk, RollChosen(str(selection)), actor=officer)
    return _start_drawing(election, selection)


def can_choose(election: Election) -> bool:
    frozen = election.rolls.filter(frozen_at__isnull=False)
    return election.state == Election.State.SETUP and not frozen.exists()


def preview_import(*, run: Run, upload: MemberImport) -> None:
    """What a file would change for the members, and for each roll that is not frozen."""
    changes = make_preview(run=run, upload=upload)
    if changes and upload.preview:
        upload.preview["rolls"] = [
            {"title": election.title, **_effect(changes, selection_of(election))}
            for election in _in_setup()
            if _follows_imports(election)
        ]
    with run.finishing():
        upload.save()


def import_members(*, run: Run, upload: MemberImport) -> None:
    """One transaction switches to the new members and has the rolls drawn again."""
    register = write_register(run=run, upload=upload)
    with run.finishing():
        publish_register(upload=upload, register=register)
        for election in _in_setup():
            begin_act(election, None)
            if _follows_imports(election):
                _start_drawing(election, selection_of(election))


def _in_setup() -> QuerySet[Election]:
    return Election.objects.filter(state=Election.State.SETUP).order_by("pk")


def _follows_imports(election: Election) -> bool:
    return election.rolls.exists() and can_choose(election)


def _effect(changes: Changes, selection: Eligibility) -> dict[str, object]:
    admits = selection.admits
    joining = [new for old, new in changes.updated if admits(new) and not admits(old)]
    joining += filter(admits, changes.new)
    leaving = [old for old, new in changes.updated if admits(old) and not admits(new)]
    after = sum(map(admits, changes.everybody(lapse=False)))
    return {
        "before": after - len(joining) + len(leaving),
        "after": after,
        "lapsing": sum(map(admits, changes.absent)),
        "joining": _some_of(joining),
        "leaving": _some_of(leaving),
    }


def _some_of(people: list[Person]) -> str:
    names = "; ".join(person.name or person.number for person in people[:PREVIEW_ROWS])
    if len(people) <= PREVIEW_ROWS:
        return names
    return _("%(names)s; and %(n)d more") % {"names": names, "n": len(people) - PREVIEW_ROWS}


def latest_roll(election: Election) -> Roll | None:
    """The roll as last chosen, which may still be being drawn."""
    return election.rolls.select_related("job").order_by("pk").last()


def selection_of(election: Election) -> Eligibility:
    roll = latest_roll(election)
    return Eligibility.load(roll.selection) if roll else Eligibility()


def _start_drawing(election: Election, selection: Eligibility) -> Roll:
    roll = Roll.objects.create(election=election, selection=selection.dump())
    roll.job = enqueue(
        "rolls.draw",
        queue=Queue.IMPORTS,
        arguments={"roll_id": roll.pk},
        election_id=election.pk,
        cancellable=False,
    )
    roll.save()
    return roll


def draw_roll(*, run: Run, roll_id: int) -> None:
    roll = Roll.objects.filter(pk=roll_id).first()
    if roll is None:
        return
    if not roll.published:
        _copy_members(run, roll)
        with run.holding():
            election = roll.election
            begin_act(election, None)
            if latest_roll(election) != roll:
                return  # A later drawing clears this one away.
            if not can_choose(election):
                raise Refusal(_("The roll was frozen before this drawing was ready."))
            election.rolls.update(published=False)
            roll.published = True
            roll.save()
    earlier = Roll.objects.filter(election=roll.election_id, pk__lt=roll.pk)
    for old in earlier.exclude(job__state=Job.State.RUNNING):
        delete_in_chunks(run, old.entries.all())
        old.delete()


def _copy_members(run: Run, roll: Roll) -> None:
    delete_in_chunks(run, roll.entries.all())  # what a worker that died has left
    selection = Eligibility.load(roll.selection)
    roll.register_id = Register.objects.get(published=True).pk
    members = Member.objects.filter(register=roll.register_id).order_by("pk")
    _require_answers(selection, members)
    total, done, last = members.count(), 0, 0
    while chunk := list(members.filter(pk__gt=last)[:CHUNK]):
        entries = [
            RollEntry(
                roll_id=roll.pk,
                election_id=roll.election_id,
                number=member.number,
                name=member.name,
                email=member.email,
                language=member.language,
                region=member.region,
                search=member.search,
            )
            for member in chunk
            if selection.admits(member)
        ]
        with writing(run, entries):
            RollEntry.objects.bulk_create(entries)
        done, last = done + len(chunk), chunk[-1].pk
        run.progress(done, total, _("Drawing up the roll"))


def _require_answers(selection: Eligibility, members: QuerySet[Member]) -> None:
    """A later import may write a column in a way that the officer was never asked about."""
    for condition in selection.conditions:
        cells = cells_of(members, condition.column)
        problems = list(condition.open_questions(cells).values())
        if not cells:
            problems = [
                _("No member has the column “%s” any more.") % column_name(condition.column)
            ]
        if problems:
            raise Refusal(" ".join([*problems, _("Choose who may vote again.")]))


def cells_of(members: QuerySet[Member], column: str) -> set[str]:
    """The different things that current members have in this column, if they have it."""
    current = members.filter(lapsed=False).order_by()
    if column in FIELDS:
        return {str(value or "") for value in current.values_list(column, flat=True).distinct()}
    heading, rows = column.removeprefix(OTHER), current.values_list("other", flat=True)
    return {other[heading] for other in rows.iterator(CHUNK) if heading in other}


def roll_problem(election: Election) -> str:
    """Why voting cannot open with this roll, or "" if it can."""
    roll = Roll.of(election)
    is_empty = roll is None or not roll.entries.exists()
    return problem_with_roll(roll, latest_roll(election), is_empty=is_empty)


def problem_with_roll(roll: Roll | None, latest: Roll | None, *, is_empty: bool) -> str:
    """`roll` is the published one."""
    if roll and roll.frozen_at:
        return ""
    if latest is None:
        return _("Nobody is on the roll yet.")
    if latest != roll:
        if latest.job and latest.job.is_active:
            return _("The roll is still being drawn up.")
        return _("The roll could not be drawn up. Choose its members again.")
    if is_empty:
        return _("No member fits the selection for the roll.")
    return ""


@transaction.atomic
def freeze_roll(*, election: Election, actor: User | None) -> Roll:
    """From now on no import alters the roll. Freezing it a second time does nothing."""
    begin_act(election, None)
    if problem := roll_problem(election):
        raise Refusal(problem)
    roll = election.rolls.get(published=True)
    if roll.frozen_at is None:
        roll.frozen_at = timezone.now()
        roll.save()
        event = RollFrozen(
            size=roll.entries.count(), selection=str(Eligibility.load(roll.selection))
        )
        record(election.pk, event, actor=actor)
    return roll
