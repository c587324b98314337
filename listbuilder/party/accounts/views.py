import secrets
from urllib.parse import urlsplit
from uuid import UUID

import pyotp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import back, next_path, posted
from listbuilder.core.mail.services import can_send_mail, server_status
from listbuilder.core.throttle.limits import with_retry_after
from listbuilder.party.accounts import forms, gate, second_factor, services
from listbuilder.party.accounts.models import SecondFactor
from listbuilder.party.members.access import administrator_required, signed_in
from listbuilder.party.members.models import User

# Keys in the session. With the seed, new recovery codes can be shown until they have been kept.
NEW_SECRET, SEED = "new_second_factor", "recovery_seed"


@never_cache
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not services.is_set_up_token(token):
        raise Http404
    if not services.first_administrator_link():
        return render(request, "party/accounts/set_up_used.html", status=410)
    form = forms.SetUpForm(posted(request))
    if form.is_valid():
        login(request, services.create_first_administrator(**form.cleaned_data))
        return redirect("home")
    return render(request, "party/accounts/set_up.html", {"form": form})


@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    form = forms.SignInForm(request, posted(request))
    if form.is_valid():
        login(request, form.get_user())
        return back(request)
    return with_retry_after(render(request, "party/accounts/sign_in.html", {"form": form}), form)


@never_cache
@login_required
def account(request: HttpRequest) -> HttpResponse:
    form = forms.ChangePasswordForm(signed_in(request), posted(request))
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed, and other devices are signed out."))
        return redirect("accounts:account")
    context = {"form": form, "can_send_mail": can_send_mail()}
    return with_retry_after(render(request, "party/accounts/account.html", context), form)


def forgotten_password(request: HttpRequest) -> HttpResponse:
    if not can_send_mail():
        return render(request, "party/accounts/forgotten_password.html")
    form = forms.ForgottenPasswordForm(posted(request))
    if form.is_valid():
        services.request_password_link(email=form.cleaned_data["email"])
        text = _(
            "If that address has an account, a link is on its way to it, unless one was sent in "
            "the last five minutes. Then use that one."
        )
        if server_status().problem:
            text = _(
                "The mail server is not taking mail just now. If that address has an account, "
                "it gets a link as soon as it does."
            )
        messages.success(request, text)
        return redirect("accounts:sign_in")
    return render(request, "party/accounts/forgotten_password.html", {"form": form})


@administrator_required
def administrators(request: HttpRequest) -> HttpResponse:
    form = forms.AdministratorForm(posted(request))
    if form.is_valid():
        try:
            link = services.appoint_administrator(**form.cleaned_data, by=signed_in(request))
        except Refusal as refusal:
            form.add_error("email", str(refusal))
        else:
            if link:
                context = {"link": link, "name": form.cleaned_data["name"]}
                return render(request, "party/accounts/pass_on_link.html", context)
            email = User.objects.normalize_email(form.cleaned_data["email"])
            if User.objects.get(email=email).is_administrator:
                messages.success(
                    request, _("%(email)s is now an administrator.") % {"email": email}
                )
            else:
                text = _("%(email)s becomes an administrator once the address is proved.")
                messages.warning(request, text % {"email": email})
            return redirect("accounts:administrators")
    people = services.administrators().select_related("unproved").order_by("name", "email")
    context = {"form": form, "people": people, "can_send_mail": can_send_mail()}
    return render(request, "party/accounts/administrators.html", context)


@administrator_required
@require_POST
def remove_administrator(request: HttpRequest, user_id: UUID) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    services.remove_administrator(user=user, by=signed_in(request))
    messages.success(request, _("%(name)s is no longer an administrator.") % {"name": user})
    return redirect("accounts:administrators")


