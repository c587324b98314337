import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting import Ballots
from counting.files.layouts.layout import from_toml
from counting.files.reading import read_data
from listbuilder.core.activity.models import Entry
from listbuilder.office.uploads.models import Upload
from listbuilder.setup.elections.models import Election
from tests.counting.files.helpers import xlsx
from tests.fixtures.browser import assert_accessible, sign_in

SURVEY = b"""Made-up vote
Email,Paid,Q1_1,Q1_2,Q1_3
a@example.org,yes,1,2,No opinion
b@example.org,no,2,1,3
c@example.org,yes,3,1,2
d@example.org,yes,1,3,2
"""
RIGHT = Ballots.from_pairs([(1, ["Ann", "Bo"]), (1, ["Bo", "Cy", "Ann"])])


@pytest.fixture
def officer(administrator_client, run_jobs):
    class Officer:
        def upload(self, content):
            file = SimpleUploadedFile("votes.csv", content)
            self.url = administrator_client.post(
                reverse("uploads:upload"), {"ballot_files": file}
            ).url
            return self.look()

        def look(self):
            run_jobs()
            return administrator_client.get(self.url)

        def layout(self, **changes):
            form = administrator_client.get(self.url + "layout/1/").context["form"]
            shown = {field.name: field.value() for field in form if field.value()}
            return self.post("layout/1/", **shown | changes)

        def post(self, path, **fields):
            seen = {"seen": Upload.objects.get().job_id}
            return administrator_client.post(self.url + path, seen | fields)

    return Officer()


def test_a_stated_layout_is_previewed_counted_and_logged(officer):
    assertContains(officer.upload(SURVEY), "Say what the table is")
    names = {"name_3": "Ann", "name_4": "Bo", "name_5": "Cy"}
    officer.layout(role_2="condition", values_2=["no"], leave_out="6", **names)

    page = officer.look()
    for text in "Candidate: Ann", "Left out if “no”", "3 rows were left out", "d@example.org":
        assertContains(page, text)
    officer.post("", title="List", sha256=page.context["found"]["sha256"])

    assert Election.objects.get().ballot_set.load() == RIGHT
    logged = Entry.objects.get(event="ballot_layout_used").detail.values["layout"]
    assert read_data(SURVEY, layouts=from_toml(logged)) == RIGHT
    assert "example.org" not in logged


@pytest.mark.parametrize(
    "content",
    [
        b'id,Ranking\n1,"1: Ann\n2: Bo"\n2,1: Bo\nTotal,2\n',
        b"contest,ballot,rank,choice\nList,1,1,Ann\nList,1,2,Bo\nList,2,1,Bo\n",
        b"1st,2nd,Valid\nAnn|Bo,Cy,yes\nAnn,Bo,no\nBo,-99,yes\n",
    ],
)
def test_the_form_as_shown_changes_nothing(officer, content):
    before = officer.upload(content).context["found"]
    assert officer.layout().status_code == 302
    after = officer.look().context["found"]
    for key in "total", "candidates", "commonest", "tidied":
        assert after[key] == before[key]


def test_a_wrong_or_stale_form_changes_nothing(officer):
    officer.upload(SURVEY)
    assertContains(officer.layout(role_2="rank", rank_2=1), "in one way")
    assertContains(officer.layout(name_3=""), "Fill this in")
    assertContains(officer.layout(first_ballot=1), "after the header")
    officer.layout(seen="an earlier reading")

    assertContains(officer.look(), "read again after that page was opened")
    assert Upload.objects.get().files.get().stated == {}


def test_another_sheet_and_header_row(officer):
    book = xlsx(A=[["1st"], ["Ann"]], B=[["Rank 1", "Rank 2"], ["Cy", "Di"], [1, 2], [2, 1]])
    officer.upload(book)
    officer.post("layout/1/", sheet="B", header_row=2)
    assertContains(officer.look(), "Candidate: Di")


def test_the_encoding_is_chosen_by_its_names(officer):
    page = officer.upload("1st,2nd\nŁukasz,Żak\nŻak,Łukasz\n".encode("cp1250"))
    assertContains(page, "Łukasz, Żak – Central European (Windows-1250)")
    officer.post(
        "encoding/", **{f"encoding-{page.context['found']['tables'][0]['file_id']}": "cp1250"}
    )

    found = officer.look().context["found"]
    assert [candidate["name"] for candidate in found["candidates"]] == ["Łukasz", "Żak"]
    assert found["tables"][0]["layout"]["encoding"] == "cp1250"


def test_other_formats_have_no_layout(officer):
    assertNotContains(officer.upload(b"2:Ann>Bo\n1:Bo\n"), "table is read")


@pytest.mark.slow
def test_stating_a_layout_in_a_browser(page, administrator, run_jobs):
    def press(name, then):
        page.get_by_role("button", name=name).click()
        page.get_by_role("heading", name="Reading the ballots").wait_for()
        run_jobs()
        page.get_by_role("heading", name=then).wait_for()
        assert_accessible(page)

    sign_in(page, administrator)
    page.goto(reverse("uploads:upload"))
    file = {
        "name": "votes.csv",
        "mimeType": "text/csv",
        "buffer": SURVEY.replace(b"Made", "Mäde".encode("cp1252")),
    }
    page.get_by_label("Ballot files").set_input_files(file)
    press("Upload and preview", "A question about your file")
    page.get_by_role("link", name="Say what the table is").click()
    page.get_by_label("Paid").select_option(label="A reason to leave a row out")
    page.get_by_role("group", name="Column 2").get_by_label("no", exact=True).check()
    for number, name in enumerate(["Ann", "Bo", "Cy"], 3):
        page.get_by_role("group", name=f"Column {number}").get_by_label("name").fill(name)
    assert_accessible(page)
    press("Read it this way", "Check the ballots")
    page.get_by_role("columnheader", name="Candidate: Cy").wait_for()
