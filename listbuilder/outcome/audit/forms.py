from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.models import ListVersion


class FindingForm(forms.Form):
    kind = forms.ChoiceField(label=_("What do you put on record?"), widget=forms.RadioSelect)
    text = forms.CharField(
        label=_("What you checked, and what you found"),
        help_text=_("Officers and auditors can read it. It cannot be changed afterwards."),
        max_length=5000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 4}),
    )

    def __init__(self, data: Mapping[str, Any] | None, *, version: ListVersion | None) -> None:
        super().__init__(data, initial=None if version else {"kind": Finding.Kind.FINDING})
        choices = [(Finding.Kind.FINDING.value, gettext("A finding"))]
        if version:
            approval = gettext("My approval of version %(number)d") % {"number": version.number}
            choices.append((Finding.Kind.APPROVAL.value, approval))
        field = self.fields["kind"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def clean_text(self) -> str:
        text: str = self.cleaned_data["text"]
        if self.cleaned_data.get("kind") == Finding.Kind.FINDING and not text:
            raise forms.ValidationError(gettext("Say what you found."))
        return text
