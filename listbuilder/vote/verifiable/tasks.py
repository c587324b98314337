from uuid import UUID

from listbuilder.core.jobs.running import Run, handler
from listbuilder.vote.verifiable.services import closing


@handler("verifiable.make_archive")
def make_archive(run: Run, *, election_id: str) -> None:
    closing.make_archive(run=run, election_id=UUID(election_id))
