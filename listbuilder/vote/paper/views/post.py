"""What goes out by post, and the envelopes that come back."""

from collections.abc import Sequence
from io import BytesIO

import xlsxwriter
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.mail.letters import public_url
from listbuilder.party.members.identity import matching
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, signed_in, vote_view
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.joint import acts_for_all
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.services.changes import can_change
from listbuilder.vote.paper import addresses, services, status
from listbuilder.vote.paper.ballot_paper import BallotPaper
from listbuilder.vote.paper.forms import CheckOffForm, EmptyForm, LettersForm, OpeningForm
from listbuilder.vote.paper.services import Letter, make_letters
from listbuilder.vote.paper.views import number_in, paper_view


@require_safe
@paper_view(OFFICER, CLERK, AUDITOR)
def overview(request: HttpRequest, election: Election) -> HttpResponse:
    roles: frozenset[str] = request.roles  # type: ignore[attr-defined]
    context = {
        "may_type": bool(roles & {OFFICER, CLERK}),
        "may_inspect": bool(roles & {OFFICER, AUDITOR}),
        "letters": status.without_email(election).count(),
        "returned": status.returned(election).count(),
        "found": status.reconcile(election),
        "lacks_second_typist": status.lacks_second_typist(election),
    }
    return render(request, "vote/paper/overview.html", context)


@form_page
@paper_view(OFFICER)
def empty(request: HttpRequest, election: Election) -> HttpResponse:
    def stored() -> dict[str, int]:
        pile = status.pile_of(election)
        return {"empty": pile.empty if pile else 0}

    reviewed = Reviewed(request, stored)
    form = EmptyForm(posted(request), initial=stored())
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.record_empty(
                election=election, officer=signed_in(request), **form.cleaned_data
            )
            messages.success(request, _("The number is recorded."))
            return redirect("paper:overview", election.pk)
    return render(request, "vote/paper/empty.html", {"form": form, "reviewed": reviewed})


# Letters and ballot papers

LETTERS_A_PRINT = 200
LETTERS_A_FILE = 5000


@form_page
@vote_view(OFFICER)
@sensitive_variables()
def letters(request: HttpRequest, election: Election) -> HttpResponseBase:
    """Codes are made only by a POST, and appear only in its answer."""
    everybody = status.owed_a_letter(election)
    sample = [*everybody[:LETTERS_A_PRINT], *RollEntry.objects.of(election)[:LETTERS_A_PRINT]]
    headings = sorted({key for columns in addresses.columns_of(sample).values() for key in columns})
    form = LettersForm(posted(request), headings=headings, member=request.GET.get("member", ""))
    if form.is_valid():
        layout = form.cleaned_data["layout"]
        with refusal_shown_on(form):
            entries = _recipients(request, election, form.cleaned_data["member"])
            made = make_letters(
                election=election, officer=signed_in(request), entries=entries, layout=layout
            )
            if "file" in request.POST:
                return _workbook(election, made, addresses.used_columns(layout))
            printed = {
                "election": election,
                "letters": made,
                "unaddressed": sum(not letter.address for letter in made),
                "code_page": public_url("voting:code"),
            }
            return render(request, "vote/paper/letters_print.html", printed)
    total = everybody.count()
    context = {
        "form": form,
        "total": total,
        "written_to": status.without_email(election).count() - total if election.is_joint else 0,
        "for_all": acts_for_all(signed_in(request), election, OFFICER),
        "ready": can_change(election, Roll.of(election)),
        "prints": list(Paginator(range(total), LETTERS_A_PRINT)),
        "files": list(Paginator(range(total), LETTERS_A_FILE)),
    }
    return render(request, "vote/paper/letters.html", context)


def _recipients(request: HttpRequest, election: Election, member: str) -> list[RollEntry]:
    if member:
        if entries := list(RollEntry.objects.of(election).filter(number=member)):
            return entries
        raise Refusal(_("The roll has no member with this number."))
    button, size = (
        ("file", LETTERS_A_FILE) if "file" in request.POST else ("print", LETTERS_A_PRINT)
    )
    parts = Paginator(status.owed_a_letter(election), size)
    return list(parts.get_page(number_in(request.POST.get(button)) or 1))


