from listbuilder.core.jobs.running import Run
from listbuilder.outcome.results.models import ListRules
from listbuilder.outcome.results.services import start_count
from tests.fixtures.browser import assert_accessible, sign_in


def test_progress_is_live_and_the_page_moves_on_when_the_job_ends(page, ballot_set, officer):
    election = ballot_set.election
    job = start_count(election=election, actor=officer, rules=ListRules()).job
    sign_in(page, officer)
    page.goto(election.get_absolute_url())
    page.get_by_role("button", name="Cancel").focus()

    run = Run.claim(job.pk, "worker")
    run.progress(1, 4, "A quarter of the way")
    page.get_by_text("A quarter of the way").wait_for()
    assert page.evaluate("document.activeElement.textContent").startswith("Cancel")
    assert_accessible(page)

    run.execute()
    page.locator('a[href$="/places/1/"]').first.wait_for()
