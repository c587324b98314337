"""When ballots may be unsealed. The boxes of a selection's lists open together."""

from django.utils.translation import gettext as _

from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.least_turnout import short_of_turnout, turnout_obstacle


def opened_together(election: Election) -> list[Election]:
    """The lists whose boxes open with this one's, in their order. It is among them."""
    if election.selection and election.is_joint:
        return list(election.selection.joint_lists())
    return [election]


def lock_together(election: Election) -> None:
    """Take the locks of all those lists. Call it before `begin_act`."""
    if election.selection and election.is_joint:
        election.selection.lock()


def unsealing_obstacle(election: Election) -> str:
    """Why no share may be asked for or taken yet, and no envelope opened."""
    if not election.is_joint:
        return turnout_obstacle(election)
    lists = opened_together(election)
    if running := [each for each in lists if each.state in Election.BEFORE_CLOSE]:
        return _(
            "The ballot boxes of all lists open together, and voting has yet to close for: "
            "%(lists)s."
        ) % {"lists": _names(running)}
    if short := short_of_turnout(lists):
        return _(
            "The ballot boxes of all lists open together. These lists have missed their least "
            "turnout, and must first be extended or abandoned: %(lists)s."
        ) % {"lists": _names(short)}
    return ""


def require_unsealable(election: Election) -> None:
    if obstacle := unsealing_obstacle(election):
        raise Refusal(obstacle)


def _names(lists: list[Election]) -> str:
    return ", ".join(each.list_name for each in lists)