@never_cache
def code(request: HttpRequest) -> HttpResponse:
    """The second step of signing in, and the check before the second factor is changed."""
    user = gate.first_step_user(request)
    if user is None:
        return redirect_to_login(next_path(request))
    factor = gate.factor_of(user)
    if factor is None:
        return back(request)
    form = forms.CodeForm(posted(request), factor=factor)
    if form.is_valid():
        gate.mark_passed(request, factor)
        if form.recovered:
            left = factor.recovery_codes.count()
            text = ngettext(
                "You have %(left)d recovery code left. If you have lost your app, set up another "
                "now, under “Your account”.",
                "You have %(left)d recovery codes left. If you have lost your app, set up another "
                "now, under “Your account”.",
                left,
            )
            messages.warning(request, text % {"left": left})
        return back(request)
    page = render(request, "party/accounts/code.html", {"form": form, "email": user.email})
    return with_retry_after(page, form)


@never_cache
def set_up_second_factor(request: HttpRequest) -> HttpResponse:
    user = gate.first_step_user(request)
    if user is None:
        return redirect_to_login(request.get_full_path())
    factor = gate.factor_of(user)
    if factor and not gate.passed_recently(request):
        return redirect(gate.second_step(user, then=request.get_full_path()))
    if factor and (page := _codes_to_keep(request, factor, then=next_path(request))):
        return page
    secret = request.session.setdefault(NEW_SECRET, pyotp.random_base32())
    form = forms.SecondFactorForm(posted(request), secret=secret)
    if form.is_valid():
        factor = second_factor.set_up(user=user, secret=secret, step=form.cleaned_data["code"])
        del request.session[NEW_SECRET]
        gate.mark_passed(request, factor)
        request.user = user
        request.session.pop(SEED, None)  # It may be that of the old factor's codes.
        return _new_codes(request, factor, then=next_path(request))
    host = str(urlsplit(settings.PUBLIC_URL).hostname).replace(":", "")
    context = {
        "form": form,
        "replacing": factor is not None,
        "key": second_factor.in_fours(secret, " "),
        "link": pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name=host),
    }
    return render(request, "party/accounts/set_up_second_factor.html", context)


@never_cache
@login_required
def change_second_factor(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    factor = gate.factor_of(user)
    if factor is None:
        return redirect(gate.second_step(user, then=reverse("accounts:account")))
    if not gate.passed_recently(request):
        return redirect(gate.second_step(user, then=request.path))
    if request.POST.get("act") == "off":
        second_factor.turn_off(user=user)
        gate.mark_passed(request, None)
        messages.success(request, _("Your second factor is off, and other devices are signed out."))
        return redirect("accounts:account")
    if page := _codes_to_keep(request, factor, then=request.path):
        return page
    newest = str(factor.recovery_codes.aggregate(pk=Max("pk"))["pk"])
    # A form that is sent again later must not replace the codes that it made.
    if request.POST.get("act") == "renew" and request.POST.get("newest", newest) == newest:
        return _new_codes(request, factor, then=request.path)
    request.session[SEED] = secrets.token_hex()  # So both halves of a double click make the same.
    context = {
        "left": factor.recovery_codes.count(),
        "newest": newest,
        "required": settings.REQUIRE_SECOND_FACTOR,
    }
    return render(request, "party/accounts/second_factor.html", context)


@never_cache
@require_safe
@login_required
def codes_kept(request: HttpRequest) -> HttpResponse:
    request.session.pop(SEED, None)
    return back(request)


def _new_codes(request: HttpRequest, factor: SecondFactor, *, then: str) -> HttpResponse:
    seed = request.session.setdefault(SEED, secrets.token_hex())
    return _codes_page(request, second_factor.renew_recovery_codes(factor=factor, seed=seed), then)


def _codes_to_keep(request: HttpRequest, factor: SecondFactor, *, then: str) -> HttpResponse | None:
    """The codes that this browser made, if it has not yet said that they are kept."""
    seed = request.session.get(SEED)
    codes = second_factor.recovery_codes_of(factor, seed) if seed else []
    return _codes_page(request, codes, then) if codes else None


def _codes_page(request: HttpRequest, codes: list[str], then: str) -> HttpResponse:
    return render(request, "party/accounts/recovery_codes.html", {"codes": codes, "next": then})
