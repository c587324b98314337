from django.urls import reverse

from listbuilder.party.members.models import User
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.members import MEMBERS
from tests.fixtures.votes import open_now


def test_from_a_file_to_a_corrected_address(page, setup_vote, smtp, run_jobs):
    def press(name, role="button"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()

    sign_in(page, User.objects.get())
    page.goto(reverse("members:upload"))
    file = {"name": "members.csv", "mimeType": "text/csv", "buffer": MEMBERS.encode()}
    page.get_by_label("File of members").set_input_files(file)
    press("Read the file")
    run_jobs()
    page.get_by_role("heading", name="Check the import").wait_for()  # It reloads by itself.
    assert_accessible(page)
    press("Import the members")
    run_jobs()

    page.goto(reverse("rolls:choose", args=[setup_vote.pk]))
    page.get_by_label("South (1)").check()
    press("Draw up the roll")
    run_jobs()
    smtp.refusals["cy@example.org"] = "550 No such user"
    open_now(setup_vote)
    run_jobs()

    page.goto(reverse("rolls:mail", args=[setup_vote.pk]))
    assert_accessible(page)
    press("=Cy Marsh", "link")
    press("Correct the address", "link")
    page.get_by_label("New e-mail address").fill("marsh@example.org")
    page.get_by_label("Reason").fill("Told us by phone")
    press("Correct the address")
    run_jobs()

    assert smtp.recipients == ["marsh@example.org"]
