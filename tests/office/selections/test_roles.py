"""National roles and regional deputies. tests/access visits every route as each of them."""

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.errors import Refusal
from listbuilder.office.disputes.services import set_up_rerun
from listbuilder.office.officers.forms import NewAccountForm
from listbuilder.office.officers.services import remove_role
from listbuilder.setup.elections.models import Invitation, Role
from listbuilder.setup.elections.services import accept, cancel_invitation, invite
from tests.fixtures.people import PASSWORD, client_of, give_role
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import change
from tests.office.selections.helpers import list_called, saved, send, url


def held(email):
    roles = Role.objects.filter(user__email=email).order_by("election__position")
    return list(roles.values_list("election__list_name", "national"))


EVERYWHERE = [("National", True), ("North", True), ("South", True)]


@pytest.mark.parametrize("kind", ["officer", "auditor", "observer"])
def test_one_invitation_gives_the_role_in_every_list(new_selection, national, kind):
    saved(send(national, url("people", new_selection), email="new@example.org", kind=kind))
    passwords = dict.fromkeys(NewAccountForm.base_fields, PASSWORD)
    joined = send(Client(), Invitation.objects.get().path, **passwords | {"name": "New"})
    assert joined.redirect_chain[-1][0] == new_selection.get_absolute_url()
    assert held("new@example.org") == EVERYWHERE

    role = Role.objects.filter(user__email="new@example.org").last()
    address = reverse("office:remove_role", args=[role.election_id, role.pk])
    saved(send(national, address, reason="Left."))
    assert held("new@example.org") == []


def test_a_deputy_has_no_say_in_what_is_national(new_selection):
    first, officer = new_selection.all_lists()[0], national_officer(new_selection)
    deputy = give_role("deputy", first, "officer")
    offer = {"election": first, "email": "new@example.org", "kind": Role.Kind.OFFICER}
    invitation = invite(officer=officer, national=True, **offer)
    Invitation.objects.update(by_hand=True)
    browser = client_of(deputy)

    assertNotContains(browser.get(reverse("office:people", args=[first.pk])), invitation.path)
    assert browser.post(reverse("office:delete", args=[first.pk])).status_code == 403
    for page in reverse("home"), first.get_absolute_url():
        for secret in "North", "South", new_selection.get_absolute_url(), "Delete this":
            assertNotContains(browser.get(page), secret)
    with pytest.raises(Refusal, match="invited for all lists"):
        invite(officer=deputy, **offer)
    with pytest.raises(PermissionDenied):
        invite(officer=deputy, **offer | {"kind": Role.Kind.TRUSTEE})
    with pytest.raises(PermissionDenied):
        cancel_invitation(invitation=invitation, officer=deputy)
    with pytest.raises(PermissionDenied):
        remove_role(role=first.roles.get(user=officer), officer=deputy, reason="A coup.")
    for election in new_selection.all_lists()[1:]:
        Role.objects.create(election=election, user=deputy, kind="officer")
    with pytest.raises(Refusal, match="needs a national officer"):
        remove_role(role=first.roles.get(user=officer), officer=officer, reason="Tired.")


def test_a_deputy_can_be_promoted_but_audits_no_list(new_selection):
    first, officer = new_selection.all_lists()[0], national_officer(new_selection)
    deputy = give_role("deputy", list_called(new_selection, "South"), "officer")
    offer = {"election": first, "officer": officer, "email": deputy.email, "national": True}
    with pytest.raises(Refusal, match="cannot be both"):
        invite(kind=Role.Kind.AUDITOR, **offer)
    accept(invitation=invite(kind=Role.Kind.OFFICER, **offer), user=deputy)
    assert held(deputy.email) == EVERYWHERE


def test_a_rerun_joins_with_the_national_roles_and_its_own_deputy(selection, national):
    north = list_called(selection, "North")
    observer, deputy = (
        give_national_role("watcher", selection, "observer"),
        give_role("deputy", north, "officer"),
    )
    change(north, state="frozen", standing="annulled")
    with pytest.raises(Refusal, match="only an administrator"):
        set_up_rerun(election=north, officer=deputy)
    second = give_national_role("second", selection, "officer")
    disputes = client_of(second).get(reverse("disputes:home", args=[north.pk]))
    assertContains(disputes, "Set up the re-run")
    rerun = set_up_rerun(election=north, officer=second)

    assert rerun in selection.all_lists()
    assert rerun not in selection.joint_lists()
    assert held(observer.email) == [*EVERYWHERE, ("North (re-run)", True)]
    assert held(deputy.email) == [("North", False), ("North (re-run)", False)]
    assertContains(national.get(url("overview", selection)), "North (re-run)")
