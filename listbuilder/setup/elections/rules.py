"""A vote's rules as values for the log, and as sentences for people."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.setup.elections.models import Election

RULE_FIELDS = (
    "name_order",
    "least_choices",
    "blank_allowed",
    "paper_rule",
    "guard",
    "key_holder",
    "threshold",
    "public_ballots",
    "one_officer_certifies",
    "in_hall",
    "advisory",
)


def rule_sentences(election: Election) -> list[str]:
    orders: dict[str, str] = {
        Election.NameOrder.SHUFFLED: _("The names are shuffled for each voter."),
        Election.NameOrder.LOT: _("The names stand in an order drawn by lot."),
        Election.NameOrder.ALPHABET: _("The names stand in alphabetical order."),
    }
    paper: dict[str, list[str]] = {
        Election.PaperRule.NONE: [],
        Election.PaperRule.PAPER: [
            _("Members may vote by post. If one also votes online, the paper counts.")
        ],
        Election.PaperRule.ONLINE: [
            _("Members may vote by post. If one also votes online, the online ballot counts.")
        ],
    }
    least = ngettext(
        "A voter ranks at least %(count)d candidate.",
        "A voter ranks at least %(count)d candidates.",
        election.least_choices,
    )
    advisory = _("This vote is advisory: its list is a proposal, which a final vote must confirm.")
    hall = _("Only delegates who are checked in at the hall may vote.")
    return [
        *([advisory] if election.advisory else []),
        *([hall] if election.in_hall else []),
        orders[election.name_order],
        least % {"count": election.least_choices},
        _("A blank ballot is allowed.")
        if election.blank_allowed
        else _("A blank ballot is not allowed."),
        *paper[election.paper_rule],
        _("The guard moves a candidate if the count leaves a group short of its share.")
        if election.guard
        else _("The guard is not used, so a rare shortfall in a group’s share is only reported."),
        _("Any %(count)d trustees together can open the ballot box.")
        % {"count": election.threshold}
        if election.key_holder == Election.KeyHolder.TRUSTEES
        else _("The server holds the key to the ballot box."),
        _("The public may see the anonymous ballots and every round of the count.")
        if election.public_ballots
        else _("Only auditors see the anonymous ballots and every round of the count."),
        _("One officer may certify the list.")
        if election.one_officer_certifies
        else _("Two officers must certify the list."),
    ]


def date_sentences(election: Election) -> list[str]:
    """The plan of a vote that has not opened yet."""
    return [
        _("Voting opens by itself on %(time)s.") % {"time": election.local_time(election.opens_at)}
        if election.opens_at
        else _("An officer opens the vote by hand."),
        _("Voting closes by itself on %(time)s.")
        % {"time": election.local_time(election.closes_at)}
        if election.closes_at
        else _("An officer closes the vote by hand."),
    ]
