from uuid import UUID

from listbuilder.core.jobs.running import Run, handler
from listbuilder.setup.elections.models import Election
from listbuilder.vote.verifiable.services import closing


@handler("verifiable.make_archive")
def make_archive(run: Run, *, election_id: str) -> None:
    closing.make_archive(run=run, election_id=UUID(election_id), once_published=_call_trustees)


def _call_trustees(election: Election) -> None:
    """The first shuffle is due."""
