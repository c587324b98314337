from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.errors import CountingError
from counting.files.text import check_size
from listbuilder.party.members.files.columns import Matching
from listbuilder.party.members.files.dates import DateOrder
from listbuilder.party.members.files.headings import EMAILS, NAME_PARTS, Field
from listbuilder.party.members.files.merging import OTHER_DOUBTS

LABELS = {
    Field.NUMBER: _("Member number"),
    Field.NAME: _("Whole name"),
    Field.FIRST_NAME: _("First name"),
    Field.INFIX: _("Word before the last name, such as “van”"),
    Field.LAST_NAME: _("Last name"),
    Field.SECOND_LAST_NAME: _("Second last name"),
    Field.EMAIL: _("E-mail address"),
    Field.SECOND_EMAIL: _("Second e-mail address"),
    Field.THIRD_EMAIL: _("Third e-mail address"),
    Field.REGION: _("Region or branch"),
    Field.JOINED: _("Joining date"),
    Field.LANGUAGE: _("Language"),
}
HINTS = {
    Field.NUMBER: _(
        "By this we know a member again at the next import. "
        "If you have no numbers, choose the e-mail address here too."
    ),
    Field.NAME: _("Choose either the whole name or its parts."),
    Field.SECOND_EMAIL: _("It is used only for members who have no first."),
}


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File of members"),
        help_text=_("CSV, Excel (.xlsx) or OpenDocument (.ods)."),
        error_messages={"required": _("Choose a file."), "empty": _("The file is empty.")},
    )

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        try:
            check_size(file.size or 0)
        except CountingError as error:
            raise forms.ValidationError(str(error)) from error
        return file


class ColumnsForm(forms.Form):
    def __init__(self, data: Any, *, sheet: dict[str, Any], matching: Matching) -> None:
        kept = [at for at in range(len(sheet["headings"])) if at not in matching.ignored]
        super().__init__(
            data, initial={str(f): at for f, at in matching.columns.items()} | {"kept": kept}
        )
        self.previous = matching
        self.columns = [
            (at, f"{heading} ({example})" if example else heading)
            for at, (heading, example) in enumerate(
                zip(sheet["headings"], sheet["examples"], strict=True)
            )
        ]
        for field in Field:
            self.fields[field.value] = forms.TypedChoiceField(
                label=LABELS[field],
                help_text=HINTS.get(field, ""),
                choices=[("", _("Not in the file")), *self.columns],
                coerce=int,
                empty_value=None,
                required=field is Field.NUMBER,
                error_messages={"required": _("Choose the column of member numbers.")},
            )
        with_addresses = sum("@" in example for example in sheet["examples"])
        for field in EMAILS[max(with_addresses, 1) :]:
            if field not in matching.columns:
                del self.fields[field.value]
        self.fields["kept"] = forms.TypedMultipleChoiceField(
            label=_("Columns to keep"),
            help_text=_(
                "A roll can be selected by these. Untick what no election needs, such as bank "
                "details. The columns that you chose above are always kept."
            ),
            choices=list(enumerate(sheet["headings"])),
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )

    def clean(self) -> None:
        name, *parts = (self.cleaned_data.get(field) is not None for field in NAME_PARTS)
        if name and any(parts):
            self.add_error("name", gettext("Choose the whole name or its parts, but not both."))
        first, *further = (self.cleaned_data.get(field) is not None for field in EMAILS)
        if any(further) and not first:
            self.add_error("email", gettext("Choose a first e-mail address too, or no second."))

    def matching(self) -> Matching:
        columns = {f: self.cleaned_data[f] for f in Field if self.cleaned_data.get(f) is not None}
        ignored = frozenset(range(len(self.columns))) - set(self.cleaned_data["kept"])
        # The order of day and month is asked again, so that a wrong answer can be mended.
        return replace(self.previous, columns=columns, ignored=ignored, date_order=None)


class EncodingForm(forms.Form):
    encoding = forms.ChoiceField(
        label=_("Are the accents right?"),
        help_text=_("If not, choose the line in which they are."),
        # Sent with the import's own form, so that a choice is never passed over.
        widget=forms.Select(attrs={"form": "confirm"}),
    )

    def __init__(self, data: Any, *, preview: dict[str, Any]) -> None:
        super().__init__(data, initial={"encoding": preview.get("encoding")})
        self.fields["encoding"].choices = preview.get("encodings", [])  # type: ignore[attr-defined]


class DatesForm(forms.Form):
    order = forms.ChoiceField(
        label=_("Which comes first in the joining dates?"),
        choices=[
            (DateOrder.DAY_FIRST.value, _("The day: 03/04 is 3 April")),
            (DateOrder.MONTH_FIRST.value, _("The month: 03/04 is 4 March")),
        ],
        widget=forms.RadioSelect,
        error_messages={"required": _("Say whether the day or the month comes first.")},
    )


class ConfirmForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    absent = forms.ChoiceField(
        label=_("What should happen to the members who are not in this file?"),
        choices=[
            ("lapse", _("Mark them as lapsed: they are left off new rolls")),
            ("keep", _("Keep them as members: this file is only a part of our list")),
        ],
        widget=forms.RadioSelect,
        error_messages={
            "required": _("Say what should happen to the members who are not in the file.")
        },
    )

    # Only our page sends this. A script that knows of no doubts imports as the command does.
    asked = forms.BooleanField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, *, seen: str, preview: dict[str, Any]) -> None:
        super().__init__(data, initial={"seen": seen, "asked": True})
        if not preview["absent"]:
            del self.fields["absent"]
        self.doubts: dict[str, str] = {}
        for doubt in preview.get("doubts", []):
            one = gettext("One person: %(if_one)s") % doubt
            self._ask(doubt["key"], doubt["text"], one, presumed_one=doubt["presumed_one"])
        if others := preview.get("other_doubts"):
            text = gettext("Further such pairs, which are listed among the problems: %d.") % others
            self._ask(OTHER_DOUBTS, text, gettext("Each pair is one person"), presumed_one=False)

    def _ask(self, key: str, text: str, one: str, *, presumed_one: bool) -> None:
        self.doubts[f"doubt-{key}"] = key
        self.fields[f"doubt-{key}"] = forms.ChoiceField(
            label=text,
            choices=[("one", one), ("two", gettext("Two people, each with a vote"))],
            initial="one" if presumed_one else None,
            required="asked" in self.data,
            widget=forms.RadioSelect,
            error_messages={"required": gettext("Say whether this is one person or two.")},
        )

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.doubts]

    def answers(self) -> dict[str, bool]:
        given = {key: self.cleaned_data[name] for name, key in self.doubts.items()}
        return {key: answer == "one" for key, answer in given.items() if answer}
