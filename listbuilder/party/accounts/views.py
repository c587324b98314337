from uuid import UUID

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import posted
from listbuilder.core.mail.selectors import can_send_mail
from listbuilder.core.redirects import back
from listbuilder.core.throttle.limits import with_retry_after
from listbuilder.party.accounts import forms, services
from listbuilder.party.members.access import administrator_required, signed_in
from listbuilder.party.members.models import User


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
    return with_retry_after(render(request, "party/accounts/account.html", {"form": form}), form)


def forgotten_password(request: HttpRequest) -> HttpResponse:
    if not can_send_mail():
        return render(request, "party/accounts/forgotten_password.html")
    form = forms.ForgottenPasswordForm(posted(request))
    if form.is_valid():
        services.request_password_link(email=form.cleaned_data["email"])
        messages.success(request, _("If that address has an account, a link is on its way to it."))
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
            messages.success(request, _("%(email)s is now an administrator.") % form.cleaned_data)
            return redirect("accounts:administrators")
    people = User.objects.filter(is_administrator=True).order_by("name", "email")
    context = {"form": form, "people": people, "can_send_mail": can_send_mail()}
    return render(request, "party/accounts/administrators.html", context)


@administrator_required
@require_POST
def remove_administrator(request: HttpRequest, user_id: UUID) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    services.remove_administrator(user=user, by=signed_in(request))
    messages.success(request, _("%(name)s is no longer an administrator.") % {"name": user})
    return redirect("accounts:administrators")
