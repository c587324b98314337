"""The paper's three examples, counted as the paper counts them."""

from listbuilder.hosting.demo.counted import count_sample
from listbuilder.hosting.demo.samples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3
from listbuilder.party.members.models import User

ORDER = 10


def seed(officer: User) -> None:
    for sample in (EXAMPLE_1, EXAMPLE_2, EXAMPLE_3):
        count_sample(sample, officer=officer, guard=False)
