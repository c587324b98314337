from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.office.uploads import services


@handler("uploads.read")
def read(run: Run, *, upload_id: str) -> None:
    services.read_files(run=run, upload_id=upload_id)


@periodic(every=timedelta(minutes=1))
def clear_abandoned_uploads() -> None:
    # A few at a time, since the clock has elections to open and close.
    for upload in services.abandoned_uploads()[:3]:
        services.discard(upload=upload)
