"""What is translated: whatever somebody sees who has no account. Everything else is English."""

from fnmatch import fnmatchcase
from functools import cache

# The routes that follow the browser's language.
ROUTES = [
    "home",
    "demo_vote",
    "voting:link",
    "voting:code",
    "voting:ballot",
    "voting:cast",
    "voting:leave",
    "voting:tracker",
    "voting:preview",
    "rolls:fresh_link*",
    "results:how",
    "results:index",
    "results:public",
    "results:published:*",
    "nominations:ask*",
    "nominations:link",
    "nominations:mine",
    "nominations:leave",
    "nominations:stand",
    "nominations:second",
    "nominations:withdraw",
    "nominations:accept",
    "nominations:lower",
]

# Below templates/. Whatever these extend or include comes with them.
TEMPLATES = [
    "voting/code.html",
    "voting/ballot.html",
    "voting/_name.html",
    "voting/_choice.html",
    "voting/review.html",
    "voting/receipt.html",
    "voting/replaced.html",
    "voting/not_open.html",
    "voting/unavailable.html",
    "voting/tracker.html",
    "voting/preview_end.html",
    "rolls/fresh_link.html",
    "home.html",
    "demo/vote.html",
    "[45]*.html",
    "errors/*.html",
    "components/*.html",
    "django/forms/*.html",
    "languages/*.html",
    "mail/letter.*",
    "nominations/*.html",
    "results/how.html",
    "results/index.html",
    "results/public*.html",
    "results/declaration.html",
    "results/certificate.html",
    "results/place.html",
    "results/contest.html",
    "results/rounds.html",
    "results/fractions.html",
    "results/ties.html",
    "results/search.html",
]

# Below listbuilder/. Names after a file narrow it down to those functions and classes.
MODULES = [
    "voting/forms.py CodeForm TrackerForm",
    "voting/services/casting.py",
    "voting/views/vote.py",
    "voting/views/paper.py",
    "throttle/limits.py",
    "elections/models/election.py State local_time require",
    "rolls/forms.py AddressField FreshLinkForm",
    "rolls/mails.py invitation reminder fresh_link replacement address_changed _with_credential",
    "mail/rendering.py",
    "mail/navigation.py site_tabs",
    "branding/navigation.py site_tabs",
    "members/navigation.py site_tabs",
    "members/accounts/navigation.py site_tabs",
    "results/mails.py result",
    "results/entries.py",
    "results/history.py",
    "results/tables.py",
    "results/rules.py",
    "results/models/version.py",
    "balance/sentences.py rule_sentence all_sentences fixed_sentence _top _block",
    "candidates/photos.py",
    "nominations/mails.py call asked_link given_link seconded decided withdrawal_receipt",
    "nominations/mails.py place_published _invitation _with_link",
    "nominations/models.py",
    "nominations/places.py",
    "nominations/forms/members.py",
    "nominations/views/entering.py",
    "nominations/views/members.py",
    "nominations/services/standing.py",
    "nominations/services/answering.py",
    "candidates/forms.py CandidateForm",
]


@cache
def covers_route(name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in ROUTES)
