from django import template

from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.ballot_paper import BallotPaper, Ranking
from listbuilder.vote.paper.status import pile_of

register = template.Library()


@register.simple_tag
def paper_counts(entry: RollEntry | None, election: Election) -> bool:
    """Whether this member's vote is their postal one."""
    if not entry or not entry.voted_on_paper:
        return False
    return election.paper_rule == Election.PaperRule.PAPER or not entry.has_voted


@register.simple_tag
def frozen_channels(election: Election) -> dict[str, int] | None:
    """All that is left to say of the two channels, once they are one ballot set."""
    pile = pile_of(election) if election.uses_paper else None
    if pile is None or pile.ballots is None:
        return None
    online = election.ballot_set.total - pile.ballots
    return {"online": online, "paper": pile.ballots, "void": pile.void}


@register.inclusion_tag("vote/paper/parts/ranking.html")
def show_ranking(ballot_paper: BallotPaper, ranking: Ranking | None) -> dict[str, str]:
    return {"shorthand": ballot_paper.shorthand(ranking), "words": ballot_paper.in_words(ranking)}
