"""The list of members, and the pages of an import."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.dateparse import parse_date
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted
from listbuilder.core.jobs.models import Job
from listbuilder.core.texts import Text
from listbuilder.party.members import services
from listbuilder.party.members.access import administrator_required, signed_in
from listbuilder.party.members.files.columns import Matching
from listbuilder.party.members.files.dates import DateOrder
from listbuilder.party.members.files.headings import Field
from listbuilder.party.members.forms import (
    LABELS,
    ColumnsForm,
    ConfirmForm,
    DatesForm,
    EncodingForm,
    UploadForm,
)
from listbuilder.party.members.identity import matching
from listbuilder.party.members.models import Member, MemberImport, Register

PER_PAGE = 50
PROBLEMS_PER_PAGE = 25

Filters = Mapping[str, tuple[Text, Q]]


def listing(request: HttpRequest, people: QuerySet[Any], filters: Filters) -> dict[str, object]:
    """The context for party/members/search.html. `counts` has `size`, and one for each filter."""
    query, show = request.GET.get("q", ""), request.GET.get("show", "")
    found = people.filter(matching(query), filters[show][1] if show in filters else Q())
    counts = {name: Count("pk", filter=condition) for name, (_, condition) in filters.items()}
    return {
        "query": query,
        "show": show,
        "filters": [(name, label) for name, (label, _) in filters.items()],
        "counts": people.aggregate(size=Count("pk"), **counts),
        "page": Paginator(found.order_by("pk"), PER_PAGE).get_page(request.GET.get("page")),
    }


FILTERS: Filters = {
    "current": (gettext_lazy("Current members"), Q(lapsed=False)),
    "unreachable": (gettext_lazy("Without an e-mail address"), Q(lapsed=False, email="")),
    "former": (gettext_lazy("Lapsed"), Q(lapsed=True)),
}


@administrator_required
@require_safe
def member_list(request: HttpRequest) -> HttpResponse:
    context = {
        **listing(request, Member.objects.current(), FILTERS),
        "register": Register.current(),
        "imports": MemberImport.objects.select_related("job").order_by("-created_at")[:5],
    }
    return render(request, "party/members/list.html", context)


@administrator_required
@form_page
def upload_file(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        upload = services.start_import(
            file_name=file.name, content=file.read(), administrator=signed_in(request)
        )
        return redirect("members:import", upload.pk)
    return render(request, "party/members/upload.html", {"form": form})


@administrator_required
@form_page
def review(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """The import as it stands: being read, asking a question, ready to confirm, or done."""
    upload = get_object_or_404(MemberImport.objects.select_related("job"), pk=upload_id)
    if upload.finished_at:
        return render(request, "party/members/imported.html", _outcome(request, upload))
    is_read = upload.job is not None and upload.job.state == Job.State.DONE
    if upload.confirmed or not upload.matching or not is_read:
        return render(request, "party/members/reading.html", {"upload": upload})
    if upload.preview is None:
        return redirect("members:columns", upload.pk)
    matching = Matching.load(upload.matching)
    if upload.preview["ambiguous_date"]:
        dates = DatesForm(posted(request))
        if dates.is_valid():
            order = DateOrder(dates.cleaned_data["order"])
            services.match_columns(upload=upload, matching=replace(matching, date_order=order))
            return redirect("members:import", upload.pk)
        return render(request, "party/members/dates.html", {"upload": upload, "form": dates})
    shown = upload.preview.get("encoding", "")
    rereading = "reread" in request.POST or request.POST.get("encoding", shown) != shown
    encoding = EncodingForm(request.POST if rereading else None, preview=upload.preview)
    if encoding.is_valid():
        services.choose_encoding(upload=upload, encoding=encoding.cleaned_data["encoding"])
        return redirect("members:import", upload.pk)
    answers = None if rereading else posted(request)
    form = ConfirmForm(answers, seen=str(upload.job_id), preview=upload.preview)
    if form.is_valid():
        services.confirm_import(
            upload=upload,
            seen=form.cleaned_data["seen"],
            lapse=form.cleaned_data.get("absent") == "lapse",
            answers=form.answers(),
            administrator=signed_in(request),
        )
        return redirect("members:import", upload.pk)
    headings, chosen = upload.sheets[matching.sheet]["headings"], matching.columns
    others = {at: heading for at, heading in enumerate(headings) if at not in chosen.values()}
    changes = Paginator(upload.changes.order_by("pk"), PER_PAGE)
    context = {
        "form": form,
        "encoding": encoding,
        "matched": [(LABELS[field], headings[chosen[field]]) for field in Field if field in chosen],
        "kept": [heading for at, heading in others.items() if at not in matching.ignored],
        "unticked": [heading for at, heading in others.items() if at in matching.ignored],
        "changes": changes.get_page(request.GET.get("changes")),
        "first": [{**row, "joined": parse_date(row["joined"])} for row in upload.preview["first"]],
        "has_regions": Field.REGION in chosen,
        "has_dates": Field.JOINED in chosen,
    }
    return render(request, "party/members/preview.html", _outcome(request, upload) | context)


def _outcome(request: HttpRequest, upload: MemberImport) -> dict[str, object]:
    problems = Paginator(upload.problems.order_by("pk"), PROBLEMS_PER_PAGE)
    page = problems.get_page(request.GET.get("page"))
    return {"upload": upload, "preview": upload.preview, "page": page}


@administrator_required
@form_page
def columns(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    upload = get_object_or_404(MemberImport, pk=upload_id)
    if not upload.sheets or not upload.matching:
        return redirect("members:import", upload.pk)
    matching = Matching.load(upload.matching)
    if (wanted := request.GET.get("sheet", str(matching.sheet))) != str(matching.sheet):
        if wanted not in map(str, range(len(upload.sheets))):
            raise Http404
        sheet = upload.sheets[int(wanted)]
        guess = {Field(name): at for name, at in sheet["guess"].items()}
        matching = Matching(int(wanted), guess, frozenset(sheet.get("unticked", [])))
    form = ColumnsForm(posted(request), sheet=upload.sheets[matching.sheet], matching=matching)
    if form.is_valid():
        services.match_columns(upload=upload, matching=form.matching())
        return redirect("members:import", upload.pk)
    context = {"upload": upload, "form": form, "sheet": matching.sheet}
    return render(request, "party/members/columns.html", context)


@administrator_required
@require_POST
def discard(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    if upload := MemberImport.objects.filter(pk=upload_id).first():
        services.discard_import(upload=upload)
    messages.info(request, _("The file was discarded. No member was changed."))
    return redirect("members:list")
