"""Who holds which role in an election, and how they join: by a link, or through the provider."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, next_path, once, posted, refusal_shown_on
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.services import can_send_mail, server_status
from listbuilder.office.officers.forms import InvitationForm, NewAccountForm
from listbuilder.office.officers.services import remove_role, require_removable
from listbuilder.party.accounts.services import prove_address
from listbuilder.party.members.models import User
from listbuilder.setup.elections import access, services
from listbuilder.setup.elections.forms import ReasonForm
from listbuilder.setup.elections.models import DUTIES, Election, Invitation, Role

AFTER_PROVIDER = "after_provider"


@form_page
@access.election_view(access.OFFICER, access.AUDITOR)
@once
def people(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method == "POST":
        access.require_role(access.signed_in(request), election, access.OFFICER)
    form = InvitationForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            made = services.invite(
                election=election, officer=access.signed_in(request), **form.cleaned_data
            )
            messages.success(request, tell_of(made))
            return redirect("office:people", election.pk)
    roles = list(election.roles.select_related("user").order_by("pk"))
    # The link to a national role must not reach the deputy of this list.
    invitations = list(election.role_invitations.filter(national=False))
    context = people_context(form, election, roles, invitations)
    return render(request, "office/officers/people.html", context)


def people_context(
    form: InvitationForm, election: Election, roles: list[Role], invitations: list[Invitation]
) -> dict[str, object]:
    groups = []
    titles = [_("Officers"), _("Trustees"), _("Auditors"), _("Clerks")]
    titles += [_("Observers"), _("Help desk")]
    for kind, title in zip(Role.Kind, titles, strict=True):
        held = [role for role in roles if role.kind == kind]
        offered = [invitation for invitation in invitations if invitation.kind == kind]
        if held or offered or kind in services.roles_on_offer(election):
            groups.append((title, DUTIES[kind], held, offered))
    return {
        "form": form,
        "groups": groups,
        "server": server_status(),
        "can_send_mail": can_send_mail(),
    }


def tell_of(invitation: Invitation | None) -> str:
    if invitation is None:
        return _("You have taken the role.")
    if invitation.by_hand:
        text = _("No mail server is set up. Pass the link below on to %(email)s yourself.")
    else:
        text = _("An invitation is on its way to %(email)s.")
    return text % {"email": invitation.email}


@require_POST
@access.election_view(access.OFFICER)
def cancel_invitation(
    request: HttpRequest, election: Election, invitation_id: UUID
) -> HttpResponse:
    if invitation := election.role_invitations.filter(pk=invitation_id, national=False).first():
        services.cancel_invitation(invitation=invitation, officer=access.signed_in(request))
        messages.success(request, _("The invitation was cancelled. Its link no longer works."))
    return redirect("office:people", election.pk)


@form_page
@access.election_view(access.OFFICER)
@once
def remove(request: HttpRequest, election: Election, role_id: int) -> HttpResponse:
    role = get_object_or_404(election.roles, pk=role_id)
    if role.national and election.selection:
        access.require_national(access.signed_in(request), election.selection, access.OFFICER)
    require_removable(role)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            remove_role(role=role, officer=access.signed_in(request), **form.cleaned_data)
            messages.success(request, _("%(name)s no longer has this role.") % {"name": role.user})
            if access.OFFICER not in access.roles_of(request.user, election):
                return redirect("home")
            if role.national:
                return redirect("selections:people", election.selection_id)
            return redirect("office:people", election.pk)
    context = {"role": role, "form": form}
    return render(request, "office/officers/remove_role.html", context)


@form_page
@never_cache
@sensitive_post_parameters()
def join(request: HttpRequest, token: str) -> HttpResponse:
    """Where an invitation's link leads. Opening it uses nothing up, as mail scanners do that."""
    invitation = Invitation.find(token)
    if invitation is None:
        return render(request, "office/officers/invitation_gone.html", status=404)
    account = User.objects.filter(email=invitation.email).first()
    form = None if account else NewAccountForm(posted(request))
    if form is not None and form.is_valid():
        with refusal_shown_on(form):
            name, password = form.cleaned_data["name"], form.cleaned_data["password"]
            user = services.accept_with_new_account(
                invitation=invitation, name=name, password=password
            )
            login(request, user)
            return redirect(invitation.scope)
    if request.method == "POST" and account is not None and request.user == account:
        services.accept(invitation=invitation, user=account)
        return redirect(invitation.scope)
    context = {
        "invitation": invitation,
        "duty": DUTIES[Role.Kind(invitation.kind)],
        "account": account,
        "form": form,
    }
    return render(request, "office/officers/join.html", context)


@never_cache
@require_safe
def provider(request: HttpRequest) -> HttpResponse:
    """Reached by a link, as the content security policy lets no form lead to another site."""
    if not settings.OIDC_ISSUER:
        raise Http404
    from listbuilder.party.accounts.provider import send_to_provider

    try:
        response = send_to_provider(request, return_to=public_url("office:provider_return"))
    except Refusal as refusal:
        return _start_again(request, refusal, next_path(request))
    request.session[AFTER_PROVIDER] = next_path(request)
    return response


@never_cache
@require_safe
def provider_return(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    from listbuilder.party.accounts.provider import identify

    then = request.session.pop(AFTER_PROVIDER, "/")
    try:
        identity = identify(request)
        user, invitation = services.account_for_verified_address(
            email=identity.email, name=identity.name
        )
    except Refusal as refusal:
        return _start_again(request, refusal, then)
    if prove_address(user=user):
        text = _(
            "Your address is now proved. The account’s password, and any second factor, were "
            "removed, because somebody else may have chosen them."
        )
        messages.warning(request, text)
    login(request, user)
    return redirect(invitation.path if invitation and then == "/" else then)


def _start_again(request: HttpRequest, refusal: Refusal, then: str) -> HttpResponse:
    messages.error(request, str(refusal))
    return redirect_to_login(then)
