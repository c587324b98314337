from io import BytesIO

import xlsxwriter
from django.contrib import messages
from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted
from listbuilder.party.members.listing import Filters, listing
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.access import AUDITOR, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import SelectionForm
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.selection import Selection
from listbuilder.setup.rolls.services import drawing
from listbuilder.setup.rolls.services.changes import can_change
from listbuilder.setup.rolls.views.access import vote_view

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
    roll, latest = Roll.of(election), drawing.latest_roll(election)
    context = {
        **listing(request, RollEntry.objects.of(election), FILTERS),
        "election": election,
        "roll": roll,
        "drawing": latest.job if latest and latest != roll else None,
        "selection": roll and str(Selection.load(roll.selection)),
        "can_choose": drawing.can_choose(election),
        "can_change": can_change(election, roll),
    }
    return render(request, "setup/rolls/roll.html", context)


@vote_view(OFFICER)
@form_page
def choose(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method != "POST" and not drawing.can_choose(election):
        return redirect("rolls:roll", election.pk)
    register = Register.current()
    if register is None:
        return render(request, "setup/rolls/choose.html", {"election": election})
    latest = drawing.latest_roll(election)
    selection = Selection.load(latest.selection) if latest else Selection()
    data = posted(request)
    form = SelectionForm(data, register=register, selection=selection)
    if form.is_valid():
        drawing.choose_roll(
            election=election, selection=form.selection(), officer=signed_in(request)
        )
        return redirect("rolls:roll", election.pk)
    context = {
        "election": election,
        "form": form,
        "selection": selection,
        "members": register.members.filter(lapsed=False).count(),
    }
    return render(request, "setup/rolls/choose.html", context)


@vote_view(OFFICER)
@require_POST
def freeze(request: HttpRequest, election: Election) -> HttpResponse:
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
