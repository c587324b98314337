import zlib
from dataclasses import replace

import pytest

from counting import Ballots
from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election, WrongState
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots


def test_a_frozen_set_gives_back_all_that_was_read(uploaded):
    ballots = Ballots.from_pairs(
        [(3, ["Zoë", ["李", "Ann"], "Bo"]), (2, ["Bo", "Bo"]), (1, [])], title="Spring"
    )
    ballots = replace(ballots.withdraw(["Ann"]), notes=("One column was ignored.",))

    freeze_ballots(election=uploaded, ballot_set=BallotSet.of(ballots), actor=None)

    stored = Election.objects.get(pk=uploaded.pk)
    assert stored.state == Election.State.FROZEN
    assert stored.ballot_set.get_deferred_fields() == {"data"}
    assert stored.ballot_set.total == 6
    assert vars(stored.ballot_set.load()) == vars(ballots)


def test_a_set_is_frozen_once(uploaded, ballot_set):
    other = BallotSet.of(Ballots.from_pairs([(1, "AB")]))
    with pytest.raises(WrongState):
        freeze_ballots(election=uploaded, ballot_set=other, actor=None)
    assert BallotSet.objects.get().sha256 == ballot_set.sha256


@pytest.mark.parametrize("data", [b"rubbish", zlib.compress(b'{"version":1}')])
def test_damaged_ballots_are_not_counted(uploaded, data):
    ballots = Ballots.from_pairs([(1, "AB")], title="Damaged")
    stored = freeze_ballots(election=uploaded, ballot_set=BallotSet.of(ballots), actor=None)
    BallotSet.objects.update(data=data)
    with pytest.raises(Refusal, match="damaged"):
        stored.load()
