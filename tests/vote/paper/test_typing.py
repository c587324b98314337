import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from counting import Ballots
from counting.files.writing import write_ballots
from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.vote.paper import services
from listbuilder.vote.paper.ballot_paper import BallotPaper
from listbuilder.vote.paper.models import Batch, Typing
from listbuilder.vote.paper.status import reconcile
from tests.fixtures.paper import type_batch, typed_twice
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import NAMES, change
from tests.fixtures.voting import form_of


def test_the_shorthand(election):
    ballot_paper = BallotPaper(election)
    for typed in ["c a d", "CAD", "c,a>d", "2 0 1 3 0", "5 - 1 9 -"]:
        assert ballot_paper.read(typed) == [[3], [1], [4]], typed
    assert ballot_paper.read("c d = a") == ballot_paper.read("2 0 1 2 0") == [[3], [1, 4]]
    assert ballot_paper.shorthand([[3], [1, 4]]) == "C A=D"
    assert (ballot_paper.read("0"), ballot_paper.read("0 0 0 0 0"), ballot_paper.read("?")) == (
        [],
        [],
        None,
    )
    faults = {"a f": "no line F", "a b a": "A twice", "3 1": "Typed: 2", "a 1": "either"}
    for typed, said in (faults | {"=a": "either", ",": "either"}).items():
        with pytest.raises(Refusal, match=said):
            ballot_paper.read(typed)


def test_past_z_a_line_has_two_letters_and_a_withdrawal_moves_none(election):
    for number in range(6, 29):
        election.candidates.create(number=number, name=f"Zed {number:02}")
    election.candidates.filter(number=1).update(withdrawn=True)
    assert BallotPaper(election).read("ab b a") == [[28], [2], [1]]


def test_two_people_type_and_the_second_is_blind(
    election, opened, officer, officer_client, colleague_client, url
):
    officer_client.post(url("new_batch"), {"size": 2})
    type_batch(election, officer, 1, ["E D B", "C"])
    assert officer_client.get(url("type", 1)).status_code == 409
    assert "E D B" not in colleague_client.get(url("batch", 1)).text
    assert "E D B" not in colleague_client.get(url("type", 1) + "?paper=1").text
    assert colleague_client.get(url("settle", 1, 1)).status_code == 404

    def send(paper, marks):
        return colleague_client.post(f"{url('type', 1)}?paper={paper}", {"marks": marks})

    assert "in the order" in send(2, "C").text
    assert 'value="e x"' in send(1, "e x").text
    for _click in range(2):
        send(1, "e d")
    assert colleague_client.post(url("finish", 1)).status_code == 409
    third = client_of(give_role("third", election, "officer"))
    assert third.get(url("type", 1)).status_code == 409
    send(2, "a")
    send(2, "c")
    page = colleague_client.post(url("finish", 1), follow=True)
    assert [paper.number for paper in page.context["disputed"]] == [1]
    assert send(1, "e d b").status_code == 409

    colleague_client.post(url("settle", 1, 1), {"marks": "e d b"})
    assert reconcile(election).rankings == [[[5], [4], [2]], [[3]]]
    assert Entry.objects.filter(event="difference_settled").count() == 1


def test_a_doubtful_paper_gets_a_ruling_with_a_reason(
    election, opened, officer, colleague, officer_client, url
):
    change(election, least_choices=2)
    typed_twice(election, [officer, colleague], ["?", "0", "A B=C", "A B C=D"])
    assert [paper.number for paper in reconcile(election).batches[0].unsettled] == [1, 2, 3]
    assert "give its reason" in officer_client.post(url("settle", 1, 1), {"marks": "b a"}).text
    assert "or reject it" in officer_client.post(url("settle", 1, 1), {"marks": "?"}).text
    answer = officer_client.post(url("settle", 1, 1), {"marks": "b a", "reason": "Clear enough"})
    assert answer.url == url("settle", 1, 2)
    for paper in (2, 3):
        officer_client.post(url("settle", 1, paper), {"reject": "", "reason": "Too few"})

    found = reconcile(election)
    assert (found.problems, found.rejected) == ([], 2)
    assert found.rankings == [[[2], [1]], [[1], [2], [3, 4]]]
    ruling = Entry.objects.get(event="paper_allowed")
    assert ruling.detail.values == {"batch": 1, "paper": 1, "reason": "Clear enough"}


