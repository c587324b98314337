import hashlib
import zlib
from collections.abc import Sequence
from functools import partial

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from counting import Ballots
from counting.files.names import clean, tell_apart
from counting.files.text import visible
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import cancel, enqueue
from listbuilder.office.uploads.events import FileUploaded, LayoutUsed
from listbuilder.office.uploads.models import LIFETIME, BallotFile, PackedBallots, Piece, Upload
from listbuilder.office.uploads.reading import Outcome, read_upload
from listbuilder.office.uploads.tables import for_the_log, layouts_of
from listbuilder.party.members.access import require_administrator
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import adopt_candidates
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import create_election
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots


def receive_files(*, files: "Sequence[UploadedFile[bytes]]", owner: User) -> Upload:
    """Store the files and have them read. On purpose, each piece is a transaction of its own."""
    require_administrator(owner)
    upload = Upload.objects.create(owner=owner)
    names, _notes = tell_apart([clean(visible(file.name or ""))[-190:] for file in files])
    for file, name in zip(files, names, strict=True):
        stored = BallotFile.objects.create(upload=upload, name=name)
        digest = hashlib.sha256()
        for piece in iter(partial(file.read, Piece.SIZE), b""):
            digest.update(piece)
            Piece.objects.create(file=stored, data=zlib.compress(piece, level=1))
        stored.sha256 = digest.hexdigest()
        stored.save(update_fields=["sha256"])
    with transaction.atomic():
        _start_reading(upload)
    return upload


@transaction.atomic
def answer_question(*, upload: Upload, key: str) -> None:
    """An answer to a question that is no longer open, as from a second click, does nothing."""
    _lock(upload)
    choices = dict(upload.findings.get("choices", ()))
    if upload.state == Upload.State.QUESTION and key in choices:
        file = upload.files.get(pk=upload.findings["file_id"])
        file.answers = {
            other: label for other, label in file.answers.items() if other not in choices
        }
        file.answers[key] = choices[key]
        file.save(update_fields=["answers"])
        _start_reading(upload)


@transaction.atomic
def read_again(*, upload: Upload) -> None:
    """Forget the answers and layouts, and start from the files."""
    _lock(upload)
    if upload.state != Upload.State.USED:
        upload.files.update(answers={}, stated={})
        _start_reading(upload)


@transaction.atomic
def state_reading(*, upload: Upload, file_id: int, seen_job: str, **stated: object) -> bool:
    """Read a file again as the officer says, unless it has been read again since they looked.

    Layouts and answers speak of the table as it was read, so any new statement replaces them.
    """
    _lock(upload)
    if upload.state == Upload.State.USED or str(upload.job_id) != seen_job:
        return False
    file = upload.files.get(pk=file_id)
    file.stated = {key: value for key, value in file.stated.items() if key != "layouts"} | stated
    file.answers = {}
    file.save(update_fields=["stated", "answers"])
    _start_reading(upload)
    return True


def _lock(upload: Upload) -> None:
    try:
        upload.refresh_from_db(from_queryset=Upload.objects.select_for_update())
    except Upload.DoesNotExist:
        raise Refusal(_("This upload has been discarded. Upload the files again.")) from None


def _start_reading(upload: Upload) -> None:
    if upload.job:
        cancel(job=upload.job)
    upload.state, upload.findings = Upload.State.READING, {}
    upload.job = enqueue(
        "uploads.read",
        queue=Queue.IMPORTS,
        arguments={"upload_id": str(upload.pk)},
        owner_id=upload.owner_id,
    )
    upload.save()


def read_files(*, run: Run, upload_id: str) -> None:
    upload = Upload.objects.filter(pk=upload_id).first()
    if upload is None:
        return
    outcome = read_upload(upload, run.progress)
    with transaction.atomic():
        # The upload before the job, as everywhere else, so that no two locks wait for each other.
        _lock(upload)
        with run.finishing():
            _store(upload, outcome)


def _store(upload: Upload, outcome: Outcome) -> None:
    upload.state, upload.findings = outcome.state, outcome.findings
    upload.save(update_fields=["state", "findings"])
    PackedBallots.objects.filter(upload=upload).delete()
    if outcome.packed:
        PackedBallots.objects.create(upload=upload, data=outcome.packed)


def make_election(*, upload: Upload, title: str, seen_sha256: str) -> Election:
    """Freeze the ballots that the preview showed, then delete the files: they may name voters."""
    with transaction.atomic():
        _lock(upload)
        if upload.election:
            return upload.election
        found = upload.findings
        if upload.state != Upload.State.READY or found["sha256"] != seen_sha256:
            raise Refusal(
                _("The files have been read again since this preview. Go back and reload.")
            )
        names = tuple(candidate["name"] for candidate in found["candidates"])
        withdrawn = frozenset(
            c for c, entry in enumerate(found["candidates"]) if entry["withdrawn"]
        )
        election = create_election(title=title, source=Election.Source.UPLOAD, creator=upload.owner)
        for file in upload.files.all():
            event = FileUploaded(
                file_sha256=file.sha256, name=file.name, read_as=" ".join(file.answers)
            )
            record(election.pk, event, actor=upload.owner)
            if layouts := layouts_of(found, file.pk):
                used = LayoutUsed(
                    file_sha256=file.sha256,
                    stated_by_officer="layouts" in file.stated,
                    name=file.name,
                    layout=for_the_log(layouts),
                )
                record(election.pk, used, actor=upload.owner)
        adopt_candidates(election=election, ballots=Ballots(names, (), withdrawn))
        ballot_set = BallotSet(
            sha256=seen_sha256, total=found["total"], candidates=names, data=upload.packed.data
        )
        freeze_ballots(election=election, ballot_set=ballot_set, actor=upload.owner)
        upload.state, upload.findings, upload.election = Upload.State.USED, {}, election
        upload.save()
    _delete_contents(upload)
    return election


def discard(*, upload: Upload) -> None:
    with transaction.atomic():
        if not Upload.objects.select_for_update().filter(pk=upload.pk).exists():
            return
        if upload.job:
            cancel(job=upload.job)
        # From here on no election can be made of it, whenever the deleting ends.
        Upload.objects.filter(pk=upload.pk).update(state=Upload.State.READING, findings={})
    _delete_contents(upload)
    upload.delete()


def _delete_contents(upload: Upload) -> None:
    for pk in list(Piece.objects.filter(file__upload=upload).values_list("pk", flat=True)):
        Piece.objects.filter(pk=pk).delete()
    PackedBallots.objects.filter(upload=upload).delete()
    upload.files.all().delete()


def abandoned_uploads() -> QuerySet[Upload]:
    return Upload.objects.filter(created_at__lt=timezone.now() - LIFETIME)
