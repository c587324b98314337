from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from listbuilder.core.throttle.limits import attempt
from listbuilder.party.accounts.guessing import PER_VISITOR, password_limits

PASSWORD_HINT = _("At least 10 characters. A few unrelated words make a good password.")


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
    party_name = forms.CharField(
        label=_("Name of the party"),
        max_length=120,
        help_text=_("It heads every page and every mail."),
        error_messages={"required": _("Enter the name of the party.")},
    )
    name = forms.CharField(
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
    name = forms.CharField(
        label=_("Name"), max_length=200, error_messages={"required": _("Enter their name.")}
    )
    email = email_field("off")
