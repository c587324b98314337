"""How far a verifiable vote has come, and what stands in its way. Nothing here changes anything."""

from typing import Literal

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext as _

from counting import proofs
from counting.limits import MAX_VERIFIABLE_ROLL
from listbuilder.core import libsodium
from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import NEEDS_LIBSODIUM
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.unsealing import unsealing_obstacle
from listbuilder.vote.paper.status import pile_of
from listbuilder.vote.verifiable.models import Closing, Freeze, Key
from listbuilder.vote.voting import status as voting
from listbuilder.vote.voting.status import trustees_of

LARGEST_ROLL = MAX_VERIFIABLE_ROLL


def key_owner(election: Election) -> dict[str, object]:
    """The field of `Key` that names whose it is: a selection's joint lists share one."""
    if election.is_joint:
        return {"selection_id": election.selection_id}
    return {"election_id": election.pk}


def key_of(election: Election) -> Key | None:
    return Key.objects.filter(**key_owner(election)).first()


def freeze_of(election: Election) -> Freeze | None:
    return Freeze.objects.filter(election=election).first()


def closing_of(election: Election) -> Closing | None:
    """None until the trackers are published."""
    return Closing.objects.filter(election=election).defer("trackers", "left_out").first()


def account_address(election: Election) -> str:
    """Where anybody can read the fingerprint."""
    return public_url("verifiable:account", election.pk)


def why_no_key(election: Election) -> str:
    """What must change before the trustees can make a key, if anything."""
    if obstacle := voting.why_no_key(election):
        return obstacle
    trustees = len(trustees_of(election))
    if trustees >= 2 * election.threshold:
        return _(
            "With %(trustees)d trustees, the rules must ask for at least %(least)d to open the "
            "box. Otherwise two groups of them could each decrypt a different box."
        ) % {"trustees": trustees, "least": trustees // 2 + 1}
    return ""


def why_new_key(election: Election, key: Key) -> str:
    holders = set(key.holders.values_list("trustee", flat=True))
    if key.threshold == election.threshold and holders == {t.pk for t in trustees_of(election)}:
        return ""
    return _("Make the key again, since the trustees or the rules for the key have changed.")


def key_status(election: Election) -> tuple[Literal["to_do", "waiting", "done"], str]:
    """Whether the key is ready for the opening of the vote, and a sentence that says why."""
    if obstacle := why_no_key(election):
        return "to_do", obstacle
    key = key_of(election)
    if key is None:
        return "to_do", _("Ask the trustees to make the key in their browsers.")
    if fault := why_new_key(election, key):
        return "to_do", fault
    if key.phase != "done" or key.holders.filter(confirmed=False).exists():
        return "waiting", _("The trustees have yet to finish making the key.")
    return "done", _("The trustees have made the key.")


def why_not_verifiable(election: Election) -> list[str]:
    """What cannot work in a verifiable vote, apart from its key."""
    roll, candidates = RollEntry.objects.of(election).count(), election.candidates.count()
    return broken_limits(election, roll=roll, candidates=candidates)


def broken_limits(election: Election, *, roll: int, candidates: int) -> list[str]:
    reasons = [] if libsodium.is_there() else [str(NEEDS_LIBSODIUM)]
    if roll > LARGEST_ROLL:
        reasons.append(
            _(
                "A verifiable vote takes a roll of at most %(most)s members, and this one has "
                "%(roll)s. Choose another holder of the key in the rules."
            )
            % {"most": intcomma(LARGEST_ROLL), "roll": intcomma(roll)}
        )
    if candidates and (most := proofs.most_choices(candidates)) < min(
        election.least_choices, candidates
    ):
        reasons.append(
            _(
                "With %(candidates)d candidates an encrypted ballot holds %(most)d choices, but "
                "the rules ask for at least %(least)d. Ask for fewer."
            )
            % {"candidates": candidates, "most": most, "least": election.least_choices}
        )
    return reasons


def spares_for(roll: int) -> int:
    """How many members can be added after the opening."""
    return max(50, roll // 10)


def why_no_archive(election: Election) -> str:
    """Why the trackers of a closed vote cannot be published yet."""
    if obstacle := unsealing_obstacle(election):
        return obstacle
    if election.uses_paper and pile_of(election) is None:
        return _("The postal envelopes have not been opened yet.")
    return ""
