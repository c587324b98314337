"""Takes the `selection` fixture through a rule across lists. Each last name holds the tag."""

from uuid import uuid4

from click.testing import CliRunner

from counting import Ballots
from counting.cli import main
from listbuilder.office.across.services import set_rule
from listbuilder.office.selections.shared import share
from listbuilder.office.selections.shared_balance import SHARED_BALANCE, TAG, set_holders
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import start_count
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from tests.fixtures.jobs import run_waiting_jobs
from tests.fixtures.selections import CANDIDATES, national_officer
from tests.fixtures.votes import change, close_now, open_now

TAG_NAME = "left-handed"
HOLDERS = [names[-1] for names in CANDIDATES.values()]
# Of 100 ballots, so many put the first name first, and the others the holder.
LEADS = {"National": 70, "North": 55, "South": 60}


def give_rule(selection, public=False, holders=HOLDERS, **values):
    officer = national_officer(selection)
    defaults = {"tag": TAG_NAME, "top": 1, "least": 1, "is_percent": False, "one_place": False}
    set_rule(selection=selection, officer=officer, **(defaults | values))
    changes = {TAG + TAG_NAME: public}
    share(selection=selection, officer=officer, subject=SHARED_BALANCE, changes=changes)
    ids = Candidate.objects.filter(name__in=holders).values_list("pk", flat=True)
    set_holders(selection=selection, officer=officer, name=TAG_NAME, holders=list(ids))


def stand_twice(selection, name, election):
    add_candidates(election=election, officer=national_officer(selection), names=[name])
    Candidate.objects.filter(name=name).update(person=(person := uuid4()))
    return str(person)


def open_and_close(selection):
    for election in selection.all_lists():
        open_now(change(election, one_officer_certifies=True))
    return [close_now(election) for election in selection.all_lists()]


def count_votes(election, pairs=None, run=True):
    names = list(election.candidates.values_list("name", flat=True))
    if pairs is None:
        lead, own = LEADS[election.list_name], CANDIDATES[election.list_name]
        pairs = [(lead, own), (100 - lead, own[::-1])]
    ballot_set = BallotSet.of(Ballots.from_pairs(pairs, names))
    freeze_ballots(election=election, ballot_set=ballot_set, actor=None)
    start_count(election=election, actor=None)
    if run:
        run_waiting_jobs()


def make_public(election):
    version, officer = current_version(election), national_officer(election.selection)
    sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=officer)
    return version


def heads(lists):
    return [current_version(election).result.order[0] for election in lists]


def verify(folder, *bundles):
    """Each is a list, or a bundle's bytes. Gives the exit status and the words."""
    paths = [folder / f"{number}.zip" for number in range(len(bundles))]
    for path, each in zip(paths, bundles, strict=True):
        path.write_bytes(each if isinstance(each, bytes) else current_version(each).read_bundle())
    result = CliRunner().invoke(main, ["verify", *map(str, paths)], catch_exceptions=False)
    return result.exit_code, " ".join(result.output.split())
