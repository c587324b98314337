"""Names as officers type and paste them, statements, and the portrait made of a picture."""

import re
from collections.abc import Iterable, Mapping
from io import BytesIO
from typing import IO, Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from PIL import Image, ImageOps

from counting.files.names import clean
from counting.limits import MAX_CANDIDATES
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.pictures import MAX_MEGABYTES, read_picture
from listbuilder.setup.candidates.models import Question
from listbuilder.setup.candidates.services import MAX_NAME_LENGTH, MAX_STATEMENT_LENGTH
from listbuilder.setup.elections.forms import TextBlockField

# Numbering, bullets and a spreadsheet's column of row numbers.
_MARKER = re.compile(r"\s*(?:\(?\d{1,3}[.)](?!\d)|\d{1,3}\t|[-–*]\s|[•◦▪·\uf0b7])")
# Nothing a reader sees, but they make two equal names differ or turn the text around.
_UNSEEN = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\xad]")

MAX_ANSWER_LENGTH = 1500

SIDE = 480

# In a tall picture the face is above the middle.
CENTRE = (0.5, 0.25)


def tidy_name(name: str) -> str:
    return " ".join(clean(_UNSEEN.sub("", name)).split())


def pasted_names(text: str) -> list[str]:
    """One name a line, as a document, a mail or a spreadsheet gives them."""
    names = []
    for line in text.lstrip("\ufeff").splitlines():
        marker = _MARKER.match(line)
        if name := tidy_name(line[marker.end() if marker else 0 :]).strip(",; "):
            names.append(name)
    return names


def is_table(text: str, *, from_a_script: bool) -> bool:
    """Whether what was pasted holds more than names.

    A script gets no preview, so its first and last names may stand in two columns.
    """
    rows = [pasted_names(line.replace("\t", "\n")) for line in text.splitlines()]
    rows = [[cell for cell in row if not cell.isdecimal()] for row in rows]
    only_names = all(" " not in cell and cell.istitle() for row in rows for cell in row)
    has_columns = any(len(row) > 1 for row in rows) and not (from_a_script and only_names)
    return has_columns or bool(re.search(r"\w@[\w-]+\.\w", text))


def make_portrait(file: IO[bytes]) -> bytes:
    """An upright, square JPEG without the camera's notes on place, time and owner."""
    picture = read_picture(file, _square)
    portrait = Image.new("RGB", picture.size, "white")
    portrait.paste(picture, mask=picture)
    output = BytesIO()
    portrait.save(output, "JPEG", quality=82, optimize=True)
    return output.getvalue()


def _square(picture: Image.Image) -> Image.Image:
    side = min(SIDE, *picture.size)
    return ImageOps.fit(picture, (side, side), centering=CENTRE)


class NamesForm(forms.Form):
    names = forms.CharField(
        label=_("Names"),
        help_text=_("Type or paste one name on each line, as it should stand on the ballot."),
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        error_messages={"required": _("Enter at least one name.")},
    )

    def clean_names(self) -> list[str]:
        if names := pasted_names(self.cleaned_data["names"]):
            return names
        raise forms.ValidationError(self.fields["names"].error_messages["required"])


class PlacesField(PlainTextField):
    """Places and runs of places, such as “1-3, 5”, which it writes in one way."""

    def to_python(self, value: Any) -> str:
        text = re.sub(r"\s*[-–—]\s*", "-", super().to_python(value))
        runs = []
        for part in re.findall(r"[^\s,;]+", text):
            is_run = re.fullmatch(r"[0-9]{1,3}(-[0-9]{1,3})?", part)
            ends = [int(end) for end in part.split("-")] if is_run else [0]
            if not 1 <= ends[0] <= ends[-1] <= MAX_CANDIDATES:
                raise forms.ValidationError(_("Give places as numbers, such as 1-3, 5."))
            runs.append("–".join(map(str, dict.fromkeys(ends))))
        return ", ".join(dict.fromkeys(runs))


def answer_field(question: Question, *, required: bool = False) -> forms.CharField:
    options: dict[str, Any] = {
        "label": question
        if required
        else format_lazy(_("{question} (optional)"), question=question),
        "help_text": _("Voters can read your answer.")
        if question.public
        else _("Confidential: only the officers and auditors can read your answer."),
        "required": required,
        "max_length": MAX_ANSWER_LENGTH,
        "error_messages": {"required": _("Answer this question.")},
    }
    if question.asks_places:
        hint = _("Give places as numbers, such as 1-3, 5.")
        options["help_text"] = format_lazy("{} {}", hint, options["help_text"])
        return PlacesField(**options)
    return TextBlockField(rows=4, **options)


def answer_values(questions: Iterable[Question], answers: Mapping[str, str]) -> dict[str, str]:
    """Stored answers under the names of their fields."""
    return {f"answer_{q.pk}": answers.get(str(q.pk), "") for q in questions}


class CandidateForm(forms.Form):
    name = PlainTextField(
        label=_("Name on the ballot"),
        max_length=MAX_NAME_LENGTH,
        error_messages={"required": _("Enter the candidate’s name.")},
    )
    statement = TextBlockField(
        label=_("Statement (optional)"),
        help_text=format_lazy(
            _("Voters can read it on the ballot. Plain text of up to {limit} characters."),
            limit=MAX_STATEMENT_LENGTH,
        ),
        max_length=MAX_STATEMENT_LENGTH,
        required=False,
        rows=8,
    )
    photo = forms.FileField(
        label=_("Photo (optional)"),
        help_text=format_lazy(
            _(
                "A JPEG, PNG or WebP file of up to {limit} MB. It is cut to a square, and hidden "
                "data such as the place where it was taken is removed."
            ),
            limit=MAX_MEGABYTES,
        ),
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp,image/avif,image/gif"}),
        required=False,
    )
    remove_photo = forms.BooleanField(label=_("Remove the present photo"), required=False)

    def ask(self, questions: Iterable[Question], *, insist: bool) -> None:
        """Add a field for each. Only the candidates themselves must answer a required one."""
        for question in questions:
            field = answer_field(question, required=insist and question.required)
            self.fields[f"answer_{question.pk}"] = field

    def answer_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("answer_")]

    def answers(self) -> dict[str, str]:
        """By the question's id. A field that was not sent leaves its answer as it is."""
        sent = (field.name for field in self.answer_fields() if field.name in self.data)
        return {name.removeprefix("answer_"): self.cleaned_data[name] for name in sent}

    def clean_name(self) -> str:
        if name := tidy_name(self.cleaned_data["name"]):
            return name
        raise forms.ValidationError(self.fields["name"].error_messages["required"])

    def clean_photo(self) -> bytes | None:
        upload = self.cleaned_data["photo"]
        try:
            return make_portrait(upload) if upload else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
