from datetime import datetime, timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.hosting.retention import selectors, services


@handler(selectors.JOB)
def purge(
    run: Run, *, days: int, cutoff: str, election_ids: list[str], register_id: int | None
) -> None:
    services.purge(
        run=run,
        days=days,
        cutoff=datetime.fromisoformat(cutoff),
        election_ids=election_ids,
        register_id=register_id,
    )


periodic(every=timedelta(hours=1))(services.purge_if_due)
