"""What goes out by post: letters and ballot papers."""

from collections.abc import Sequence
from io import BytesIO

import xlsxwriter
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables
from django.views.decorators.http import require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections.access import AUDITOR, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.services.changes import can_change
from listbuilder.setup.rolls.views.access import vote_view
from listbuilder.vote.paper import addresses, status
from listbuilder.vote.paper.forms import LettersForm
from listbuilder.vote.paper.services.letters import Letter, make_letters
from listbuilder.vote.paper.sheet import Sheet
from listbuilder.vote.paper.views.access import number_in, paper_view

LETTERS_A_PRINT = 200
LETTERS_A_FILE = 5000


@form_page
@vote_view(OFFICER)
@sensitive_variables()
def letters(request: HttpRequest, election: Election) -> HttpResponseBase:
    """Codes are made only by a POST, and appear only in its answer."""
    everybody = status.without_email(election)
    sample = addresses.columns_of(list(everybody[:LETTERS_A_PRINT])).values()
    headings = sorted({heading for columns in sample for heading in columns})
    form = LettersForm(posted(request), headings=headings)
    if form.is_valid():
        layout = form.cleaned_data["layout"]
        with refusal_shown_on(form):
            entries = _recipients(request, election, form.cleaned_data["member"])
            made = make_letters(
                election=election, officer=signed_in(request), entries=entries, layout=layout
            )
            if "file" in request.POST:
                return _workbook(made, addresses.used_columns(layout))
            printed = {
                "election": election,
                "letters": made,
                "unaddressed": sum(not letter.address for letter in made),
                "code_page": public_url("voting:code"),
            }
            return render(request, "vote/paper/letters_print.html", printed)
    total = everybody.count()
    context = {
        "election": election,
        "form": form,
        "total": total,
        "ready": can_change(election, Roll.of(election)),
        "prints": list(Paginator(range(total), LETTERS_A_PRINT)),
        "files": list(Paginator(range(total), LETTERS_A_FILE)),
    }
    return render(request, "vote/paper/letters.html", context)


def _recipients(request: HttpRequest, election: Election, member: str) -> list[RollEntry]:
    everybody = status.without_email(election)
    if member:
        if entries := list(everybody.filter(number=member)):
            return entries
        raise Refusal(_("The roll has no member with this number and without an e-mail address."))
    button, size = (
        ("file", LETTERS_A_FILE) if "file" in request.POST else ("print", LETTERS_A_PRINT)
    )
    return list(Paginator(everybody, size).get_page(number_in(request.POST.get(button)) or 1))


def _workbook(letters: Sequence[Letter], columns: Sequence[str]) -> FileResponse:
    """Every cell is written as text: no formula, and no postcode without its leading zero."""
    rows = [[_("Member number"), _("Name"), *columns, _("Code"), _("Link for the QR code")]]
    for letter in letters:
        address = [letter.columns.get(column, "") for column in columns]
        rows.append([letter.entry.number, letter.entry.name, *address, letter.code, letter.link])
    if any(letter.entry.language for letter in letters):
        rows[0].append(_("Language"))
        for cells, letter in zip(rows[1:], letters, strict=True):
            cells.append(letter.entry.language)
    content = BytesIO()
    # Otherwise the library would write the codes to temporary files.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, len(rows[0]) - 1, 28)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write_string(row, column, cell)
    content.seek(0)
    name = f"letters-from-{letters[0].entry.number}.xlsx"
    return FileResponse(content, as_attachment=True, filename=name)


@require_safe
@paper_view(OFFICER, AUDITOR)
def ballot_paper(request: HttpRequest, election: Election) -> HttpResponse:
    context = {"election": election, "sheet": Sheet(election)}
    return render(request, "vote/paper/ballot_paper.html", context)
