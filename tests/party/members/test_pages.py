import re
import uuid
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.party.members.models import Member, MemberImport
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll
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


def members(*fields):
    return sorted(Member.objects.current().values_list(*fields))


@pytest.fixture
def answer(administrator_client, confirm):
    def answer(url, choice, **more):
        names = re.findall(r'name="(doubt-\w+)"', administrator_client.get(url).text)
        return confirm(url, asked="True", **dict.fromkeys(names, choice), **more)

    return answer


def test_a_doubt_shows_both_and_must_be_answered(import_members, upload, confirm, answer):
    import_members("Number;Name;Email;Branch\n0003;Married;m3@example.org;Port\n")
    url = upload("Number;Name;Email\n3;Remarried;m3@example.org\n")

    page = confirm(url, asked="True", absent="keep")
    assertContains(page, "Say whether this is one person or two")
    assertContains(page, "Married (0003, m3@example.org) and Remarried (3, m3@example.org)")
    answer(url, "one", absent="keep")
    assert members("number", "name", "region") == [("3", "Remarried", "Port")]


FATHER_AND_SON = "Number,Name,Email\n1,Jo Orr,orr@example.org\n2,Jo Orr,orr@example.org\n"


def test_one_person_on_two_lines_is_imported_once(administrator_client, upload, answer):
    answer(url := upload(FATHER_AND_SON), "one")

    assert members("number") == [("1",)]
    assertContains(administrator_client.get(url), "<dt>Lines left out</dt><dd>1</dd>")


def test_two_people_are_asked_about_once(administrator_client, upload, answer):
    answer(upload(FATHER_AND_SON), "two")

    assert members("number") == [("1",), ("2",)]
    assertNotContains(administrator_client.get(upload(FATHER_AND_SON)), "one person")


def test_more_doubts_than_a_page_holds_share_an_answer(import_members, upload, answer):
    import_members("Number,Name\n" + "".join(f"00{n},Old {n}\n" for n in range(60)))

    url = upload("Number,Name\n" + "".join(f"{n},New {n}\n" for n in range(60)))
    answer(url, "one", absent="keep")

    assert members("name") == sorted((f"New {n}",) for n in range(60))


def test_the_chosen_columns_are_remembered(administrator_client, upload, confirm, run_jobs):
    text = "Number,Name,Region,Group,IBAN\n1,Ann,North,Port,DE1\n"
    url = upload(text)
    administrator_client.post(f"{url}columns/", {"number": 0, "name": 1, "region": 3, "kept": [2]})
    run_jobs()
    confirm(url)
    confirm(upload("Number,Name\n1,Ann Lee\n"))

    confirm(upload("iban,Group,Number,Region,Email\nDE1,Port,1,North,ann@example.org\n"))

    member = Member.objects.get()
    assert (member.region, member.other) == ("Port", {"Region": "North"})
    assert member.email == "ann@example.org"


def test_the_preview_says_what_changes_for_each_member_and_roll(
    administrator_client, setup_vote, officer, import_members, upload, confirm, run_jobs
):
    import_members()
    choose_roll(election=setup_vote, selection=Eligibility(regions=["North"]), officer=officer)
    run_jobs()
    url = upload("Number,Name,Region\n001,Änne Berg,South\n5,Eve,north\n6,Fay,NORTH\n")

    page = administrator_client.get(url)
    for text in ("Region: North → South", "2 now, 3 after", "1 fewer if", "Joining: Eve; Fay"):
        assertContains(page, text)
    assertContains(page, "Leaving:</span> Änne Berg")
    confirm(url, absent="lapse")
    assert [entry.name for entry in RollEntry.objects.of(setup_vote)] == ["Eve", "Fay"]


def test_the_preview_offers_other_encodings(administrator_client, upload, confirm, run_jobs):
    assertNotContains(administrator_client.get(upload(MEMBERS)), "Are the accents right?")
    url = upload("Number,Name,Joined\n1,Łukasz Żak,03/04/2020\n".encode("cp1250"))
    administrator_client.post(url, {"order": "day-first"})
    run_jobs()

    assertContains(administrator_client.get(url), "Łukasz, Żak – Central European (Windows-1250)")
    assertContains(administrator_client.post(url, {"encoding": "rot13"}), "Select a valid choice")
    confirm(url, encoding="cp1250")  # Either button shows the new reading first.
    assert not Member.objects.exists()
    assertContains(administrator_client.get(url), '<option value="cp1250" selected>')
    confirm(url, encoding="cp1250")

    member = Member.objects.get()
    assert (member.name, member.joined) == ("Łukasz Żak", date(2020, 4, 3))

    # The choice is remembered, also past a Unicode file, on which it is not forced.
    for name, encoding in ("Łucja Żak", "utf-8"), ("Michał Łoś", "cp1250"):
        confirm(upload(f"Number,Name\n1,{name}\n".encode(encoding)))
        assert Member.objects.current().get().name == name
