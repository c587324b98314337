from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.throttle.limits import Limit, attempt
from listbuilder.party.accounts import second_factor, services
from listbuilder.party.accounts.gate import PER_VISITOR, password_limits
from listbuilder.party.accounts.models import SecondFactor

PASSWORD_HINT = _("At least 10 characters. A few unrelated words make a good password.")

WRONG_CODES = Limit("wrong second factors for one account", 10, timedelta(hours=1))

_CODE = {"autocomplete": "one-time-code", "spellcheck": "false", "autocapitalize": "characters"}


def email_field(autocomplete: str = "email") -> forms.EmailField:
    return forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": autocomplete}),
        error_messages={"required": _("Enter an e-mail address.")},
    )


class FirstPasswordForm(forms.Form):
    """The password of a new account, typed twice. Only `password` is in the cleaned data."""

    password = forms.CharField(
        label=_("Choose a password"),
        strip=False,
        help_text=PASSWORD_HINT,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        error_messages={"required": _("Choose a password.")},
    )
    password_again = forms.CharField(
        label=_("The password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean(self) -> None:
        again = self.cleaned_data.pop("password_again", None)
        if again and again != self.cleaned_data.get("password", again):
            self.add_error("password_again", _("The two passwords differ."))


class SetUpForm(FirstPasswordForm):
    party_name = PlainTextField(
        label=_("Name of the party"),
        max_length=120,
        help_text=_("It heads every page and every mail."),
        error_messages={"required": _("Enter the name of the party.")},
    )
    name = PlainTextField(
        label=_("Your name"),
        max_length=200,
        widget=forms.TextInput({"autocomplete": "name"}),
        error_messages={"required": _("Enter your name.")},
    )
    email = email_field("username")

    field_order = ["party_name", "name", "email"]


class SignInForm(auth.AuthenticationForm):
    username = email_field("username")
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": _("The e-mail address or the password is wrong."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password"].error_messages["required"] = _("Enter your password.")

    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data
        with attempt(*password_limits(self.request, self.cleaned_data["username"])):
            return super().clean()


class ChoosePasswordForm(auth.SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_HINT
        self.fields["new_password2"].help_text = ""
        self.fields["new_password2"].label = _("New password again")

    def save(self, commit: bool = True) -> Any:
        password, by_link = self.cleaned_data["new_password1"], "old_password" not in self.fields
        services.set_password(user=self.user, password=password, by_link=by_link)
        return self.user


class ChangePasswordForm(ChoosePasswordForm, auth.PasswordChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["old_password"].widget.attrs["autofocus"]  # Its page has more above it.

    def clean_old_password(self) -> str:
        with attempt(PER_VISITOR.of(self.user.email, "signed in")):
            return super().clean_old_password()


class ForgottenPasswordForm(forms.Form):
    email = email_field()


class AdministratorForm(forms.Form):
    name = PlainTextField(
        label=_("Name"), max_length=200, error_messages={"required": _("Enter their name.")}
    )
    email = email_field("off")


class SecondFactorForm(forms.Form):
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
        step = second_factor.step_of(self.cleaned_data["code"], secret=self.secret)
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
        self.recovered = second_factor.use_recovery_code(factor=self.factor, code=code)
        if not self.recovered:
            with attempt(WRONG_CODES.of(self.factor.pk)):
                if not second_factor.use_app_code(factor=self.factor, code=code):
                    raise forms.ValidationError(
                        gettext("This code is wrong, or has been used. Try the next one.")
                    )
