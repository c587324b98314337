"""The samples are made up, in the shape of each provider's lists."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.core.errors import Refusal
from listbuilder.setup.rolls.bounce_files import read_bounces
from listbuilder.setup.rolls.services.changes import correct_address
from listbuilder.setup.rolls.services.mailing import failed_invitations
from tests.fixtures.people import client_of
from tests.fixtures.votes import first_officer

LISTS = {
    "ses": "A@x.org,BOUNCE\nb@x.org, COMPLAINT\n",
    "ses cli": '{"SuppressedDestinationSummaries": [\n{"EmailAddress": "a@x.org", "Reason": '
    '"BOUNCE"},\n{"EmailAddress": "b@x.org", "Reason": "COMPLAINT"}]}',
    "ses lines": '{"emailAddress": "a@x.org"}\n{"emailAddress": "b@x.org", "reason": "COMPLAINT"}',
    "ses messages": "messageid,fromaddress,destination,last_delivery_event\n"
    "1,us@x.org,a@x.org,PERMANENT_BOUNCE\n2,us@x.org,b@x.org,DELIVERY\n",
    "mailgun": 'address,code,error,created_at\na@x.org,550,"Ask b@x.org","Mon, 06 May 2024"\n',
    "sendgrid": "status,reason,email,created\n5.1.1,550 unknown,a@x.org,1715019118\n",
    "postmark": "Type,From,Email,Description\nHardBounce,us@x.org,a@x.org,Unknown\n"
    "AutoResponder,us@x.org,b@x.org,Away\n",
    "postmark suppressions": "EmailAddress,SuppressionReason,Origin\na@x.org,HardBounce,Recipient\n"
    "b@x.org,SpamComplaint,Recipient\n",
    "brevo": "st_text;ts;sub;frm;email\nSent;1;Vote;us@x.org;a@x.org\n"
    "Hard bounce;2;Vote;us@x.org;a@x.org\nDelivered;2;Vote;us@x.org;b@x.org\n",
    "plain": "\ufeffAnn Lee <A@x.org>\r\n\r\na@x.org\r\n",
}


@pytest.mark.parametrize("name", LISTS)
def test_only_the_address_that_bounced_is_read(name):
    assert list(read_bounces(LISTS[name].encode()).reasons) == ["a@x.org"]


@pytest.mark.parametrize("data", [b"", b"Name\nAnn\n", b'{"email": "a@x', b"\x89PNG\0\0"])
def test_another_file_is_refused(data):
    with pytest.raises(Refusal):
        read_bounces(data)


def test_a_quoted_link_or_code_is_not_kept():
    row = b"email,reason\na@x.org,Spam: https://x.org/v/SECRET/ 1234-ABCD-1234-ABCD-1234\n"
    assert read_bounces(row).reasons == {"a@x.org": "Spam: … …"}


def test_importing_marks_the_roll_until_the_address_is_corrected(election, entries, codes):
    officer = first_officer(election)
    for _time in range(2):
        file = SimpleUploadedFile("list.txt", b"voter1@example.org\nstranger@example.org\n")
        page = client_of(officer).post(
            reverse("rolls:bounces", args=[election.pk]), {"file": file}, follow=True
        )
    assertContains(page, "on the roll: 1. Addresses that are not on this roll: 1.")
    assertContains(page, "Voter 1")
    assert (election.bounces.count(), failed_invitations(election)) == (1, 1)
    correct_address(entry=entries[0], email="new@example.org", reason="Moved", officer=officer)
    assert failed_invitations(election) == 0
