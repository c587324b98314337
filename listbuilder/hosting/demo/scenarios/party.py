"""A count of a real size."""

from listbuilder.hosting.demo.counted import count_sample
from listbuilder.hosting.demo.samples import PARTY
from listbuilder.party.members.models import User

ORDER = 30


def seed(officer: User) -> None:
    count_sample(PARTY, officer=officer, guard=True)
