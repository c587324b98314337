"""The officers' forms for questions, the advice, a take-down and the spreadsheet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import Any

from django import forms
from django.core import signing
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.files.encodings import ENCODINGS
from counting.limits import MAX_CANDIDATES
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.office.campaign.services import public_parts
from listbuilder.office.campaign.spreadsheet import MAX_MEGABYTES, Sheet, read_sheet
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.candidates.advice import advice_first
from listbuilder.setup.candidates.models import Adviser, Candidate
from listbuilder.setup.elections.forms import TextBlockField, reason_field
from listbuilder.setup.elections.models import Election


class QuestionForm(forms.Form):
    text = PlainTextField(label=_("Question"), max_length=300, required=False)
    audience = forms.ChoiceField(
        label=_("Who may read the answers?"),
        help_text=_("Candidates are told, so it cannot be changed afterwards."),
        choices=[
            ("public", _("Everybody who can read the booklet")),
            ("confidential", _("Only officers and auditors")),
        ],
        initial="public",
        widget=forms.RadioSelect,
    )
    required = forms.BooleanField(label=_("They must answer it"), required=False)

    def clean_text(self) -> str:
        if "places" in self.data:
            return ""
        if text := " ".join(self.cleaned_data["text"].split()):
            return text
        raise forms.ValidationError(gettext("Enter the question."))


class AdviceForm(forms.Form):
    adviser = PlainTextField(
        label=_("Whose advice is it?"),
        help_text=_("Voters see this, such as “The selection committee”."),
        max_length=120,
        required=False,
    )
    orders_ballot = forms.BooleanField(
        label=_("Put the names on the ballot in this order"),
        help_text=_("Names near the top get more votes. Those without a place follow by lot."),
        required=False,
    )

    def __init__(self, data: Any, *, election: Election) -> None:
        super().__init__(data, initial=self.stored_values(election))
        self.candidates = sorted(people_on_ballot(election), key=advice_first)
        for candidate in self.candidates:
            place, note = (
                label % {"name": candidate.name}
                for label in (gettext("Place of %(name)s"), gettext("Note on %(name)s"))
            )
            self.fields[f"place_{candidate.pk}"] = forms.IntegerField(
                label=place,
                min_value=1,
                max_value=MAX_CANDIDATES,
                required=False,
                widget=forms.TextInput({"aria-label": place, "inputmode": "numeric"}),
            )
            self.fields[f"note_{candidate.pk}"] = PlainTextField(
                label=note,
                max_length=60,
                required=False,
                widget=forms.TextInput({"aria-label": note}),
            )

    @staticmethod
    def stored_values(election: Election) -> dict[str, Any]:
        values: dict[str, Any] = {
            "adviser": str(Adviser.objects.filter(election=election).first() or ""),
            "orders_ballot": election.name_order == Election.NameOrder.ADVICE,
        }
        for c in people_on_ballot(election):
            values |= {f"place_{c.pk}": c.advised_place, f"note_{c.pk}": c.advice_note}
        return values

    def rows(self) -> Iterator[tuple[Candidate, forms.BoundField, forms.BoundField]]:
        return ((c, self[f"place_{c.pk}"], self[f"note_{c.pk}"]) for c in self.candidates)

    def advice(self) -> dict[int, tuple[int | None, str]]:
        data = self.cleaned_data
        return {c.pk: (data[place.name], data[note.name]) for c, place, note in self.rows()}


class TakeDownForm(forms.Form):
    parts = forms.MultipleChoiceField(
        label=_("What to take down"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick what to take down."),
            "invalid_choice": _("Some of that has been taken down already."),
        },
    )
    words = TextBlockField(
        label=_("Only these words (optional)"),
        help_text=_("Paste a passage, and the rest of each ticked text stays. […] marks the gap."),
        max_length=3000,
        rows=3,
        required=False,
    )
    reason = reason_field()

    def __init__(self, data: Any, *, candidate: Candidate) -> None:
        super().__init__(data)
        self.present = public_parts(candidate)
        set_choices(self, "parts", ((key, label) for key, (label, _text) in self.present.items()))

    def clean_parts(self) -> list[str]:
        return list(dict.fromkeys(self.cleaned_data["parts"]))


class SheetForm(forms.Form):
    """A file or pasted rows. `names` is also the field of the page for typing names."""

    file = forms.FileField(
        label=_("Spreadsheet"), help_text=_("An Excel, OpenDocument or CSV file."), required=False
    )
    names = forms.CharField(
        label=_("Or paste its rows"),
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        required=False,
        strip=False,
    )
    encoding = forms.ChoiceField(
        label=_("Character set of a CSV file"),
        choices=[("", _("Find it out")), *ENCODINGS.items()],
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("names", "")
        if self.errors:
            return {}
        if not (file or text.strip()):
            raise forms.ValidationError(gettext("Choose a file, or paste rows."))
        try:
            if not file:
                return {"sheet": read_sheet(text.encode(), "utf-8")}
            data = file.read(MAX_MEGABYTES * 1024**2 + 1)
            return {"sheet": read_sheet(data, self.cleaned_data["encoding"] or None)}
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


_SALT = "campaign.sheet"


class ColumnsForm(forms.Form):
    """The preview. It carries the table, so nothing is stored until the officer agrees."""

    sheet = forms.CharField(widget=forms.HiddenInput)
    send_links = forms.BooleanField(
        label=_("Mail each new address its personal link now"),
        help_text=_("With it, candidates write their own statement. You can also send it later."),
        required=False,
    )

    def __init__(self, data: Mapping[str, Any], *, kinds: Mapping[str, str]) -> None:
        super().__init__(data)
        try:
            self.table = Sheet(*signing.loads(data["sheet"], salt=_SALT))
        except signing.BadSignature as error:
            raise Refusal(gettext("The preview arrived damaged. Choose the file again.")) from error
        for column, heading in enumerate(self.table.headings):
            self.fields[f"column_{column}"] = forms.ChoiceField(
                label=heading[:80] or gettext("Column %(number)d") % {"number": column + 1},
                choices=list(kinds.items()),
                required=False,
            )

    @staticmethod
    def proposal(sheet: Sheet, guessed: Sequence[str]) -> dict[str, str]:
        """The data of the first preview."""
        packed = signing.dumps(astuple(sheet), salt=_SALT, compress=True)
        # The page has no menu for an empty column, so it could not send that column's kind back.
        kinds = {f"column_{n}": kind for n, kind in enumerate(guessed) if sheet.cells(n)}
        return {"sheet": packed} | kinds

    def columns(self) -> list[tuple[forms.BoundField, str]]:
        """Each that holds anything, with its first cell."""
        cells = {n: self.table.cells(n) for n in range(len(self.table.headings))}
        return [(self[f"column_{n}"], filled[0]) for n, filled in cells.items() if filled]

    def kinds(self) -> list[str]:
        return [self.cleaned_data[f"column_{n}"] for n in range(len(self.table.headings))]
