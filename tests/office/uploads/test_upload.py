import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from counting import Ballots
from listbuilder.office.uploads.models import BallotFile, PackedBallots, Piece, Upload
from listbuilder.office.uploads.samples import SAMPLES
from listbuilder.office.uploads.tasks import clear_abandoned_uploads
from listbuilder.setup.elections.models import Election
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.people import client_of, make_user

BLT = b'3 1\n-3\n4 1 2 0\n2 2 2 0\n1 3 0\n0\n"Ann"\n"<b>Bo</b>"\n"Cy"\n"Regional list"\n'
FORM = b"Email,Chair [Ann],Chair [Bo],Board [Cy],Board [Di]\nvoter@example.org,1,2,2,1\n"


@pytest.fixture
def send(administrator_client, run_jobs):
    def send(*contents, read=True):
        files = [SimpleUploadedFile(f"file{n}.txt", data) for n, data in enumerate(contents, 1)]
        url = administrator_client.post(reverse("uploads:upload"), {"ballot_files": files}).url
        if read:
            run_jobs()
        return url

    return send


def confirm(client, url, title="Our list"):
    sha256 = client.get(url).context["form"]["sha256"].value()
    return client.post(url, {"title": title, "sha256": sha256})


def test_the_preview_shows_candidates_ballots_and_tidying(send, administrator_client):
    page = administrator_client.get(send(BLT))

    assertContains(page, "<dt>Ballots</dt><dd>7</dd>")
    assertContains(page, "<dt>Valid ballots</dt><dd>6</dd>")
    assertContains(page, "2 ballots name somebody twice")
    assertContains(page, "removed from 1 ballot.")
    assertContains(page, 'value="Regional list"')
    assertContains(page, "&lt;b&gt;Bo")
    assertNotContains(page, "<b>Bo")
    assert not Election.objects.exists()


def test_confirming_freezes_the_ballots_once_and_deletes_the_file(send, administrator_client):
    url = send(BLT)
    fields = {"title": "Our list", "sha256": Upload.objects.get().findings["sha256"]}

    responses = [administrator_client.post(url, fields) for _ in range(2)]

    election = Election.objects.get(title="Our list", state=Election.State.FROZEN)
    for response in responses:
        assertRedirects(response, reverse("results:rules", args=[election.pk]))
    pairs = [(4, ["Ann", "<b>Bo</b>"]), (2, ["<b>Bo</b>"]), (1, ["Cy"])]
    right = Ballots.from_pairs(pairs, ["Ann", "<b>Bo</b>", "Cy"]).withdraw(["Cy"])
    assert election.ballot_set.load() == right
    assert [c.name for c in election.candidates.filter(withdrawn=True)] == ["Cy"]
    assert not any(model.objects.exists() for model in (BallotFile, Piece, PackedBallots))


def test_a_question_is_answered_and_the_answer_changed(send, administrator_client, run_jobs):
    client, url = administrator_client, send(FORM)
    assertContains(client.get(url), "<td>Chair [Ann]</td>")
    assertContains(client.post(url, {}), "Choose an answer.")

    client.post(url, {"choice": "candidates:Chair"})
    run_jobs()
    stale = client.get(url).context["form"]["sha256"].value()
    client.post(url + "again/")
    run_jobs()
    client.post(url, {"choice": "candidates:Board"})
    run_jobs()

    assert client.post(url, {"title": "Chair", "sha256": stale}).status_code == 409
    confirm(client, url)
    assert Election.objects.get().ballot_set.load() == Ballots.from_pairs([(1, ["Di", "Cy"])])


