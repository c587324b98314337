"""The officers' pages for their own words, planned reminders and bounces."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from django.contrib import messages as flash
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.languages.bilingual import add_second_fields
from listbuilder.core.mail.letters import Letter, contact_line
from listbuilder.core.mail.services import server_status
from listbuilder.setup.elections.access import OFFICER, signed_in, vote_view
from listbuilder.setup.elections.contact import contact_of, party_contact
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import mails
from listbuilder.setup.rolls.message_forms import BouncesForm, NoticeForm, PlanForm, TextsForm
from listbuilder.setup.rolls.models import Notice, RollEntry
from listbuilder.setup.rolls.services import bounces, mailing, messages
from listbuilder.setup.rolls.services.addressees import recipients

PER_PAGE = 25
SAMPLE_CODE = "XXXX-XXXX-XXXX-XXXX-XXXX"


def preview_of(
    election: Election, write: Callable[[RollEntry], Letter]
) -> list[tuple[str, Letter]]:
    """The mail for a made-up member in each language, by the function that writes the real ones."""
    letters = []
    for language in election.both_languages:
        with translation.override(language):
            letter = write(RollEntry(election=election, number="0000"))
            body = [*letter.body, *contact_line(contact_of(election))]
        letters.append((language, replace(letter, body=body)))
    return letters


@vote_view(OFFICER)
@form_page
def texts(request: HttpRequest, election: Election) -> HttpResponse:
    def stored() -> dict[str, str]:
        return {name: getattr(election, name) for name in (*messages.TEXTS, *messages.SECOND_TEXTS)}

    form, reviewed = TextsForm(posted(request), initial=stored()), Reviewed(request, stored)
    add_second_fields(form, election, "invitation_text", "reminder_text")
    draft = copy(election)
    if form.is_valid():
        for name in set(messages.SECOND_TEXTS) - set(request.POST):
            form.cleaned_data.pop(name, None)
        if "preview" not in request.POST:
            with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
                officer = signed_in(request)
                messages.change_texts(election=election, officer=officer, **form.cleaned_data)
                flash.success(request, _("The contact and the texts are saved."))
                return redirect("rolls:texts", election.pk)
        for name, value in form.cleaned_data.items():
            setattr(draft, name, value)

    def preview(words: Callable[[Election], list[str]]) -> list[tuple[str, Letter]]:
        return preview_of(draft, lambda entry: mails.link_letter(entry, SAMPLE_CODE, *words(draft)))

    context = {
        "form": form,
        "reviewed": reviewed,
        "party_contact": party_contact(),
        "invitation": preview(mails.invitation_words),
        "reminder": preview(mails.reminder_words),
    }
    return render(request, "setup/rolls/texts.html", context)


@vote_view(OFFICER)
@form_page
@once
def notice(request: HttpRequest, election: Election) -> HttpResponse:
    form, letters = NoticeForm(posted(request)), []
    add_second_fields(form, election, "subject", "text")
    if form.is_valid():
        if "preview" not in request.POST:
            with refusal_shown_on(form):
                officer = signed_in(request)
                messages.send_notice(election=election, officer=officer, **form.cleaned_data)
                flash.success(request, _("The notice will be sent now."))
                return redirect("rolls:mail", election.pk)
        draft = Notice(election=election, **form.cleaned_data)
        letters = preview_of(election, lambda entry: mails.notice_letter(draft, entry))
    context = {
        "form": form,
        "letters": letters,
        "server": server_status(),
        "recipients": recipients(election).count(),
        "earlier": election.notices.order_by("-pk")[:PER_PAGE],
    }
    return render(request, "setup/rolls/notice.html", context)


@vote_view(OFFICER)
@form_page
def reminders(request: HttpRequest, election: Election) -> HttpResponse:
    form = PlanForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            at = form.cleaned_data["at"]
            messages.plan_reminder(election=election, officer=signed_in(request), at=at)
            flash.success(request, _("A reminder is planned for %s.") % election.local_time(at))
            return redirect("rolls:reminders", election.pk)
    context = {
        "form": form,
        "can_plan": election.state in Election.BEFORE_CLOSE and not election.in_hall,
        "planned": [
            (reminder, messages.outside_the_vote(election, reminder.at))
            for reminder in election.planned_reminders.all()
        ],
    }
    return render(request, "setup/rolls/reminders.html", context)


@vote_view(OFFICER)
@require_POST
def cancel_reminder(request: HttpRequest, election: Election, reminder_id: int) -> HttpResponse:
    messages.cancel_reminder(election=election, officer=signed_in(request), reminder_id=reminder_id)
    return redirect("rolls:reminders", election.pk)


@vote_view(OFFICER)
@form_page
def import_bounces(request: HttpRequest, election: Election) -> HttpResponse:
    form = BouncesForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusal_shown_on(form):
            found = form.cleaned_data["file"]
            ours = bounces.import_bounces(
                election=election,
                officer=signed_in(request),
                reasons=found.reasons,
                before_reminders=form.cleaned_data["before_reminders"],
            )
            figures = {
                _("Addresses that are not on this roll: %d."): len(found.reasons) - ours,
                _("Rows that are not bounces, such as deliveries: %d."): found.other_rows,
                _("Rows without an address: %d."): found.unreadable_rows,
            }
            told = [text % count for text, count in figures.items() if count]
            flash.success(
                request, " ".join([_("Bounced addresses on the roll: %d.") % ours, *told])
            )
            return redirect("rolls:bounces", election.pk)
    entries = mailing.bounced_entries(election).order_by("search")
    page = Paginator(entries, PER_PAGE).get_page(request.GET.get("page"))
    of_page = election.bounces.filter(email__in=[entry.email for entry in page])
    reasons = dict(of_page.values_list("email", "reason"))
    context = {
        "form": form,
        "has_reminded": bounces.has_reminded(election),
        "page": page,
        "bounced": [(entry, reasons.get(entry.email)) for entry in page],
    }
    return render(request, "setup/rolls/bounces.html", context)


@vote_view(OFFICER)
@require_POST
def forget_bounces(request: HttpRequest, election: Election) -> HttpResponse:
    bounces.forget_bounces(election=election, officer=signed_in(request))
    return redirect("rolls:bounces", election.pk)
