"""A count of a real size."""

from listbuilder.demo.counted import count_sample
from listbuilder.demo.samples import PARTY
from listbuilder.members.models import User

ORDER = 30


def seed(officer: User) -> None:
    count_sample(PARTY, officer=officer, guard=True)
