"""An import, from the upload through its preview to the new members."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import cancel, enqueue
from listbuilder.party.members.chunks import CHUNK, delete_in_chunks, writing
from listbuilder.party.members.files.headings import Field
from listbuilder.party.members.files.merging import Changes, compare
from listbuilder.party.members.files.reading import Person, Reading, read_members, tidy
from listbuilder.party.members.files.sheets import Matching, Sheet, guess_matching, read_sheets
from listbuilder.party.members.models import ImportFile, ImportProblem, MemberImport, User
from listbuilder.party.members.services import registers

PREVIEW_ROWS = 10
KEPT_FOR = timedelta(days=7)


@dataclass(frozen=True)
class MembersImported(Event):
    kind = "members_imported"
    sentence = gettext_lazy(
        "Imported members from “%(file_name)s”. New: %(new)s. Updated: %(updated)s. "
        "Marked as lapsed: %(lapsed)s."
    )

    new: int
    updated: int
    lapsed: int
    file_name: str = private()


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
        upload.register_id = registers.current_register_id()
        _compare(run, upload, sheets)
    with run.finishing():
        upload.save()


def import_members(*, run: Run, upload: MemberImport) -> None:
    registers.require_current(upload.register_id)
    changes = _compare(run, upload, read_sheets(bytes(upload.file.content)))
    register = registers.write_register(run=run, people=changes.everybody(lapse=upload.lapse))
    with run.finishing():
        registers.publish_register(register=register, replacing=upload.register_id)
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


def _compare(run: Run, upload: MemberImport, sheets: list[Sheet]) -> Changes:
    """Read the file, store its problems, and note the preview in `upload`."""
    assert upload.matching is not None
    step = _("Reading the file")
    reading = read_members(sheets, Matching.load(upload.matching), lambda: run.progress(0, 0, step))
    changes = compare(reading, registers.people_in(upload.register_id))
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


def _describe(sheet: Sheet) -> dict[str, Any]:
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
