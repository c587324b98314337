"""Ballot files for a first try. The demo counts them, and the upload page offers them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from counting import Ballots
from counting.files.blt import write_blt
from listbuilder.hosting.demo.made_up import made_up_party

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Sample:
    file_name: str
    title: "StrOrPromise"
    description: "StrOrPromise"
    ballots: Callable[[], Ballots]

    def text(self) -> str:
        return write_blt(replace(self.ballots(), title=str(self.title))).decode()


def _letters(**weights: int) -> Callable[[], Ballots]:
    """Ballots as the paper writes them: ADCB=60 is 60 ballots that rank A, D, C and B."""
    return partial(Ballots.from_pairs, [(weight, ranking) for ranking, weight in weights.items()])


EXAMPLE_1 = Sample(
    "example-1.blt",
    _("Example 1"),
    _("The 200 ballots behind Tables 1 to 3 of Hyman’s paper. Start here."),
    _letters(ADCB=60, BCDA=51, CADB=45, DCAB=44),
)
EXAMPLE_2 = Sample(
    "example-2.blt",
    _("Example 2"),
    _("From the paper: 51 voters split between B and E, and still win a top-three place."),
    _letters(ADCBE=60, BECDA=26, EBCDA=25, CADBE=45, DCABE=44),
)
EXAMPLE_3 = Sample(
    "example-3.blt",
    _("Example 3"),
    _("From the paper: 45 more ballots name only E, and leave the order of the others as it was."),
    _letters(ADCB=60, BCDA=51, CADB=45, DCAB=44, E=45),
)
CLAIM_9 = Sample(
    "claim-9.blt",
    _("The 100 ballots that break Claim 9"),
    _("B is first on 36 ballots, and so is owed a top-two place. The paper’s count misses that."),
    _letters(BACD=36, ACDB=23, DCAB=21, CABD=20),
)
PARTY = Sample(
    "made-up-party.blt",
    _("Regional list of a made-up party"),
    _("4,800 members in four wings rank 24 candidates. Every name and ballot is made up."),
    made_up_party,
)

SAMPLES = [EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, CLAIM_9, PARTY]
