"""Made-up ballot files for a first try, which the upload page offers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from django.utils.translation import gettext_lazy as _

from counting import Ballots
from counting.files.blt import write_blt
from listbuilder.core.texts import Text

MEMBERS = 4_800

# Each wing's share of the members, and its candidates from the best known to the least.
WINGS = [
    (0.38, ["Amara Okafor", "Jonas Lindqvist", "Priya Raman", "Tomás Ferreira", "Hanna Kowalczyk",
            "Idris Bello", "Maeve Donnelly", "Lukas Brandt"]),
    (0.29, ["Noor Haddad", "Sven Aaltonen", "Chloé Marchand", "Mateo Ibáñez", "Ruth Abernethy",
            "Kenji Morita", "Zofia Dvořák"]),
    (0.21, ["Gareth Pryce", "Leila Farahani", "Oskar Vermeulen", "Ngozi Adeyemi", "Ilse de Wit"]),
    (0.12, ["Yusuf Demir", "Freya Halvorsen", "Mei-Lin Zhao", "Callum Strachan"]),
]  # fmt: skip


def made_up_party() -> Ballots:
    """Members favour their own wing and the better known, and most stop after a few names."""
    # Only `random()` is promised to give the same numbers in every version of Python.
    draw = Random(2506).random
    pairs = []
    for share, own in WINGS:
        for _member in range(round(share * MEMBERS)):
            loyalty = 2.2 * draw()
            liking = {
                name: loyalty * (wing is own) - 0.11 * place + draw() + draw()
                for _share, wing in WINGS
                for place, name in enumerate(wing)
            }
            length = 3 + int(22 * draw() * draw())
            pairs.append((1, sorted(liking, key=liking.__getitem__, reverse=True)[:length]))
    return Ballots.from_pairs(pairs)


@dataclass(frozen=True)
class Sample:
    file_name: str
    title: Text
    description: Text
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
