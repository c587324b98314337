from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from counting.limits import MAX_FILE_BYTES
from listbuilder.core.form_pages import PlainTextField, set_choices


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> "list[UploadedFile[bytes]]":
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class FilesForm(forms.Form):
    ballot_files = SeveralFilesField(
        label=_("Ballot files"),
        allow_empty_file=True,  # The reader refuses it, and says which file it is.
        error_messages={"required": _("Choose at least one file.")},
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["ballot_files"].help_text = _(
            "Choose several files to count them as one, such as online and postal votes. "
            "Together they may have up to %(megabytes)d MB."
        ) % {"megabytes": MAX_FILE_BYTES >> 20}


class QuestionForm(forms.Form):
    choice = forms.ChoiceField(
        label=_("How should it be read?"),
        widget=forms.RadioSelect,
        error_messages={
            "required": _("Choose an answer."),
            "invalid_choice": _("That answered an earlier question. Choose again."),
        },
    )

    def __init__(self, data: Any, *, choices: Sequence[Sequence[str]]) -> None:
        super().__init__(data)
        set_choices(self, "choice", [(key, label) for key, label in choices])


class ElectionForm(forms.Form):
    title = PlainTextField(
        label=_("Title of the election"),
        max_length=200,
        error_messages={"required": _("Give the election a title.")},
    )
    sha256 = forms.CharField(widget=forms.HiddenInput)
