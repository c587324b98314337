from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from pytest_django.asserts import assertContains

from listbuilder.office.disputes.services import set_standing
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.candidates.models import Photo
from tests.fixtures.lists import page_of


def test_the_feed_is_the_latest_published_export_with_photos(
    draft, make_public, officer, officer_client, client, run_jobs, settings
):
    election, url = draft.election, f"/lists/{draft.election_id}/list.json"
    early = officer_client.get(url)
    assert (early.status_code, early["Access-Control-Allow-Origin"]) == (404, "*")
    photo = Photo.objects.create(election=election, data=b"made up")
    election.candidates.filter(name="C").update(photo=photo)
    make_public(draft)
    set_standing(election=election, officer=officer, standing="under_appeal")
    withdraw(version=draft, officer=officer, names=["D"], reason="Moved.")
    run_jobs()

    response = client.get(url)
    feed = response.json()
    photos = [place.pop("photo") for place in feed["places"]]
    assert feed == client.get(page_of(draft, "export", "json", public=True)).json()
    assert photos == [
        settings.PUBLIC_URL + election.candidates.get(name="C").photo_url,
        *[None] * 3,
    ]
    assert feed["standing"]["state"] == "under_appeal"
    assert response["Access-Control-Allow-Origin"] == "*"
    assert officer_client.get(url, headers={"Accept-Language": "de"}).content == response.content
    make_public(election.versions.first())
    assert client.get(url).json()["version"] == 2


def test_neither_sets_a_cookie_and_only_the_embed_may_be_framed(draft, make_public, client):
    base = f"/lists/{make_public(draft).election_id}/"
    client.cookies["sessionid"] = "x"
    feed, embed, page = (
        client.get(f"{base}{path}?language=de") for path in ("list.json", "embed/", "")
    )
    assert (list(feed.cookies), list(embed.cookies), "language" in page.cookies) == ([], [], True)
    assertContains(embed, '<html lang="de">')
    for response, may in (embed, True), (feed, False), (page, False):
        assert ("X-Frame-Options" not in response) == may
        assert ("frame-ancestors" not in response["Content-Security-Policy"]) == may


def test_a_shared_link_tells_the_standing_and_the_top(draft, make_public, officer, client):
    election = make_public(draft).election
    set_standing(election=election, officer=officer, standing="under_appeal")
    page = client.get(f"/lists/{election.pk}/")
    assertContains(page, '"og:title" content="Regional list"')
    assertContains(page, '"og:description" content="Under appeal. 1. C, 2. A, 3. B, 4. D"')


@pytest.fixture
def other_site(tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.slow
def test_another_site_frames_the_embed_and_reads_the_feed(
    browser, live_server, transactional_db, draft, make_public, other_site, tmp_path
):
    base = f"{live_server.url}/lists/{make_public(draft).election_id}/"
    frames = [f'<iframe src="{base}{path}"></iframe>' for path in ("embed/", "", "report/")]
    (tmp_path / "index.html").write_text("".join(frames))
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(other_site)
        shown = ["Regional list" in frame.content() for frame in page.main_frame.child_frames]
        feed = page.evaluate("url => fetch(url).then(answer => answer.json())", base + "list.json")

        assert shown == [True, False, False]
        assert feed["order"] == list("CABD")
        assert context.cookies() == []
