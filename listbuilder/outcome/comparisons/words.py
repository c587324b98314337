"""The methods and their tables, in words that can be translated."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from counting.methods.tables import Figure, Verb
from counting.rounds import Mark

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Words(NamedTuple):
    title: "StrOrPromise"
    rule: "StrOrPromise"


# In the order of the page: a method stands next to those most like it.
WORDS = {
    "top-down": Words(
        _("Top-down Phragmén"),
        _("The official count. It fills each place in turn, given those above it."),
    ),
    "top-down-prose": Words(
        _("Top-down, by the prose"),
        _(
            "Follows the paper’s description rather than its six steps: each of a hopeful’s "
            "coalitions is counted on its own."
        ),
    ),
    "otten": Words(
        _("Otten’s top-down STV"),
        _("For each place, runs STV for that many seats and excludes nobody already placed."),
    ),
    "refinement": Words(
        _("Solid coalition refinement"),
        _(
            "Gives each place to the group of like-minded voters with the most ballots for each "
            "place it would then hold."
        ),
    ),
    "bottom-up": Words(
        _("Bottom-up Phragmén"),
        _("Elects all but one by Phragmén’s priorities. The one left over takes the lowest place."),
    ),
    "rosenstiel": Words(
        _("Rosenstiel’s bottom-up STV"),
        _("Elects all but one by STV. The one left over takes the lowest place."),
    ),
    "approval-phragmen": Words(
        _("Approval Phragmén"),
        _("Takes every name on a ballot as approved, and ignores their order."),
    ),
    "irv": Words(
        _("Instant runoff"),
        _("Excludes the candidate with the fewest votes until one is left."),
    ),
    "stv": Words(
        _("Scottish STV"),
        _("The single transferable vote, by the rules for Scottish council elections."),
    ),
    "quota-phragmen": Words(
        _("Quota-based Phragmén"),
        _(
            "Elects whoever’s priority exceeds a quota. Otherwise it excludes the lowest and "
            "starts again."
        ),
    ),
}

FIGURES = {
    Figure.QUOTA: _("Quota"),
    Figure.NON_TRANSFERABLE: _("Non-transferable"),
    Figure.BALLOTS: _("Ballots"),
    Figure.PLACED: _("Already placed"),
    Figure.PRIORITY: _("Priority"),
}
MARKS = {Mark.ELECTED: _("elected"), Mark.EXCLUDED: _("excluded")}
ACTIONS = {
    Verb.ELECT: _("Elect %(names)s"),
    Verb.EXCLUDE: _("Exclude %(names)s"),
    Verb.TRANSFER: _("Transfer the surplus of %(names)s"),
    Verb.NARROW: _("Narrow to %(names)s"),
    Verb.PLACE: _("%(names)s takes the place"),
}
