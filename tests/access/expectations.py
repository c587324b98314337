"""The words in which tests/access/routes says who may use a route."""

from dataclasses import dataclass, field

import pytest

# The neighbour holds every role, but in another election. The stranger
# has an account and nothing else. The administrator has no role in the election.
ADMINISTRATOR = frozenset({"administrator"})
OFFICER = frozenset({"officer"})
TRUSTEE = frozenset({"trustee"})
AUDITOR = frozenset({"auditor"})
CLERK = frozenset({"clerk"})
OBSERVER = frozenset({"observer"})
HELP_DESK = frozenset({"help_desk"})
WITH_A_ROLE = OFFICER | TRUSTEE | AUDITOR | CLERK | OBSERVER | HELP_DESK
SIGNED_IN = ADMINISTRATOR | WITH_A_ROLE | {"neighbour", "stranger"}
EVERYBODY = SIGNED_IN | {"anonymous"}
NOBODY = frozenset()

# Each follows the one before, but for the last: a verifiable vote whose trackers are published.
STAGES = ("setup", "open", "closed", "draft", "published", "verifiable")
# A walk takes long, so without --slow only the first stage is walked.
WALKS = [STAGES[0], *(pytest.param(stage, marks=pytest.mark.slow) for stage in STAGES[1:])]


@dataclass(frozen=True)
class Route:
    """`get` and `post` name exactly those who are let in, once the vote has reached `stage`.

    `arguments` has a value for each part of the path but `election_id`, or a function of the
    World that finds or makes it. A list of Routes tests one route in several ways.
    """

    get: frozenset = NOBODY
    post: frozenset = NOBODY
    stage: str = "open"
    arguments: dict = field(default_factory=dict)


def form(who, stage="open", **arguments):
    return Route(who, who, stage, arguments)


def page(who, stage="open", **arguments):
    return Route(who, NOBODY, stage, arguments)


def button(who, stage="open", **arguments):
    return Route(NOBODY, who, stage, arguments)
