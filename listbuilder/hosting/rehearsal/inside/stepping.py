"""Walks the installation's work over the rehearsal's traps, one SQL statement at a time."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from django.db import connection

from listbuilder.core.jobs.running import Run
from listbuilder.hosting.rehearsal.traps import ANSWERING, CASTING, JOBS, MAILING, Trap
from listbuilder.vote.voting.services import casting


def report_steps(folder: str) -> None:
    """Must run before the views are imported, since they take `cast_ballot` by name."""
    cast_ballot, execute = casting.cast_ballot, Run.execute

    def cast_over_traps(**arguments: Any) -> casting.Answer:
        with connection.execute_wrapper(partial(_step, Trap(Path(folder), CASTING))):
            answer = cast_ballot(**arguments)
        Trap(Path(folder), ANSWERING).step()
        return answer

    def execute_over_traps(run: Run) -> None:
        if run.job.handler not in JOBS:
            return execute(run)
        with connection.execute_wrapper(partial(_step, Trap(Path(folder), JOBS[run.job.handler]))):
            return execute(run)

    patch.object(casting, "cast_ballot", cast_over_traps).start()
    patch.object(Run, "execute", execute_over_traps).start()


def _step(trap: Trap, execute: Callable[..., Any], sql: str, *more: Any) -> Any:
    # A mailing is many jobs. The others are one, which must not get away by being short.
    ends_the_job = sql.startswith('UPDATE "jobs_job"') and '"finished_at"' in sql
    trap.step(last=ends_the_job and trap.name != MAILING)
    return execute(sql, *more)
