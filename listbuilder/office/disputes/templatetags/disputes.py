"""What other apps' pages say about disputes and the least turnout."""

from django import template

from listbuilder.office.disputes.acts import striking_obstacle
from listbuilder.office.disputes.services import waiting
from listbuilder.setup.rolls.least_turnout import turnout_obstacle
from listbuilder.setup.rolls.unsealing import unsealing_obstacle
from listbuilder.vote.voting.status import least_turnout_of, strikes

register = template.Library()
register.filter("waiting_proposals", waiting)
register.filter(striking_obstacle)
register.filter(strikes)
register.filter(least_turnout_of)
register.filter(turnout_obstacle)
register.filter(unsealing_obstacle)
