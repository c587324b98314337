from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from counting.files.names import NEARLY_MATCH
from listbuilder.core.form_pages import attachment, form_page, posted
from listbuilder.office.uploads import services
from listbuilder.office.uploads.forms import ElectionForm, FilesForm, QuestionForm
from listbuilder.office.uploads.layout_forms import LayoutForm, StartForm
from listbuilder.office.uploads.models import Upload
from listbuilder.office.uploads.samples import SAMPLES
from listbuilder.party.members.access import administrator_required
from listbuilder.setup.elections.access import signed_in

NEAR_NOTES_IN_VIEW = 2


@administrator_required
@form_page
def upload(request: HttpRequest) -> HttpResponse:
    owner = signed_in(request)
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    if form.is_valid():
        return redirect(
            services.receive_files(files=form.cleaned_data["ballot_files"], owner=owner)
        )
    unfinished = (
        Upload.objects.filter(owner=owner)
        .exclude(state__in=[Upload.State.USED, Upload.State.REFUSED])
        .defer("findings")
        .prefetch_related("files")
        .order_by("-created_at")[:5]
    )
    context = {"form": form, "samples": SAMPLES, "unfinished": unfinished}
    return render(request, "office/uploads/upload.html", context)


@administrator_required
@form_page
def preview(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """One address for an upload, whether it is being read, has a question, failed or is ready."""
    upload = _own(request, upload_id)
    if upload.election_id:
        return redirect("results:rules", upload.election_id)
    data = posted(request)
    found = upload.findings
    files = upload.files.all()
    answers = [label for file in files for label in file.answers.values()]
    stated = any(file.stated for file in files)
    context = {"upload": upload, "found": found, "answers": answers, "stated": stated}
    if upload.state == Upload.State.QUESTION:
        question = context["form"] = QuestionForm(data, choices=found["choices"])
        if question.is_valid():
            services.answer_question(upload=upload, key=question.cleaned_data["choice"])
            return redirect(upload)
    elif data is not None and (upload.state != Upload.State.READY or "choice" in data):
        return redirect(upload)
    elif upload.state == Upload.State.READY:
        context["notes"], context["near_notes"] = _near_names_apart(found["notes"])
        form = context["form"] = ElectionForm(data, initial=found)
        if form.is_valid():
            title, sha256 = form.cleaned_data["title"], form.cleaned_data["sha256"]
            election = services.make_election(upload=upload, title=title, seen_sha256=sha256)
            return redirect("results:rules", election.pk)
    elif upload.state == Upload.State.REFUSED:
        context["form"] = FilesForm()
    return render(request, f"office/uploads/{upload.state}.html", context)


@administrator_required
@form_page
def layout(request: HttpRequest, upload_id: UUID, number: int) -> HttpResponse:
    """Two forms: where one of the upload's tables is, and what it holds."""
    upload = _own(request, upload_id)
    tables, data = upload.findings.get("tables", []), posted(request)
    if not 1 <= number <= len(tables) or (data and data.get("seen") != str(upload.job_id)):
        return _back_to_preview(request, upload, done=False)
    table = tables[number - 1]
    moves = data is not None and "header_row" in data
    start = StartForm(data if moves else None, table=table)
    form = LayoutForm(None if moves else data, table=table)
    if start.is_valid():
        return _state(request, upload, table["file_id"], start=start.start())
    if form.is_valid():
        own = [each for each in tables if each["file_id"] == table["file_id"]]
        layouts = [form.layout if each is table else each["layout"] for each in own]
        return _state(request, upload, table["file_id"], layouts=layouts)
    context = {"upload": upload, "table": table, "form": form, "start": start}
    return render(request, "office/uploads/layout.html", context)


@administrator_required
@require_POST
def encoding(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    upload = _own(request, upload_id)
    for menu in upload.findings.get("encodings", ()):
        if (chosen := request.POST.get(f"encoding-{menu['file_id']}")) in dict(menu["choices"]):
            return _state(request, upload, menu["file_id"], encoding=chosen)
    return _back_to_preview(request, upload, done=False)


def _state(request: HttpRequest, upload: Upload, file_id: int, **stated: object) -> HttpResponse:
    seen = request.POST.get("seen", "")
    done = services.state_reading(upload=upload, file_id=file_id, seen_job=seen, **stated)
    return _back_to_preview(request, upload, done=done)


def _back_to_preview(request: HttpRequest, upload: Upload, *, done: bool) -> HttpResponse:
    if not done and upload.state not in (Upload.State.READING, Upload.State.USED):
        warning = _("The file was read again after that page was opened. Check how it is read now.")
        messages.warning(request, warning)
    return redirect(upload)


@administrator_required
@require_POST
def read_again(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    upload = _own(request, upload_id)
    services.read_again(upload=upload)
    return redirect(upload)


@administrator_required
@require_POST
def discard(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    if upload := Upload.objects.filter(pk=upload_id, owner=signed_in(request)).first():
        services.discard(upload=upload)
        messages.success(request, _("The uploaded files have been deleted."))
    return redirect("uploads:upload")


def _own(request: HttpRequest, upload_id: UUID) -> Upload:
    uploads = Upload.objects.select_related("job")
    return get_object_or_404(uploads, pk=upload_id, owner=signed_in(request))


def _near_names_apart(notes: list[str]) -> tuple[list[str], list[str]]:
    """Many notes on similar names would bury the others, so the page folds them away."""
    near = [note for note in notes if NEARLY_MATCH in note]
    if len(near) <= NEAR_NOTES_IN_VIEW:
        return notes, []
    return [note for note in notes if note not in near], near


@require_safe
def sample(request: HttpRequest, file_name: str) -> HttpResponse:
    for offered in SAMPLES:
        if offered.file_name == file_name:
            return attachment(file_name, offered.text())
    raise Http404
