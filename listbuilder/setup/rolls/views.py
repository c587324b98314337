"""The officers' pages for a roll and its mail, and the members' page for a fresh link."""

from collections import Counter, defaultdict
from io import BytesIO
from uuid import UUID

import xlsxwriter
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.forms import Form
from django.http import (
    FileResponse,
    HttpRequest,
    HttpResponse,
    QueryDict,
)
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import can_send_mail, send_again, server_status
from listbuilder.party.members.identity import described
from listbuilder.party.members.models import Register
from listbuilder.party.members.views import Filters, listing
from listbuilder.setup.elections.access import (
    AUDITOR,
    OFFICER,
    signed_in,
    vote_view,
)
from listbuilder.setup.elections.forms import ReasonForm
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.templatetags.elections import phones_can_reach
from listbuilder.setup.rolls import forms, joint
from listbuilder.setup.rolls.condition_forms import RollForm
from listbuilder.setup.rolls.mail_names import LINKS, REMINDER
from listbuilder.setup.rolls.models import Eligibility, PlannedReminder, Roll, RollEntry
from listbuilder.setup.rolls.services import changes, drawing, mailing
from listbuilder.setup.rolls.services.addressees import recipients
from listbuilder.setup.rolls.services.fresh_links import has_links_to_send, request_fresh_links

PER_PAGE = 25
SHEET_ROWS = 2**20  # all that a worksheet holds

FILTERS: Filters = {
    "voted": (gettext_lazy("Have voted"), RollEntry.TOOK_PART),
    "not_voted": (gettext_lazy("Have not voted"), ~RollEntry.TOOK_PART),
    "unreachable": (gettext_lazy("Without an e-mail address"), Q(email="")),
    "late": (gettext_lazy("Added late"), Q(added_late=True)),
}


@vote_view(OFFICER, AUDITOR)
@require_safe
def roll_page(request: HttpRequest, election: Election) -> HttpResponse:
    reviewed = _reviewed_roll(request, election)
    roll, latest = Roll.of(election), drawing.latest_roll(election)
    context = {
        "reviewed": reviewed,
        **listing(request, RollEntry.objects.of(election), FILTERS),
        "election": election,
        "roll": roll,
        "drawing": latest.job if latest and latest != roll else None,
        "selection": roll and str(Eligibility.load(roll.selection)),
        "can_choose": drawing.can_choose(election),
        "can_change": changes.can_change(election, roll),
    }
    return render(request, "setup/rolls/roll.html", context)


def _reviewed_roll(request: HttpRequest, election: Election) -> Reviewed:
    return Reviewed(request, lambda: {_("the roll"): str(Roll.of(election))})


@vote_view(OFFICER)
@form_page
@once
def choose(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method != "POST" and not drawing.can_choose(election):
        return redirect("rolls:roll", election.pk)
    register = Register.current()
    if register is None:
        return render(request, "setup/rolls/choose.html", {"election": election})

    def form_for(data: QueryDict | None) -> RollForm:
        return RollForm(data, register=register, selection=drawing.selection_of(election))

    reviewed = Reviewed(request, lambda: {each.name: each.initial for each in form_for(None)})
    form = form_for(posted(request))
    if form.is_valid():
        selection, officer = form.selection(), signed_in(request)
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            drawing.choose_roll(election=election, selection=selection, officer=officer)
            for warning in form.warnings:
                messages.warning(request, warning)
            return redirect("rolls:roll", election.pk)
    members = register.members.filter(lapsed=False).count()
    context = {"election": election, "form": form, "reviewed": reviewed, "members": members}
    return render(request, "setup/rolls/choose.html", context)


@vote_view(OFFICER)
@require_POST
def freeze(request: HttpRequest, election: Election) -> HttpResponse:
    with _reviewed_roll(request, election).unchanged(Form(request.POST), election.lock):
        drawing.freeze_roll(election=election, actor=signed_in(request))
    messages.success(request, _("The roll is frozen. Imports no longer alter it."))
    return redirect("rolls:roll", election.pk)


@vote_view(OFFICER)
@require_safe
def download(request: HttpRequest, election: Election) -> FileResponse:
    """A workbook rather than CSV, in which a spreadsheet would take “=Edie” for a formula."""
    content = BytesIO()
    entries = RollEntry.objects.of(election).order_by("pk").values_list("number", "name", "email")
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 2, 32)
        sheet.write_row(0, 0, [_("Member number"), _("Name"), _("E-mail address")])
        for row, cells in enumerate(entries.iterator(), 1):
            if row % SHEET_ROWS == 0:
                sheet = book.add_worksheet()
            for column, cell in enumerate(cells):
                sheet.write_string(row % SHEET_ROWS, column, cell)
    content.seek(0)
    return FileResponse(content, as_attachment=True, filename="roll.xlsx")


