"""Who takes part and what each will do. The same seed gives the same script."""

import csv
import io
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain, cycle, product
from random import Random

from counting.proofs import most_choices

TITLE = "Rehearsal"

# Made up, with the accents and marks that real names have.
GIVEN_NAMES = """Ada Björn Chloé Dara Émile Farah Gus Hana İlkay João Kit Łucja Mei Noor Óscar
    Priya Quinn Rúna Sam Tomáš Uma Vic Wen""".split()  # noqa: SIM905
FAMILY_NAMES = """Abara Brandt Çelik D'Arcy Eriksen Ferro García Holt Ito Jansen Kovač Lee-Marsh
    Müller Nguyễn O’Hare Pryce Quist Roux Singh Teller Ueda Voss""".split()  # noqa: SIM905

WINGS = 3

# Each sends a request for every name, so more of them would be most of a large rehearsal.
MOST_WITHOUT_JAVASCRIPT = 50


class Habit(StrEnum):
    PLAIN = "plain"
    VOTES_TWICE = "votes_twice"  # and the first ballot's request then arrives once more
    DOUBLE_CLICKS = "double_clicks"
    LOSES_THE_ANSWER = "loses_the_answer"  # and so sends the same form again
    TYPES_THE_CODE = "types_the_code"
    HAS_A_MAIL_SCANNER = "has_a_mail_scanner"
    HAS_NO_JAVASCRIPT = "has_no_javascript"
    VOTES_BY_POST = "votes_by_post"
    VOTES_BOTH_WAYS = "votes_both_ways"

    @classmethod
    def postal(cls) -> tuple["Habit", ...]:
        return cls.VOTES_BY_POST, cls.VOTES_BOTH_WAYS


Ranking = tuple[str, ...]


@dataclass(frozen=True)
class Voter:
    number: str
    name: str
    email: str
    habit: Habit
    ranking: Ranking
    first_thought: Ranking  # cast first by those who vote twice, or in the way that loses


@dataclass(frozen=True)
class Script:
    seed: int
    candidates: tuple[str, ...]
    voters: tuple[Voter, ...]
    verifiable: bool = False

    @property
    def paper(self) -> int:
        return sum(voter.habit in Habit.postal() for voter in self.voters)

    @property
    def paper_wins(self) -> bool:
        return self.seed % 2 == 1

    @property
    def paper_rule(self) -> str:
        return "none" if not self.paper else "paper" if self.paper_wins else "online"

    def by_post(self, count: int) -> "Script":
        """The last `count` vote on paper. Every third votes online too; half have no e-mail."""
        first = len(self.voters) - count
        postal = (
            replace(
                voter,
                habit=Habit.VOTES_BY_POST if index % 3 else Habit.VOTES_BOTH_WAYS,
                email=voter.email if index % 2 else "",
            )
            for index, voter in enumerate(self.voters[first:])
        )
        return replace(self, voters=(*self.voters[:first], *postal))

    def encrypted(self) -> "Script":
        """As a verifiable vote, whose ballot may hold fewer choices than there are candidates."""
        most = most_choices(len(self.candidates))
        voters = (
            replace(voter, ranking=voter.ranking[:most], first_thought=voter.first_thought[:most])
            for voter in self.voters
        )
        return replace(self, voters=tuple(voters), verifiable=True)

    def members_file(self) -> bytes:
        text = io.StringIO()
        rows = ((voter.number, voter.name, voter.email) for voter in self.voters)
        csv.writer(text).writerows([("Member number", "Name", "E-mail"), *rows])
        return text.getvalue().encode()


def write_script(*, voters: int, candidates: int, seed: int) -> Script:
    chance = Random(seed)
    everybody = [" ".join(parts) for parts in product(GIVEN_NAMES, FAMILY_NAMES)]
    names = tuple(chance.sample(everybody, candidates))
    # The odd habits come first, so that a handful of voters shows them all.
    online = [habit for habit in Habit if habit not in Habit.postal()]
    dozen = [*reversed(online), *[Habit.PLAIN] * 5]
    later = [Habit.PLAIN if habit == Habit.HAS_NO_JAVASCRIPT else habit for habit in dozen]
    habits = chain(dozen * MOST_WITHOUT_JAVASCRIPT, cycle(later))
    return Script(
        seed=seed,
        candidates=names,
        voters=tuple(
            Voter(
                number=f"{number:06}",
                name=chance.choice(everybody),
                # Now and then two members share an address. Mail to `.invalid` can reach nobody.
                email=f"member{number - (number % 25 == 5)}@rehearsal.invalid",
                habit=next(habits),
                ranking=_ranking(chance, names),
                first_thought=_ranking(chance, names),
            )
            for number in range(1, voters + 1)
        ),
    )


def _ranking(chance: Random, names: Ranking) -> Ranking:
    """A voter favours one wing of the party, and often stops after a few names."""
    wing = chance.randrange(WINGS)
    liking = {
        name: (index % WINGS == wing) + 2 * chance.random() for index, name in enumerate(names)
    }
    length = round(chance.triangular(1, len(names), 1))
    return tuple(sorted(names, key=liking.__getitem__, reverse=True)[:length])
