from counting import proofs
from listbuilder.vote.verifiable.models import Tally
from tests.fixtures.verifiable import publish_trackers
from tests.fixtures.votes import close_now


def decrypted(election, played_trustees):
    """The rankings in the published box, each as the candidates' numbers."""
    stored, freeze = Tally.objects.get(election=election), election.freeze
    tally = proofs.Tally.resume(bytes(stored.archive), stored.record)
    acting = list(played_trustees.values())[: election.threshold]
    for trustee in acting:
        trustee.pin([freeze.fingerprint])
        tally.add(trustee.shuffle(tally.archive, tally.record), trustee=trustee.number)
    for trustee in acting:
        message = trustee.decrypt(tally.archive, tally.record, freeze.key.ceremony)
        tally.add(message, trustee=trustee.number)
    tally.finish(freeze.server_seed)
    return sorted([index + 1 for index in ranking] for ranking in tally.open(withdrawn=()).rankings)


def in_the_box(election, played_trustees, run_jobs):
    publish_trackers(close_now(election), run_jobs)
    return decrypted(election, played_trustees)
