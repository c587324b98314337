"""An import, from the upload through its preview to a new register of members."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.files.encodings import detect, encoding_choices
from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK, create_in_chunks, delete_in_chunks
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import cancel, enqueue
from listbuilder.party.members.events import MembersImported
from listbuilder.party.members.files.columns import (
    Matching,
    MemberTable,
    guess_matching,
    read_member_tables,
    remember,
    remembered_encoding,
)
from listbuilder.party.members.files.headings import Field
from listbuilder.party.members.files.merging import Changes, compare, differences
from listbuilder.party.members.files.reading import Person, Reading, read_members, tidy
from listbuilder.party.members.identity import described, search_text
from listbuilder.party.members.models import (
    ImportChange,
    ImportFile,
    ImportProblem,
    Member,
    MemberImport,
    Register,
    User,
)

PREVIEW_ROWS = 10
MOST_QUESTIONS = 50  # Any further doubts share one answer.
KEPT_FOR = timedelta(days=7)

# Officers see the values of a column that they can select by. One with more values than this,
# or in which most values belong to one member, is personal rather than a grouping.
MOST_GROUPS = 500
FEW_GROUPS = 12

# The fields that `Person` and `Member` share, in the order of `Person`.
_DETAILS = ("number", "name", "email", "region", "joined", "other", "lapsed", "language")
_SHOWN = ("number", "name", "email", "region", "joined")


@transaction.atomic
def start_import(*, file_name: str, content: bytes, administrator: User) -> MemberImport:
    upload = _store(file_name, content, administrator=administrator)
    _start_job(upload, "members.preview")
    return upload


@transaction.atomic
def import_unseen(
    *,
    file_name: str,
    content: bytes,
    matching: Matching,
    register_id: int | None,
    lapse: bool,
    answers: Mapping[str, bool] | None = None,
) -> Run:
    """For the command line, which has shown its own preview and does the job itself."""
    upload = _store(
        file_name,
        content,
        matching=matching.dump(),
        register_id=register_id,
        lapse=lapse,
        answers=answers or {},
        confirmed=True,
    )
    run = Run.claim(_start_job(upload, "members.import").pk, "command line")
    assert run is not None  # No worker can see the job before this transaction ends.
    return run


@transaction.atomic
def match_columns(*, upload: MemberImport, matching: Matching) -> None:
    _lock_unfinished(upload)
    upload.matching, upload.preview, upload.confirmed = matching.dump(), None, False
    upload.answers = {}
    _start_job(upload, "members.preview")


def choose_encoding(*, upload: MemberImport, encoding: str) -> None:
    """Headings have accents too, so columns that nobody has corrected are guessed again."""
    matching = Matching.load(upload.matching or {})
    sheet = upload.sheets[matching.sheet]
    if matching.columns == sheet["guess"] and sorted(matching.ignored) == sheet.get("unticked"):
        matching = replace(matching, columns={})
    match_columns(upload=upload, matching=replace(matching, encoding=encoding))


@transaction.atomic
def confirm_import(
    *,
    upload: MemberImport,
    seen: str,
    lapse: bool,
    answers: Mapping[str, bool],
    administrator: User,
) -> None:
    """`seen` is the job that made the preview which the administrator agreed to."""
    _lock(upload)
    if upload.confirmed:
        return  # a double click
    if seen != str(upload.job_id) or not upload.preview or upload.preview["ambiguous_date"]:
        raise Refusal(_("The preview has changed. Look at it again before you import."))
    if not upload.preview["members"]:
        raise Refusal(_("The file holds no members."))
    upload.confirmed, upload.lapse, upload.administrator = True, lapse, administrator
    upload.answers = answers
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


def make_preview(*, run: Run, upload: MemberImport) -> Changes | None:
    """Fill in `upload`, which the caller saves. Without member numbers there are no changes."""
    content = bytes(upload.file.content)
    chosen = Matching.load(upload.matching) if upload.matching else Matching(0, {})
    register = Register.current() or Register()
    if not upload.matching:
        chosen = replace(chosen, encoding=remembered_encoding(content, register.columns))
    tables = read_member_tables(content, chosen.encoding)
    upload.register_id = register.pk
    if not chosen.columns:
        chosen = replace(guess_matching(tables, register.columns), date_order=chosen.date_order)
    upload.matching = chosen.dump()
    upload.sheets = [
        _describe(table, table.matching(at, register.columns)) for at, table in enumerate(tables)
    ]
    if Field.NUMBER not in chosen.columns:
        return None
    changes = _compare(run, upload, tables, register)
    upload.preview = (upload.preview or {}) | _encoding_menu(content, chosen.encoding)
    if register.pk:
        rows = [(after, differences(before, after)) for before, after in changes.updated]
        rows += [(person, _("New")) for person in changes.new]
        rows += [(person, _("Not in the file")) for person in changes.absent]
        create_in_chunks(
            run, (ImportChange(upload=upload, member=described(p), what=what) for p, what in rows)
        )
    return changes


def write_register(*, run: Run, upload: MemberImport) -> Register:
    """Store the members as the file leaves them. Nobody sees them until `publish_register`."""
    old = _require_current(upload)
    matching = Matching.load(upload.matching or {})
    tables = read_member_tables(bytes(upload.file.content), matching.encoding)
    changes = _compare(run, upload, tables, old)
    people = changes.everybody(lapse=upload.lapse)
    current = [person for person in people if not person.lapsed]
    regions = Counter(person.region for person in current)
    register = Register.objects.create(
        job=run.job,
        regions=regions if any(regions) else {},
        groups=_groups(current),
        has_joining_dates=any(person.joined for person in current),
        columns=remember(old.columns, tables[matching.sheet], matching),
        told_apart=changes.told_apart,
    )
    searches = {p.number: search_text(name=p.name, number=p.number, email=p.email) for p in people}

    def members() -> Iterator[Member]:
        for done, person in enumerate(sorted(people, key=lambda p: searches[p.number])):
            run.progress(done, len(people), step)
            details = {name: getattr(person, name) for name in _DETAILS}
            yield Member(register_id=register.pk, search=searches[person.number], **details)

    step = _("Storing the members")
    create_in_chunks(run, members())
    return register


def publish_register(*, upload: MemberImport, register: Register) -> None:
    """Call this in a transaction. Of two imports that began with the same members, one wins."""
    list(Register.objects.select_for_update().order_by("pk").values_list("pk"))
    _require_current(upload)
    Register.objects.update(published=False)
    register.published = True
    register.save(update_fields=["published"])
    upload.finished_at, upload.sheets = timezone.now(), []
    upload.save()
    ImportFile.objects.filter(upload=upload).delete()
    assert upload.preview is not None
    event = MembersImported(
        new=upload.preview["new"],
        updated=upload.preview["updated"],
        lapsed=upload.preview["absent"] if upload.lapse else 0,
        file_name=upload.file_name,
    )
    record(PARTY_LOG, event, actor=upload.administrator)
    enqueue("members.clear", queue=Queue.IMPORTS, cancellable=False)


def _require_current(upload: MemberImport) -> Register:
    register = Register.current() or Register()
    if register.pk != upload.register_id:
        raise Refusal(
            _("Another import has changed the members since this preview. Nothing was imported.")
        )
    return register


def _compare(run: Run, upload: MemberImport, tables: list[MemberTable], old: Register) -> Changes:
    """Read the file, store its problems, and note the preview in `upload`."""
    step, matching = _("Reading the file"), Matching.load(upload.matching or {})
    reading = read_members(tables, matching, lambda: run.progress(0, 0, step))
    changes = compare(reading, people_in(old), old.told_apart, upload.answers)
    problems = sorted(reading.problems + changes.problems, key=lambda p: (not p.left_out, p.lines))
    delete_in_chunks(run, upload.problems.all())
    delete_in_chunks(run, upload.changes.all())
    create_in_chunks(run, (ImportProblem(upload=upload, **asdict(each)) for each in problems))
    upload.preview = _preview(reading, changes)
    return changes


def _encoding_menu(content: bytes, chosen: str | None) -> dict[str, Any]:
    """Unicode is never in doubt, so it gets no menu."""
    choices = encoding_choices(content)
    if not choices or (not chosen and detect(content).startswith("utf")):
        return {}
    return {"encodings": choices, "encoding": chosen or detect(content)}


def _describe(table: MemberTable, matching: Matching) -> dict[str, Any]:
    examples = (next((row[at] for row in table.sample if row[at]), "") for at in range(table.width))
    return {
        "name": table.source.name,
        "headings": table.headings,
        "examples": [tidy(example)[:40] for example in examples],
        "guess": matching.columns,
        "unticked": sorted(matching.ignored),
    }


def _preview(reading: Reading, changes: Changes) -> dict[str, Any]:
    doubts = sorted(changes.doubts, key=lambda doubt: doubt.presumed_one)
    faulty = sum(len(problem.lines) for problem in reading.problems if problem.left_out)
    taken = len(changes.new) + len(changes.updated) + len(changes.unchanged)
    return {
        **changes.counts(),
        "members": len(reading.people),
        "left_out": faulty + len(reading.people) - taken,  # with the second line of one person
        "notes": reading.notes,
        "ambiguous_date": reading.ambiguous_date,
        "first": [_shown(person) for person in islice(reading.people.values(), PREVIEW_ROWS)],
        "first_absent": [_shown(person) for person in changes.absent[:PREVIEW_ROWS]],
        "doubts": [
            {"key": d.key, "text": str(d), "if_one": d.if_one, "presumed_one": d.presumed_one}
            for d in doubts[:MOST_QUESTIONS]
        ],
        "other_doubts": sum(not doubt.presumed_one for doubt in doubts[MOST_QUESTIONS:]),
    }


def _shown(person: Person) -> dict[str, str]:
    return {name: str(getattr(person, name) or "") for name in _SHOWN}


def current_register_id() -> int | None:
    return Register.objects.filter(published=True).values_list("pk", flat=True).first()


def people_in(register: Register) -> Iterator[Person]:
    rows = Member.objects.filter(register=register.pk or 0).order_by("pk").values_list(*_DETAILS)
    return (Person(*row) for row in rows.iterator(CHUNK))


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


def clear_registers(*, run: Run) -> None:
    """Delete the versions that were replaced, and those of imports that never finished."""
    for register in Register.objects.filter(published=False).exclude(job__state__in=Job.ACTIVE):
        delete_in_chunks(run, register.members.all())
        register.delete()
