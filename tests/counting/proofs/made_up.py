"""A made-up verifiable vote, played step by step through the calls that a server makes."""

from counting import proofs
from counting.proofs.keys import base58

RANKINGS = [(2, 0, 1, 3), (2, 0), (1,), ()]


def make_key(trustees, threshold):
    ceremony = proofs.Ceremony.new(threshold, len(trustees))
    while ceremony.phase != "done":
        for trustee in reversed(trustees):
            message = trustee.key_message(ceremony.export())
            ceremony = proofs.Ceremony.load(ceremony.export())
            assert ceremony.add(message, trustee=trustee.number)
    return ceremony


class Vote:
    """Open for voting. Pass `trustees` and their `ceremony` to use a key that exists."""

    def __init__(self, candidates=4, voters=6, *, trustees=None, ceremony=None, **terms):
        self.trustees = trustees or [proofs.Trustee(proofs.new_seed(), n) for n in (1, 2, 3)]
        self.ceremony = ceremony or make_key(self.trustees, len(self.trustees) // 2 + 1)
        self.names = [f"Candidate {n}" for n in range(1, candidates + 1)]
        self.server_seed, uuid = proofs.new_seed(), base58(14)
        self.credentials = [proofs.new_credential() for _ in range(voters)]
        setup = proofs.freeze(
            self.ceremony,
            uuid=uuid,
            name='A made-up "list" for Ynys Môn 🌳',
            candidates=self.names,
            credentials=[proofs.public_credential(uuid, one) for one in self.credentials],
            server_seed=self.server_seed,
            **{"least_choices": 1, "blank_allowed": True, "rules": {"guard": False}, **terms},
        )
        self.setup = proofs.Setup.load(setup.export())
        self.election = self.setup.election
        for trustee in self.trustees:
            trustee.pin([self.election.fingerprint])

    def ballots(self, rankings):
        return [
            proofs.make_ballot(self.election, credential, ranking, len(self.names))
            for credential, ranking in zip(self.credentials, rankings, strict=False)
        ]

    def close(self, ballots):
        return proofs.Tally.close(self.setup, ballots, timestamp=1_900_000_000)

    def shuffle(self, tally):
        while tally.phase == "shuffle":
            trustee = self.trustees[tally.waiting_for[0] - 1]
            message = trustee.shuffle(tally.archive, tally.record)
            tally = proofs.Tally.resume(tally.archive, tally.record)
            assert tally.add(message, trustee=trustee.number)
        return tally

    def decrypt(self, tally):
        """The last trustees do this, all from the same archive."""
        given = tally.archive, tally.record, self.ceremony.export()
        trustees = self.trustees[-self.ceremony.threshold :]
        for trustee, message in [(one, one.decrypt(*given)) for one in trustees]:
            assert tally.add(message, trustee=trustee.number)
        tally = proofs.Tally.resume(tally.archive, tally.record)
        tally.finish(self.server_seed)
        return tally

    def count(self, ballots):
        return self.decrypt(self.shuffle(self.close(ballots)))
