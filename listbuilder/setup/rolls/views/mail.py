from collections import Counter, defaultdict
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.selectors import server_status
from listbuilder.core.mail.services import send_again
from listbuilder.settings.addresses import LOOPBACK
from listbuilder.setup.elections.access import OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import TestMailForm
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import mailing
from listbuilder.setup.rolls.views.access import vote_view

PER_PAGE = 25


@vote_view(OFFICER)
@form_page
def mail_page(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    form = TestMailForm(posted(request), initial={"to": officer.email})
    if form.is_valid():
        mailing.send_test_mail(election=election, to=form.cleaned_data["to"], officer=officer)
        messages.success(request, _("The test mail will be sent in a moment."))
        return redirect("rolls:mail", election.pk)
    unsettled = _mails(election).filter(Mail.TROUBLED).order_by("state", "pk")
    page = Paginator(unsettled, PER_PAGE).get_page(request.GET.get("page"))
    entries = RollEntry.objects.of(election).in_bulk([mail.entry_id for mail in page])
    context = {
        **_progress(election),
        "form": form,
        "page": page,
        "troubled": [(mail, entries.get(mail.entry_id)) for mail in page],
        "reminders": election.mailings.filter(kind=mailing.REMINDER).order_by("pk"),
        "non_voters": mailing.recipients(election, non_voters_only=True).count(),
        "unreachable": RollEntry.objects.of(election).filter(email="").count(),
        "sender": settings.DEFAULT_FROM_EMAIL,
        "public_url": settings.PUBLIC_URL,
        "links_are_local": urlsplit(settings.PUBLIC_URL).hostname in LOOPBACK,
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
    mails = _mails(election)
    if request.POST.get("mail") != "all":
        mails = mails.filter(pk=_number(request, "mail"))
    count = send_again(mails=mails)
    text = ngettext("%(n)d mail will be sent again.", "%(n)d mails will be sent again.", count)
    messages.success(request, text % {"n": count})
    return redirect("rolls:mail", election.pk)


def _number(request: HttpRequest, name: str) -> int:
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 19 else -1


def _mails(election: Election) -> QuerySet[Mail]:
    return Mail.objects.filter(election_id=election.pk)


def _progress(election: Election) -> dict[str, object]:
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    totals: Counter[str] = Counter()
    groups = _mails(election).values_list("kind", "state", "maybe_doubled", "problem")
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
