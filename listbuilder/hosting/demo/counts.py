"""The demo's elections from ballot files."""

from dataclasses import replace
from datetime import timedelta

from django.utils.translation import gettext as _

from counting import Ballots
from listbuilder.hosting.demo.jobs import run_job
from listbuilder.office.disputes.services import set_standing
from listbuilder.office.uploads import samples
from listbuilder.outcome.comparisons.services import may_compare, start_comparison
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.outcome.results.models import ListRules, ListVersion, current_version
from listbuilder.outcome.results.services import start_count
from listbuilder.party.members.models import User
from listbuilder.setup.balance.services import save_rule, save_settings, save_tag
from listbuilder.setup.candidates.services import adopt_candidates
from listbuilder.setup.elections.access import roles_of, visible_elections
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import create_election
from listbuilder.setup.elections.standing import Standing, today
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots

STANDING = [name for _share, wing in samples.WINGS for name in wing[:3]]
WOMEN = ["Amara Okafor", "Priya Raman", "Noor Haddad", "Chloé Marchand", "Leila Farahani",
         "Freya Halvorsen", "Mei-Lin Zhao"]  # fmt: skip
YOUNG = ["Oskar Vermeulen", "Mei-Lin Zhao"]


def count_sample(sample: samples.Sample, *, officer: User, guard: bool) -> Election:
    """Do what an officer would who uploaded this sample. The worker then counts it."""
    ballots = sample.ballots()
    election = create_election(
        title=str(sample.title),
        description=str(sample.description),
        source=Election.Source.UPLOAD,
        creator=officer,
    )
    adopt_candidates(election=election, ballots=ballots)
    freeze_ballots(election=election, ballot_set=BallotSet.of(ballots), actor=officer)
    rules = ListRules(guard=guard, public_ballots=True, one_officer_certifies=True)
    start_count(election=election, actor=officer, rules=rules)
    return election


def papers_examples(officer: User) -> None:
    """The paper's three examples, counted as the paper counts them."""
    for sample in (samples.EXAMPLE_1, samples.EXAMPLE_2, samples.EXAMPLE_3):
        count_sample(sample, officer=officer, guard=False)


def claim_9(officer: User) -> None:
    """The ballots on which the paper's count is not proportional, without the guard and with it."""
    count_sample(samples.CLAIM_9, officer=officer, guard=False)
    guarded = replace(
        samples.CLAIM_9,
        title=_("The same 100 ballots, with the guard"),
        description=_("The guard gives B the place that those 36 ballots are owed."),
    )
    count_sample(guarded, officer=officer, guard=True)


def large_count(officer: User) -> None:
    """A count of a real size."""
    count_sample(samples.PARTY, officer=officer, guard=True)


def list_under_appeal(officer: User) -> None:
    """A published list that was provisional, and against which somebody has appealed."""
    election = create_election(
        title=_("A made-up district list"),
        description=_("Made-up ballots, and a made-up appeal that has not been decided."),
        source=Election.Source.UPLOAD,
        creator=officer,
    )
    ballots = branch_ballots()
    adopt_candidates(election=election, ballots=ballots)
    freeze_ballots(election=election, ballot_set=BallotSet.of(ballots), actor=officer)
    rules = ListRules(guard=True, places=5, one_officer_certifies=True)
    count_and_publish(start_count(election=election, actor=officer, rules=rules), officer)
    until = today(election) + timedelta(days=14)
    set_standing(election=election, officer=officer, standing=Standing.PROVISIONAL, until=until)
    note = _("A candidate says that one branch was invited late. The appeals board will decide.")
    set_standing(election=election, officer=officer, standing=Standing.UNDER_APPEAL, note=note)


def branch_ballots() -> Ballots:
    """One branch of the made-up party."""
    party = samples.made_up_party()
    pairs = [
        (weight, [name for c in ranking if (name := party.candidates[c]) in STANDING][:5])
        for weight, ranking in party.read().profile[::20]
    ]
    return Ballots.from_pairs(pairs)


def set_balance(election: Election, officer: User) -> None:
    rules: list[tuple[str, bool, list[str], dict[str, object]]] = [
        (_("woman"), True, WOMEN, {"alternate": True}),
        (_("under 30"), False, YOUNG, {"top": 5, "at_least": 1}),
    ]
    for tag, public, names, keys in rules:
        holders = [candidate.pk for candidate in election.candidates.filter(name__in=names)]
        save_tag(election=election, officer=officer, name=tag, public=public, candidates=holders)
        save_rule(election=election, officer=officer, keys=keys, tag_name=tag)
    save_settings(
        election=election,
        officer=officer,
        length=8,
        choose="recount",
        on_leaving="move-up",
        reopen="",
    )


def count_and_publish(version: ListVersion, *officers: User) -> None:
    run_job(version.job_id)
    version.refresh_from_db()
    for officer in officers:
        sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=officers[0])


def comparisons(officer: User) -> None:
    """Every method on every sample that has been counted, which also feeds the paper's argument."""
    for election in visible_elections(officer).reverse():
        version = current_version(election)
        if version is not None and may_compare(version, roles_of(officer, election)):
            start_comparison(version=version, actor=officer)
