"""A member who votes over real HTTP, and who sees every failure, since nothing is sent twice."""

from tests.fixtures.voting import form_of
from tests.hosting.web import Web


class Member:
    def __init__(self, link):
        self.web = Web()
        self.ballot_url = self.web.get(link).url

    def review(self, ranking):
        return self.web.post(self.ballot_url, data={"act": "review", "ranking": ranking})

    def send(self, page):
        """Presses the button of a review page, or of the page that says to try again."""
        return self.web.post(f"{self.ballot_url}cast/", data=form_of(page))

    def vote(self, ranking):
        return has_receipt(self.send(self.review(ranking)))


def has_receipt(page):
    return page.status_code == 200 and "Your ballot is cast" in page.text


def keeps_ranking(page, ranking):
    """Whether this is the plain page that asks to try again."""
    plain = "Please try again in a moment" in page.text and 'id="tracker"' not in page.text
    return page.status_code == 503 and plain and form_of(page)["ranking"] == ranking
