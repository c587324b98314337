from listbuilder.outcome.audit.services import record_finding
from listbuilder.outcome.comparisons.services import start_comparison
from tests.access.expectations import (
    AUDITOR,
    EVERYBODY,
    NOBODY,
    OBSERVER,
    OFFICER,
    Route,
    button,
    form,
    page,
)


def version_id(world):
    return world.election.versions.get().pk


def compared(world):
    start_comparison(version=world.election.versions.get(), actor=world.users["auditor"])
    world.run_jobs()
    return "bottom-up"


def finding_id(world):
    auditor = world.users["auditor"]
    return record_finding(
        election=world.election, version=None, auditor=auditor, kind="finding", text="A typo."
    ).pk


CONTEST = {"stage": "count", "place": 1}

# A version's pages with their arguments, and whether they give ballots away.
VERSION_PAGES = {
    "list": ({}, False),
    "certificate": ({}, False),
    "declaration": ({}, False),
    "export": ({"kind": "csv"}, False),
    "ties": ({}, False),
    "search": ({}, False),
    "place": ({"place": 1}, False),
    "contest": (CONTEST, False),
    "rounds": (CONTEST, False),  # Others than auditors get only the final round.
    "row": (CONTEST | {"round": 1, "row": 1}, True),
    "ballots": ({}, True),
    "bundle": ({}, True),
    "proofs": ({}, True),
}

ROUTES = {
    "results:how": page(EVERYBODY),
    "results:how_in_detail": page(EVERYBODY),
    "results:index": page(EVERYBODY, "published"),
    "results:public": [page(NOBODY, "draft"), page(EVERYBODY, "published")],
    "results:feed": [page(NOBODY, "draft"), page(EVERYBODY, "published")],
    "results:embed": [page(NOBODY, "draft"), page(EVERYBODY, "published")],
    "reports:report": [page(OFFICER | AUDITOR, "draft"), page(EVERYBODY, "published")],
    "reports:remarks": form(OFFICER, "draft"),
    "results:list": page(OFFICER | AUDITOR | OBSERVER, "draft"),
    "results:rules": form(OFFICER, "draft"),
    "results:start": button(OFFICER, "draft"),
    "results:sign": form(OFFICER, "draft", number=1),
    "results:publish": form(OFFICER, "draft", number=1),
    "results:mail": button(OFFICER, "published", number=1),
    "results:change": form(OFFICER, "published", version_id=version_id, kind="withdrawal"),
    "results:set_aside": button(OFFICER, "draft", version_id=version_id),
    "comparisons:compare": page(AUDITOR, "draft"),
    "comparisons:start": button(AUDITOR, "draft"),
    "comparisons:rounds": page(AUDITOR, "draft", name=compared, number=1),
    "audit:answer": form(OFFICER, "draft", finding_id=finding_id),
    "audit:audit": Route(OFFICER | AUDITOR, AUDITOR, "draft"),
    "audit:version": Route(OFFICER | AUDITOR, AUDITOR, "draft", {"number": 1}),
}
for name, (more, secret) in VERSION_PAGES.items():
    arguments = {"number": 1, **more}
    inside = AUDITOR if secret else OFFICER | AUDITOR | OBSERVER
    ROUTES[f"results:version:{name}"] = Route(inside, stage="draft", arguments=arguments)
    ROUTES[f"results:published:{name}"] = [
        Route(NOBODY, stage="draft", arguments=arguments),
        Route(NOBODY if secret else EVERYBODY, stage="published", arguments=arguments),
    ]
