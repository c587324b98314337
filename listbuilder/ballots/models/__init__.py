from listbuilder.ballots.models.ballot_set import BallotSet

__all__ = ["BallotSet"]
