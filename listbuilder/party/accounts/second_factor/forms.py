from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.throttle.limits import Limit, attempt
from listbuilder.party.accounts.models import SecondFactor
from listbuilder.party.accounts.second_factor import services

WRONG_CODES = Limit("wrong second factors for one account", 10, timedelta(hours=1))

_CODE = {"autocomplete": "one-time-code", "spellcheck": "false", "autocapitalize": "characters"}


class SetUpForm(forms.Form):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=100,
        widget=forms.TextInput({**_CODE, "inputmode": "numeric"}),
        error_messages={"required": _("Enter the six digits that the app shows.")},
    )

    def __init__(self, data: Any, *, secret: str) -> None:
        super().__init__(data)
        self.secret = secret

    def clean_code(self) -> int:
        step = services.step_of(self.cleaned_data["code"], secret=self.secret)
        if step is None:
            raise forms.ValidationError(
                gettext("This code does not match. Check that your device shows the right time.")
            )
        return step


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        help_text=_("The six digits in your authenticator app, or one of your recovery codes."),
        max_length=100,
        widget=forms.TextInput(_CODE),
        error_messages={"required": _("Enter a code.")},
    )

    def __init__(self, data: Any, *, factor: SecondFactor) -> None:
        super().__init__(data)
        self.factor = factor
        self.recovered = False

    def clean_code(self) -> None:
        code = self.cleaned_data["code"]
        # Nobody can guess a recovery code, so a right one works even when the limit is used up.
        self.recovered = services.use_recovery_code(factor=self.factor, code=code)
        if not self.recovered:
            with attempt(WRONG_CODES.of(self.factor.pk)):
                if not services.use_app_code(factor=self.factor, code=code):
                    raise forms.ValidationError(
                        gettext("This code is wrong, or has been used. Try the next one.")
                    )