def test_several_files_count_as_one(send, administrator_client, monkeypatch):
    monkeypatch.setattr(Piece, "SIZE", 7)
    url = send(b"Rank 1,Rank 2\nAnn Lee,Bo Hart\n", b"BO HART,Anne Lee\n1,2\n1,\n")

    assertContains(administrator_client.get(url), "nearly match")
    confirm(administrator_client, url)

    pairs = [(1, ["Ann Lee", "Bo Hart"]), (1, ["Bo Hart", "Anne Lee"]), (1, ["Bo Hart"])]
    right = Ballots.from_pairs(pairs, ["Ann Lee", "Bo Hart", "Anne Lee"])
    assert Election.objects.get().ballot_set.load() == right


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "The file is empty."),
        (b"%PDF-1.7", "a PDF document"),
        (BLT.replace(b"2 2 2", b"0.5 2"), "file2.txt, line 4"),
        (b'2 1\n1 1 0\n0\n"A"\n"B"\n""\n# EXACT NAME 1: "A\\u0000"\n', "cannot be shown"),
    ],
)
def test_one_bad_file_refuses_them_all(send, administrator_client, content, message):
    url = send(BLT, content)

    assertContains(administrator_client.get(url), message)
    administrator_client.post(url, {"title": "Anyway", "sha256": "0"})
    assert not Election.objects.exists()


def test_forms_say_what_is_missing(send, administrator_client):
    page = administrator_client.post(reverse("uploads:upload"))
    assertContains(page, "Choose at least one file.")
    assertContains(confirm(administrator_client, send(BLT), ""), "Give the election a title.")


def test_only_its_owner_sees_an_upload(send, client, officer_client):
    url = send(BLT)
    other = client_of(make_user("second", is_administrator=True))

    assert other.get(url).status_code == other.post(url + "again/").status_code == 404
    other.post(url + "discard/")
    assert officer_client.get(url).status_code == 403
    assert officer_client.get(reverse("uploads:upload")).status_code == 403
    assert "sign-in" in client.get(url).url
    assert Upload.objects.get().state == Upload.State.READY


def test_discarding_stops_the_reading(send, administrator_client, run_jobs):
    url = send(BLT, read=False)
    assertContains(administrator_client.get(url), "Waiting to start")

    administrator_client.post(url + "discard/")

    assert not run_jobs()
    assert not Piece.objects.exists()


def test_abandoned_uploads_are_deleted_after_a_day(send):
    send(BLT)
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    fresh = send(FORM)

    clear_abandoned_uploads()

    assert Upload.objects.get().get_absolute_url() == fresh
    assert Piece.objects.get().file.content() == FORM


def test_every_sample_can_be_downloaded_and_uploaded(send, administrator_client):
    page = administrator_client.get(reverse("uploads:upload"))
    links = re.findall(r'href="(/samples/[^"]+)"', page.text)

    assert len(links) == len(SAMPLES)
    for link in links:
        url = send(administrator_client.get(link).content)
        assertContains(administrator_client.get(url), "Check the ballots")


def test_from_file_to_rules_in_a_browser(page, administrator, run_jobs):
    def upload(content):
        file = {"name": "votes.csv", "mimeType": "text/csv", "buffer": content}
        page.get_by_label("Ballot files").set_input_files(file)
        page.get_by_role("button", name="Upload and preview").click()
        page.get_by_role("heading", name="Reading the ballots").wait_for()
        run_jobs()

    sign_in(page, administrator)
    page.goto(reverse("uploads:upload"))
    assert_accessible(page)
    upload(b"3 1\n1 2")
    page.get_by_text("votes.csv, line 2").wait_for()
    upload(FORM)
    page.get_by_label("Board [Cy]").check()
    assert_accessible(page)
    page.get_by_role("button", name="Read it this way").click()
    page.get_by_role("heading", name="Reading the ballots").wait_for()
    run_jobs()
    page.get_by_role("heading", name="Check the ballots").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="Continue to the rules").click()
    page.wait_for_url("**" + reverse("results:rules", args=[Election.objects.get().pk]))


@pytest.mark.parametrize(("pairs", "in_view"), [(2, 2), (3, 0)])
def test_many_notes_on_similar_names_are_folded_away(send, administrator_client, pairs, in_view):
    names = ["Ann Berg", "Anne Berg", "Cyril Dunn", "Cyrill Dunn", "Eva Fox", "Eva M. Fox"]
    content = "\n".join(["Rank 1,Rank 2", *(f"{name},Zed" for name in names[: 2 * pairs])])
    page = administrator_client.get(send(content.encode())).text
    assert page.count("count as two candidates") == pairs
    assert re.sub("(?s)<details.*?</details>", "", page).count("as two candidates") == in_view
