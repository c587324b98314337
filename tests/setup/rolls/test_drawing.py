from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers import steps
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll, freeze_roll
from tests.fixtures.members import MEMBERS
from tests.fixtures.votes import step_of
from tests.forms import form_of


@pytest.fixture
def election(setup_vote):
    return setup_vote


@pytest.fixture
def draw(election, officer, import_members, run_jobs):
    import_members()

    def draw(**conditions):
        choose_roll(election=election, selection=Eligibility(**conditions), officer=officer)
        run_jobs()
        return numbers(election)

    return draw


def numbers(election):
    return sorted(int(entry.number) for entry in RollEntry.objects.of(election))


def test_a_roll_is_all_members_or_those_who_meet_every_condition(draw):
    assert draw() == [1, 2, 3, 4]
    assert draw(regions=["South", ""]) == [3, 4]
    assert draw(joined_by=date(2024, 1, 31)) == [1, 2]
    assert draw(regions=["North"], columns={"Paid up": ["yes"]}) == [1]
    assert RollEntry.objects.count() == 1


def test_the_form_draws_the_roll(election, officer_client, import_members, run_jobs):
    import_members()
    url = reverse("rolls:choose", args=[election.pk])
    (paid,) = officer_client.get(url).context["form"].columns

    officer_client.post(url, {"regions": ["=North", "="], paid: ["=yes"]})
    run_jobs()

    assert numbers(election) == [1, 4]


def test_a_roll_follows_imports_until_it_is_frozen(election, draw, import_members):
    draw(regions=["North"])
    import_members(MEMBERS.replace("002,Bo", "005,Eve"), lapse=True)
    assert numbers(election) == [1, 5]

    freeze_roll(election=election, actor=None)
    freeze_roll(election=election, actor=None)
    before = list(RollEntry.objects.values())
    import_members(MEMBERS.replace("berg@", "new@"), lapse=True)

    assert list(RollEntry.objects.values()) == before
    assert Entry.objects.get(event="roll_frozen").data == {"size": 2}
    with pytest.raises(Refusal, match="frozen"):
        draw()


def test_only_a_finished_roll_with_somebody_on_it_can_be_frozen(election, officer, draw):
    def blocked(reason):
        assert reason in step_of(steps.roll, election).blockers[0]
        with pytest.raises(Refusal, match=reason):
            freeze_roll(election=election, actor=None)

    blocked("Nobody is on the roll")
    draw(regions=["Nowhere"])
    blocked("No member fits")
    draw()
    assert not step_of(steps.roll, election).blockers
    choose_roll(election=election, selection=Eligibility(regions=["North"]), officer=officer)
    blocked("still being drawn")
    assert numbers(election) == [1, 2, 3, 4]


def test_the_download_keeps_names_and_numbers_as_text(election, draw, officer_client):
    draw(regions=["South"])

    response = officer_client.get(reverse("rolls:download", args=[election.pk]))

    book = CalamineWorkbook.from_filelike(BytesIO(response.getvalue()))
    assert book.get_sheet_by_index(0).to_python()[1:] == [["003", "=Cy Marsh", "cy@example.org"]]


def test_regions_alike_but_for_case_are_one(election, officer_client, import_members, run_jobs):
    import_members(MEMBERS.replace("South", "north"))
    url = reverse("rolls:choose", args=[election.pk])
    choices = officer_client.get(url).context["form"].fields["regions"].choices

    officer_client.post(url, {"regions": ["=north"]})
    run_jobs()

    assert choices == [("=North", "North (3)"), ("=", "(empty) (1)")]
    assert numbers(election) == [1, 2, 3]


def test_a_stale_page_neither_undoes_a_selection_nor_freezes_another_roll(
    election, draw, officer_client, run_jobs
):
    draw()
    choose, roll, freeze = (
        reverse(f"rolls:{name}", args=[election.pk]) for name in ("choose", "roll", "freeze")
    )
    choosing, freezing = form_of(officer_client, choose), form_of(officer_client, roll)
    draw(regions=["North"])

    assert "changed after you opened" in officer_client.post(choose, choosing).text
    assert officer_client.post(freeze, freezing).status_code == 409
    run_jobs()
    assert numbers(election) == [1, 2]
    assert officer_client.post(choose, form_of(officer_client, choose)).status_code == 302
    run_jobs()
    assert officer_client.post(freeze, form_of(officer_client, roll)).status_code == 302
