from listbuilder.vote.ballots.models.ballot_set import BallotSet

__all__ = ["BallotSet"]
