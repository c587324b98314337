import uuid
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.party.members.models import Member, MemberImport
from tests.fixtures.members import MEMBERS


@pytest.fixture
def upload(administrator_client, run_jobs):
    """Uploads a file, and gives the address of its page."""

    def upload(text):
        file = SimpleUploadedFile("members.csv", text if isinstance(text, bytes) else text.encode())
        response = administrator_client.post(reverse("members:upload"), {"file": file})
        run_jobs()
        return response.url

    return upload


@pytest.fixture
def confirm(administrator_client, run_jobs):
    def confirm(url, **answers):
        seen = administrator_client.get(url).context["form"]["seen"].value()
        response = administrator_client.post(url, {"seen": seen, **answers})
        run_jobs()
        return response

    return confirm


def test_nothing_changes_before_the_preview_is_confirmed(administrator_client, upload, confirm):
    url = upload(MEMBERS)

    preview = administrator_client.get(url)
    assertContains(preview, "The file holds 4 members")
    assertContains(preview, "These members share berg@example.org")
    assert not Member.objects.exists()
    confirm(url)
    assertContains(administrator_client.post(url, {"seen": "again"}), "The members are imported")
    assert Member.objects.count() == 4


def test_lapsing_is_asked_about(import_members, upload, confirm):
    import_members()
    url = upload("Number,Name\n001,Änne Berg\n")

    assertContains(confirm(url), "Say what should happen")
    confirm(url, absent="lapse")
    assert Member.objects.current().filter(lapsed=True).count() == 3


def test_columns_and_dates_are_asked_about(administrator_client, upload, confirm, run_jobs):
    url = upload("Key,Who,When,IBAN,Paid\n1,Ann,03/04/2020,DE1,yes\n")
    columns = administrator_client.get(url).url

    assertContains(administrator_client.post(columns, {"name": 1}), "Choose the column of member")
    administrator_client.post(columns, {"number": 0, "name": 1, "joined": 2, "kept": [4]})
    run_jobs()
    assertContains(administrator_client.get(url), "Day or month first?")
    administrator_client.post(url, {"order": "day-first"})
    run_jobs()
    confirm(url)

    member = Member.objects.get()
    assert (member.name, member.joined, member.other) == ("Ann", date(2020, 4, 3), {"Paid": "yes"})


def test_a_preview_that_has_changed_since_is_not_imported(upload, confirm):
    assert confirm(upload(MEMBERS), seen=uuid.uuid4()).status_code == 409
    assert not Member.objects.exists()


def test_an_unreadable_file_is_explained_and_can_be_discarded(administrator_client, upload):
    url = upload('Number,Name\n1,Ann\n2,"Bo\n3,Cy\n')

    assertContains(administrator_client.get(url), "Line 3: A quotation mark")
    administrator_client.post(f"{url}discard/")
    assert not MemberImport.objects.exists()


def test_search_forgives_capitals_and_accents(administrator_client, import_members):
    import_members()

    response = administrator_client.get(reverse("members:list"), {"q": "BERG anne\0"})

    assertContains(response, "Änne Berg")
    assertNotContains(response, "Bo Berg")


def test_members_come_in_pages(administrator_client, import_members, django_assert_max_num_queries):
    import_members("Number,Name\n" + "".join(f"{n},Member {n:03}\n" for n in range(120)))

    with django_assert_max_num_queries(12):
        response = administrator_client.get(reverse("members:list"), {"page": 3})

    assert [member.number for member in response.context["page"]] == list(map(str, range(100, 120)))


def test_only_administrators_come_in(
    client, upload, officer_client, trustee_client, auditor_client
):
    url = upload(MEMBERS)

    for path in ["/members/", "/members/import/", url, f"{url}columns/", f"{url}discard/"]:
        assert client.post(path).url.startswith(reverse("accounts:sign_in"))
        for other in (officer_client, trustee_client, auditor_client):
            assert (other.get(path).status_code, other.post(path).status_code) == (403, 403)