def _workbook(
    election: Election, letters: Sequence[Letter], columns: Sequence[str]
) -> FileResponse:
    """Every cell is written as text: no formula, and no postcode without its leading zero."""
    rows = [[_("Member number"), _("Name"), *columns, _("Code"), _("Link for the QR code")]]
    for letter in letters:
        address = [letter.columns.get(column, "") for column in columns]
        rows.append([letter.entry.number, letter.entry.name, *address, letter.code, letter.link])
    if any(letter.entry.language for letter in letters):
        rows[0].append(_("Language"))
        for cells, letter in zip(rows[1:], letters, strict=True):
            cells.append(letter.entry.language)
    if any(letter.lists for letter in letters):
        rows[0].append(_("Lists"))
        for cells, letter in zip(rows[1:], letters, strict=True):
            with translation.override(letter.entry.mail_language):
                cells.append("; ".join(each.shown_list_name for each in letter.lists))
    if election.is_verifiable:
        rows[0].append(_("Fingerprint, or where it will be"))
        for cells, letter in zip(rows[1:], letters, strict=True):
            cells.append("; ".join(map(_fingerprint, letter.lists or [election])))
    content = BytesIO()
    # Otherwise the library would write the codes to temporary files.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        worksheet = book.add_worksheet()
        worksheet.set_column(0, len(rows[0]) - 1, 28)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                worksheet.write_string(row, column, cell)
    content.seek(0)
    name = f"letters-from-{letters[0].entry.number}.xlsx"
    return FileResponse(content, as_attachment=True, filename=name)


def _fingerprint(election: Election) -> str:
    if election.opened_at is None:
        return public_url("verifiable:account", election.pk)
    return election.freeze.fingerprint


@require_safe
@paper_view(OFFICER, AUDITOR)
def ballot_paper(request: HttpRequest, election: Election) -> HttpResponse:
    context = {"ballot_paper": BallotPaper(election)}
    return render(request, "vote/paper/ballot_paper.html", context)


# The desk at which envelopes are checked off, and their opening

SHOWN = 10


@form_page
@paper_view(OFFICER, CLERK)
@once
def desk(request: HttpRequest, election: Election) -> HttpResponse:
    """An exact member number is checked off at once. Anything else is offered to be confirmed."""
    form = CheckOffForm(posted(request))
    roll, returned = RollEntry.objects.with_struck(election), status.returned(election)
    matches: list[RollEntry] = []
    if form.is_valid():
        typed = form.cleaned_data["member"]
        if entry := roll.filter(number=typed).first():
            return _check_off(request, entry)
        padded = [typed.lstrip("0").zfill(width) for width in range(1, 21)]
        found = roll.filter(number__in=padded) or roll.filter(matching(typed)).order_by("search")
        matches = list(found[: SHOWN + 1])
        if not matches:
            form.add_error("member", _("Nobody on the roll has this number or name."))
        elif len(matches) == 1:  # Among several, Enter must not check off whoever comes first.
            form.fields["member"].widget.attrs["autofocus"] = False
    envelope = returned.select_related("entry", "checked_by")
    context = {
        "form": form,
        "matches": matches[:SHOWN],
        "more": len(matches) > SHOWN,
        "again": envelope.filter(entry=number_in(request.GET.get("again"))).first(),
        "latest": envelope.order_by("-pk")[:SHOWN],
        "returned": returned.count(),
        "is_open": election.state in Election.SEALED and not status.pile_of(election),
    }
    return render(request, "vote/paper/desk.html", context)


@require_POST
@paper_view(OFFICER, CLERK)
@once
def envelope(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RollEntry.objects.with_struck(election), pk=entry_id)
    actor, seen = signed_in(request), number_in(request.POST.get("seen"))
    if "undo" in request.POST:
        services.undo_check_off(entry=entry, actor=actor, seen=seen)
        message = _("Took back an envelope from %(name)s (%(number)s).")
    elif "further" in request.POST:
        services.record_further(entry=entry, actor=actor, seen=seen)
        message = _("Recorded a further envelope from %(name)s (%(number)s). Keep it apart, shut.")
    else:
        return _check_off(request, entry)
    messages.success(request, message % {"name": entry.name, "number": entry.number})
    return redirect("paper:desk", election.pk)


def _check_off(request: HttpRequest, entry: RollEntry) -> HttpResponse:
    desk = reverse("paper:desk", args=[entry.election_id])
    if not services.check_off(entry=entry, actor=signed_in(request)):
        return redirect(f"{desk}?again={entry.pk}")
    message = _("Checked off %(name)s (%(number)s).")
    messages.success(request, message % {"name": entry.name, "number": entry.number})
    return redirect(desk)


@require_safe
@paper_view(OFFICER, AUDITOR)
def set_aside(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.CLOSED, Election.State.FROZEN)
    return _opening_page(request, election, OpeningForm())


@require_POST
@paper_view(OFFICER)
@once
def open_envelopes(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.CLOSED)
    form = OpeningForm(request.POST)
    if form.is_valid():
        with refusal_shown_on(form):
            officer = signed_in(request)
            services.open_envelopes(election=election, officer=officer, **form.cleaned_data)
            message = _(
                "Open the envelopes now. Take out the inner ones, put the outer ones away, "
                "and mix. Only then take out the papers."
            )
            messages.success(request, message)
            return redirect("paper:overview", election.pk)
    return _opening_page(request, election, form)


def _opening_page(request: HttpRequest, election: Election, form: OpeningForm) -> HttpResponse:
    context = {
        "election": election,
        "form": form,
        "aside": status.to_set_aside(election),
        "pile": status.pile_of(election),
    }
    return render(request, "vote/paper/opening.html", context)
