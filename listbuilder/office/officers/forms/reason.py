from django import forms
from django.utils.translation import gettext_lazy as _

from listbuilder.setup.elections.fields import TextBlockField


def reason_field() -> TextBlockField:
    return TextBlockField(
        label=_("Reason"),
        help_text=_("It goes into the log, which officers and auditors read."),
        max_length=500,
        rows=3,
        error_messages={"required": _("Give a reason.")},
    )


class ReasonForm(forms.Form):
    reason = reason_field()