def _entry(election: Election, entry_id: int) -> RollEntry:
    return get_object_or_404(RollEntry.objects.of(election), pk=entry_id)


@vote_view(OFFICER)
@require_safe
def entry_page(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = _entry(election, entry_id)
    # Another list's reminder would tell that the member has not voted there.
    mails = mailing.mails_to(entry).filter(Q(entry_id=entry.pk) | Q(kind__in=LINKS))
    context = {
        "election": election,
        "entry": entry,
        "can_change": changes.can_change(election, entry.roll),
        "bounce": election.bounces.filter(email=entry.email).first(),
        "mails": mails.order_by("-pk")[:50],
    }
    return render(request, "setup/rolls/entry.html", context)


@vote_view(OFFICER)
@form_page
@once
def add(request: HttpRequest, election: Election) -> HttpResponse:
    form = forms.AdditionForm(posted(request))
    if form.is_valid():
        with form.asking():
            entry = changes.add_entry(
                election=election, officer=signed_in(request), **form.cleaned_data
            )
            messages.success(request, _("%s is on the roll.") % described(entry))
            return redirect("rolls:entry", election.pk, entry.pk)
    return render(request, "setup/rolls/add.html", {"election": election, "form": form})


@vote_view(OFFICER)
@form_page
@once
def correct(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    form, entry = forms.CorrectionForm(posted(request)), _entry(election, entry_id)
    reviewed = Reviewed(request, lambda: {_("the address"): _entry(election, entry_id).email})
    if form.is_valid():
        with form.asking(), reviewed.unchanged(form, lambda: joint.lock_lists(election)):
            changes.correct_address(entry=entry, officer=signed_in(request), **form.cleaned_data)
            removed = _("The address is removed from this roll.")
            corrected = _("The address is corrected on this roll.")
            if joint.acts_for_all(signed_in(request), election, OFFICER):
                removed = _("The address is removed from this member’s rolls.")
                corrected = _("The address is corrected on this member’s rolls.")
            messages.success(request, corrected if entry.email else removed)
            return redirect("rolls:entry", election.pk, entry.pk)
    context = {"entry": entry, "form": form, "reviewed": reviewed, **_other_lists(request, entry)}
    return render(request, "setup/rolls/correct.html", context)


@vote_view(OFFICER)
@form_page
@once
def revoke(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    form, entry = ReasonForm(posted(request)), _entry(election, entry_id)
    if form.is_valid():
        with refusal_shown_on(form):
            changes.revoke_credentials(entry=entry, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("The member’s earlier links and codes no longer work."))
            return redirect("rolls:entry", election.pk, entry.pk)
    context = {"entry": entry, "form": form, **_other_lists(request, entry)}
    return render(request, "setup/rolls/revoke.html", context)


def _other_lists(request: HttpRequest, entry: RollEntry) -> dict[str, object]:
    return {
        "other_lists": [
            each.election.list_name for each in joint.ballots_of(entry) if each != entry
        ],
        "is_national": joint.acts_for_all(signed_in(request), entry.election, OFFICER),
    }


@vote_view(OFFICER)
@require_POST
@once
def invite(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    changes.invite_again(entry=_entry(election, entry_id), officer=signed_in(request))
    messages.success(request, _("Another invitation will be sent."))
    return redirect("rolls:entry", election.pk, entry_id)


@vote_view(OFFICER)
@form_page
@once
def mail_page(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    form = forms.TestMailForm(posted(request), initial={"to": officer.email})
    if form.is_valid():
        mailing.send_test_mail(election=election, to=form.cleaned_data["to"], officer=officer)
        messages.success(request, _("The test mail will be sent in a moment."))
        return redirect("rolls:mail", election.pk)
    unsettled = mailing.troubled_mails(election).order_by("state", "pk")
    page = Paginator(unsettled, PER_PAGE).get_page(request.GET.get("page"))
    entries = RollEntry.objects.of(election).in_bulk([mail.entry_id for mail in page])
    context = {
        **_progress(election),
        "form": form,
        "page": page,
        "troubled": [(mail, entries.get(mail.entry_id)) for mail in page],
        "reminders": election.mailings.filter(kind=REMINDER).order_by("pk"),
        "next_reminder": election.planned_reminders.filter(
            state=PlannedReminder.State.WAITING
        ).first(),
        "bounced": mailing.bounced_entries(election).count(),
        "non_voters": recipients(election, non_voters_only=True).count(),
        "unreachable": RollEntry.objects.of(election).filter(email="").count(),
        "sender": settings.DEFAULT_FROM_EMAIL,
        "public_url": settings.PUBLIC_URL,
        "links_are_local": not phones_can_reach(),
    }
    return render(request, "setup/rolls/mail.html", context)


@vote_view(OFFICER)
@require_safe
def progress(request: HttpRequest, election: Election) -> HttpResponse:
    context = _progress(election)
    response = render(request, "setup/rolls/mail_progress.html", context)
    if not context["busy"]:
        response["HX-Refresh"] = "true"  # for the list of failures
    return response


@vote_view(OFFICER)
@require_POST
def remind(request: HttpRequest, election: Election) -> HttpResponse:
    try:
        mailing.send_reminders(
            election=election, officer=signed_in(request), sent_before=_number(request, "before")
        )
    except Refusal as refusal:
        messages.warning(request, str(refusal))
    else:
        messages.success(request, _("The reminders will be sent now."))
    return redirect("rolls:mail", election.pk)


@vote_view(OFFICER)
@require_POST
def resend(request: HttpRequest, election: Election) -> HttpResponse:
    mails = mailing.troubled_mails(election)
    if request.POST.get("mail") != "all":
        mails = mails.filter(pk=_number(request, "mail"))
    count = send_again(mails=mails)
    text = ngettext("%(n)d mail will be sent again.", "%(n)d mails will be sent again.", count)
    messages.success(request, text % {"n": count})
    return redirect("rolls:mail", election.pk)


def _number(request: HttpRequest, name: str) -> int:
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 19 else -1


def _progress(election: Election) -> dict[str, object]:
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    totals: Counter[str] = Counter()
    mails = Mail.objects.filter(election_id=election.pk)
    groups = mails.values_list("kind", "state", "maybe_doubled", "problem")
    for kind, state, doubled, problem, count in groups.annotate(Count("pk")).order_by("kind"):
        column = Mail.State.WAITING if state in Mail.PENDING else state
        tallies[kind][column] += count
        totals[column] += count
        totals["untried"] += count if state in Mail.PENDING and not problem else 0
        totals["doubled"] += count if doubled and state == Mail.State.SENT else 0
    queueing = election.mailings.filter(job__state__in=Job.ACTIVE).exists()
    server = server_status()
    return {
        "election": election,
        "server": server,
        "tallies": [(kinds()[kind].label, tally) for kind, tally in tallies.items()],
        "totals": totals,
        "busy": server.is_set and (queueing or totals["untried"] > 0),
        "rate": settings.EMAIL_RATE,
        "minutes": totals["untried"] // settings.EMAIL_RATE + 1,
    }


@never_cache
@form_page
def fresh_link(request: HttpRequest, election_id: UUID | None = None) -> HttpResponse:
    """Who belongs to a party is nobody else's business, so every address gets the same answer."""
    election = None
    if election_id:
        election = get_object_or_404(Election, pk=election_id, source=Election.Source.VOTE)
    closed = election is not None and not has_links_to_send(election)
    form = forms.FreshLinkForm(posted(request))
    if form.is_valid() and can_send_mail() and not closed:
        request_fresh_links(
            email=form.cleaned_data["email"], election=election, language=request.LANGUAGE_CODE
        )
        return redirect(f"{request.path}?asked")
    named = election.selection if election and election.is_joint else election
    context = {
        "form": form,
        "title": named.shown_title.html if named and not closed else "",
        "closed": closed,
        "contact_for": election_id,
        "in_hall": election is not None and election.in_hall,
        "can_send": can_send_mail(),
        "asked": "asked" in request.GET,
    }
    return render(request, "setup/rolls/fresh_link.html", context)
