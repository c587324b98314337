from urllib.parse import urlsplit

import pyotp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache

from listbuilder.core.form_pages import posted
from listbuilder.core.redirects import back, next_path
from listbuilder.core.throttle.limits import with_retry_after
from listbuilder.party.accounts import gate
from listbuilder.party.accounts.models import SecondFactor
from listbuilder.party.accounts.second_factor import forms, services
from listbuilder.party.members.access import signed_in

NEW_SECRET = "new_second_factor"


@never_cache
def code(request: HttpRequest) -> HttpResponse:
    """The second step of signing in, and the check before the second factor is changed."""
    user = gate.claimant(request)
    if user is None:
        return redirect_to_login(next_path(request))
    factor = gate.factor_of(user)
    if factor is None:
        return back(request)
    form = forms.CodeForm(posted(request), factor=factor)
    if form.is_valid():
        gate.let_pass(request, factor)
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
def set_up(request: HttpRequest) -> HttpResponse:
    user = gate.claimant(request)
    if user is None:
        return redirect_to_login(request.get_full_path())
    replacing = gate.factor_of(user) is not None
    if replacing and not gate.passed_recently(request):
        return redirect(gate.second_step(user, then=request.get_full_path()))
    secret = request.session.setdefault(NEW_SECRET, pyotp.random_base32())
    form = forms.SetUpForm(posted(request), secret=secret)
    if form.is_valid():
        factor = services.set_up(user=user, secret=secret, step=form.cleaned_data["code"])
        del request.session[NEW_SECRET]
        gate.let_pass(request, factor)
        request.user = user
        return _new_recovery_codes(request, factor, then=next_path(request))
    host = str(urlsplit(settings.PUBLIC_URL).hostname).replace(":", "")
    context = {
        "form": form,
        "replacing": replacing,
        "key": services.in_fours(secret, " "),
        "link": pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name=host),
    }
    return render(request, "party/accounts/set_up_second_factor.html", context)


@never_cache
@login_required
def manage(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    factor = gate.factor_of(user)
    if factor is None:
        return redirect(gate.second_step(user, then=reverse("accounts:account")))
    if not gate.passed_recently(request):
        return redirect(gate.second_step(user, then=request.path))
    if request.POST.get("act") == "renew":
        return _new_recovery_codes(request, factor, then=request.path)
    if request.POST.get("act") == "off":
        services.turn_off(user=user)
        gate.let_pass(request, None)
        messages.success(request, _("Your second factor is off, and other devices are signed out."))
        return redirect("accounts:account")
    context = {"left": factor.recovery_codes.count(), "required": settings.REQUIRE_SECOND_FACTOR}
    return render(request, "party/accounts/second_factor.html", context)


def _new_recovery_codes(request: HttpRequest, factor: SecondFactor, *, then: str) -> HttpResponse:
    context = {"codes": services.renew_recovery_codes(factor=factor), "next": then}
    return render(request, "party/accounts/recovery_codes.html", context)