def test_only_an_unfinished_typing_is_discarded_and_a_number_is_not_reused(
    election, opened, officer, colleague, officer_client, url
):
    assert "more papers than" in officer_client.post(url("new_batch"), {"size": 5}).text
    officer_client.post(url("new_batch"), {"size": 2})
    type_batch(election, officer, 1, "AB")
    services.type_paper(election=election, actor=colleague, number=1, paper=1, ranking=[[1]])
    for typing in Typing.objects.all():
        officer_client.post(url("discard", 1), {"typing": typing.pk})
    assert Typing.objects.get().typist == officer
    officer_client.post(url("delete", 1), {"reason": "Miscounted"})
    officer_client.post(url("new_batch"), {"size": 4})
    assert Batch.objects.get().number == 2


def upload(client, url, content):
    return client.post(url("upload"), {"file": SimpleUploadedFile("scans", content)}, follow=True)


@pytest.mark.parametrize("kind", ["blt", "csv", "abif", "preflib"])
def test_an_uploaded_batch_is_matched_by_name_and_checked_by_another(
    election, opened, officer_client, colleague_client, url, kind
):
    names = ["emile roux", NAMES[2], NAMES[0].upper()]
    ballots = Ballots.from_pairs([(3, names), (1, [names[1]])], names)
    page = upload(officer_client, url, write_ballots(ballots, kind)[0])
    assert "“emile roux” was taken for “Émile Roux”" in page.text
    assert officer_client.post(url("accept", 1)).status_code == 409
    assert reconcile(election).problems
    colleague_client.post(url("accept", 1))
    found = reconcile(election)
    assert (found.problems, sorted(found.rankings)) == ([], [[[3]], *[[[5], [3], [1]]] * 3])


def test_a_file_that_does_not_fit_makes_no_batch(election, opened, officer_client, url):
    files = {
        b"1: Ada>Bo\n": "who is not a candidate",
        b"99999999999: [Ada Okafor]\n": "so split it",
        b"5: [Ada Okafor]\n": "more papers than",
        b"{}" * 600_000: "larger than 1 MB",
        b'{"a": 1}': "holds no ballots",
    }
    for content, said in files.items():
        assert said in upload(officer_client, url, content).text
    assert not Batch.objects.exists()


def test_a_question_about_a_file_is_asked_without_sending_it_again(
    election, opened, officer_client, url
):
    page = upload(officer_client, url, b"3,Ada Okafor,Bo Lindqvist\n1,Bo Lindqvist,Ada Okafor\n")
    question = page.context["form"].question
    assert not Batch.objects.exists()
    officer_client.post(url("upload"), {**form_of(page), "answer": question.choices[0].key})
    assert Batch.objects.get().size == 4


def test_a_file_that_comes_twice_is_pointed_out(election, opened, officer_client, url):
    pages = [upload(officer_client, url, b"2: [Ada Okafor]\n").text for _time in range(2)]
    assert ["Batch 1 has the very same ballots" in page for page in pages] == [False, True]


def test_more_batches_take_no_more_queries(
    election, opened, officer, colleague, officer_client, url, django_assert_num_queries
):
    typed_twice(election, [officer, colleague], "A", "B")
    with CaptureQueriesContext(connection) as before:
        officer_client.get(url("overview"))
    queries = len(before)
    for _batch in range(3):
        typed_twice(election, [officer, colleague], "A", "B")
    with django_assert_num_queries(queries):
        officer_client.get(url("overview"))
