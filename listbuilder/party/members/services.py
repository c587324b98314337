"""An import, from the upload through its preview to a new register of members."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK, delete_in_chunks, writing
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import cancel, enqueue
from listbuilder.party.members.events import MembersImported
from listbuilder.party.members.files.headings import Field
from listbuilder.party.members.files.merging import Changes, compare
from listbuilder.party.members.files.reading import Person, Reading, read_members, tidy
from listbuilder.party.members.files.sheets import (
    Matching,
    MemberTable,
    guess_matching,
    read_sheets,
)
from listbuilder.party.members.models import (
    ImportFile,
    ImportProblem,
    Member,
    MemberImport,
    Register,
    User,
)
from listbuilder.party.members.search import search_text

PREVIEW_ROWS = 10
KEPT_FOR = timedelta(days=7)


@transaction.atomic
def start_import(*, file_name: str, content: bytes, administrator: User) -> MemberImport:
    upload = _store(file_name, content, administrator=administrator)
    _start_job(upload, "members.preview")
    return upload


@transaction.atomic
def import_unseen(
    *, file_name: str, content: bytes, matching: Matching, register_id: int | None, lapse: bool
) -> Run:
    """For the command line, which has shown its own preview and does the job itself."""
    upload = _store(
        file_name,
        content,
        matching=matching.dump(),
        register_id=register_id,
        lapse=lapse,
        confirmed=True,
    )
    run = Run.claim(_start_job(upload, "members.import").pk, "command line")
    assert run is not None  # No worker can see the job before this transaction ends.
    return run


@transaction.atomic
def match_columns(*, upload: MemberImport, matching: Matching) -> None:
    _lock_unfinished(upload)
    upload.matching, upload.preview, upload.confirmed = matching.dump(), None, False
    _start_job(upload, "members.preview")


@transaction.atomic
def confirm_import(*, upload: MemberImport, seen: str, lapse: bool, administrator: User) -> None:
    """`seen` is the job that made the preview which the administrator agreed to."""
    _lock(upload)
    if upload.confirmed:
        return  # a double click
    if seen != str(upload.job_id) or not upload.preview or upload.preview["ambiguous_date"]:
        raise Refusal(_("The preview has changed. Look at it again before you import."))
    if not upload.preview["members"]:
        raise Refusal(_("The file holds no members."))
    upload.confirmed, upload.lapse, upload.administrator = True, lapse, administrator
    _start_job(upload, "members.import")


@transaction.atomic
def discard_import(*, upload: MemberImport) -> None:
    _lock_unfinished(upload)
    upload.delete()


def forget_old_imports() -> None:
    """Files and their problems name members, so they do not stay for ever."""
    old = MemberImport.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    old.exclude(job__state__in=Job.ACTIVE).delete()


def _store(file_name: str, content: bytes, **fields: Any) -> MemberImport:
    name = tidy(file_name.encode(errors="replace").decode())[-255:]
    upload = MemberImport.objects.create(file_name=name, **fields)
    ImportFile.objects.create(upload=upload, content=content)
    return upload


def _lock(upload: MemberImport) -> None:
    upload.refresh_from_db(from_queryset=MemberImport.objects.select_for_update(no_key=True))


def _lock_unfinished(upload: MemberImport) -> None:
    # A worker locks its job before the import, so the same order here cannot deadlock.
    if upload.job:
        cancel(job=upload.job)
    _lock(upload)
    if upload.finished_at:
        raise Refusal(_("This file has been imported already."))
    if upload.job:
        cancel(job=upload.job)


def _start_job(upload: MemberImport, name: str) -> Job:
    upload.job = job = enqueue(
        name,
        queue=Queue.IMPORTS,
        arguments={"upload_id": str(upload.pk)},
        owner_id=upload.administrator_id,
    )
    upload.save()
    return job


def make_preview(*, run: Run, upload: MemberImport) -> None:
    sheets = read_sheets(bytes(upload.file.content))
    matching = Matching.load(upload.matching) if upload.matching else guess_matching(sheets)
    upload.sheets, upload.matching = [_describe(sheet) for sheet in sheets], matching.dump()
    if Field.NUMBER in matching.columns:
        upload.register_id = current_register_id()
        _compare(run, upload, sheets)
    with run.finishing():
        upload.save()


def import_members(*, run: Run, upload: MemberImport) -> None:
    require_current(upload.register_id)
    changes = _compare(run, upload, read_sheets(bytes(upload.file.content)))
    register = write_register(run=run, people=changes.everybody(lapse=upload.lapse))
    with run.finishing():
        publish_register(register=register, replacing=upload.register_id)
        upload.finished_at, upload.sheets = timezone.now(), []
        upload.save()
        ImportFile.objects.filter(upload=upload).delete()
        event = MembersImported(
            new=len(changes.new),
            updated=len(changes.updated),
            lapsed=len(changes.absent) if upload.lapse else 0,
            file_name=upload.file_name,
        )
        record(election_id=PARTY_LOG, event=event, actor=upload.administrator)
        enqueue("members.clear", queue=Queue.IMPORTS, cancellable=False)


def _compare(run: Run, upload: MemberImport, sheets: list[MemberTable]) -> Changes:
    """Read the file, store its problems, and note the preview in `upload`."""
    assert upload.matching is not None
    step = _("Reading the file")
    reading = read_members(sheets, Matching.load(upload.matching), lambda: run.progress(0, 0, step))
    changes = compare(reading, people_in(upload.register_id))
    problems = sorted(reading.problems + changes.problems, key=lambda p: (not p.left_out, p.lines))
    delete_in_chunks(run, upload.problems.all())
    for start in range(0, len(problems), CHUNK):
        chunk = problems[start : start + CHUNK]
        with writing(run, chunk):
            ImportProblem.objects.bulk_create(
                ImportProblem(upload=upload, lines=p.lines, why=p.why, left_out=p.left_out)
                for p in chunk
            )
    upload.preview = _preview(reading, changes)
    return changes


def _describe(sheet: MemberTable) -> dict[str, Any]:
    examples = (next((row[at] for row in sheet.sample if row[at]), "") for at in range(sheet.width))
    return {
        "name": sheet.table.name,
        "headings": sheet.headings,
        "examples": [tidy(example)[:40] for example in examples],
        "guess": sheet.guess,
    }


def _preview(reading: Reading, changes: Changes) -> dict[str, Any]:
    return {
        **changes.counts(),
        "members": len(reading.people),
        "left_out": sum(len(problem.lines) for problem in reading.problems if problem.left_out),
        "notes": reading.notes,
        "ambiguous_date": reading.ambiguous_date,
        "first": [_shown(person) for person in islice(reading.people.values(), PREVIEW_ROWS)],
        "first_absent": [_shown(person) for person in changes.absent[:PREVIEW_ROWS]],
    }


def _shown(person: Person) -> dict[str, str]:
    return {
        "number": person.number,
        "name": person.name,
        "email": person.email,
        "region": person.region,
        "joined": person.joined.isoformat() if person.joined else "",
    }


# Officers see the values of a column that they can select by. One with more values than this,
# or in which most values belong to one member, is personal rather than a grouping.
MOST_GROUPS = 500
FEW_GROUPS = 12

# Sent in the transaction that publishes a register.
register_published = Signal()


def current_register_id() -> int | None:
    return Register.objects.filter(published=True).values_list("pk", flat=True).first()


def people_in(register_id: int | None) -> Iterator[Person]:
    rows = Member.objects.filter(register=register_id or 0).order_by("pk")
    values = rows.values_list(
        "number", "name", "email", "region", "joined", "other", "lapsed", "language"
    )
    return (Person(*row) for row in values.iterator(CHUNK))


def write_register(*, run: Run, people: list[Person]) -> Register:
    current = [person for person in people if not person.lapsed]
    regions = Counter(person.region for person in current)
    register = Register.objects.create(
        job=run.job,
        regions=regions if any(regions) else {},
        groups=_groups(current),
        has_joining_dates=any(person.joined for person in current),
    )
    searches = {p.number: search_text(name=p.name, number=p.number, email=p.email) for p in people}
    people = sorted(people, key=lambda person: searches[person.number])
    for start in range(0, len(people), CHUNK):
        members = [
            Member(
                register_id=register.pk,
                number=person.number,
                name=person.name,
                email=person.email,
                region=person.region,
                joined=person.joined,
                language=person.language,
                other=person.other,
                lapsed=person.lapsed,
                search=searches[person.number],
            )
            for person in people[start : start + CHUNK]
        ]
        with writing(run, members):
            Member.objects.bulk_create(members)
        run.progress(start, len(people), _("Storing the members"))
    return register


def _groups(people: list[Person]) -> dict[str, dict[str, int]]:
    columns: dict[str, Counter[str]] = defaultdict(Counter)
    for person in people:
        for heading, value in person.other.items():
            if value and len(columns[heading]) <= MOST_GROUPS:
                columns[heading][value] += 1
    return {
        heading: values + Counter({"": len(people) - values.total()})
        for heading, values in columns.items()
        if len(values) <= min(MOST_GROUPS, max(FEW_GROUPS, values.total() // 2))
    }


def publish_register(*, register: Register, replacing: int | None) -> None:
    """Call this in a transaction. Of two imports that began with the same members, one wins."""
    list(Register.objects.select_for_update().order_by("pk").values_list("pk"))
    require_current(replacing)
    Register.objects.update(published=False)
    register.published = True
    register.save(update_fields=["published"])
    register_published.send(sender=Register)


def require_current(register_id: int | None) -> None:
    if current_register_id() != register_id:
        raise Refusal(
            _("Another import has changed the members since this preview. Nothing was imported.")
        )


def clear_registers(*, run: Run) -> None:
    """Delete the versions that were replaced, and those of imports that never finished."""
    for register in Register.objects.filter(published=False).exclude(job__state__in=Job.ACTIVE):
        delete_in_chunks(run, register.members.all())
        register.delete()
