"""The two jobs of an import also concern the rolls, so they are in setup/rolls/tasks.py."""

from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.party.members import services


@handler("members.clear")
def clear(run: Run) -> None:
    services.clear_registers(run=run)


@periodic(every=timedelta(hours=1))
def forget_old_imports() -> None:
    services.forget_old_imports()
