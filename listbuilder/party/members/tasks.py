from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.party.members import services
from listbuilder.party.members.models import MemberImport


@handler("members.preview")
def preview(run: Run, *, upload_id: str) -> None:
    services.make_preview(run=run, upload=MemberImport.objects.get(pk=upload_id))


@handler("members.import")
def import_members(run: Run, *, upload_id: str) -> None:
    services.import_members(run=run, upload=MemberImport.objects.get(pk=upload_id))


@handler("members.clear")
def clear(run: Run) -> None:
    services.clear_registers(run=run)


@periodic(every=timedelta(hours=1))
def forget_old_imports() -> None:
    services.forget_old_imports()
