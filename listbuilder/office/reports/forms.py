from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.outcome.audit.models import Finding


class RemarksForm(forms.Form):
    text = PlainTextField(
        label=_("Remarks"),
        help_text=_(
            "The public reads them with the list, so name no voter. Every wording stays in the log."
        ),
        required=False,
        max_length=20_000,
        widget=forms.Textarea(attrs={"rows": 10}),
    )
    quoted = forms.TypedMultipleChoiceField(
        label=_("Findings and approvals to quote"),
        help_text=_(
            "The report lists them all, but gives the words only of those that you tick. "
            "Tick each one that points to no voter."
        ),
        required=False,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, findings: list[Finding], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        words = [(each.pk, " — ".join(filter(None, [each.text, each.answer]))) for each in findings]
        set_choices(self, "quoted", words)
        if not findings:
            del self.fields["quoted"]
