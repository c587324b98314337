"""Reports each SQL statement of a cast or a job as a step towards the rehearsal's breakpoints."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.urls import resolve

from listbuilder.core.jobs.running import HANDLERS, Run
from listbuilder.hosting.rehearsal.faults import ANSWERING, CASTING, JOBS, MAILING, Breakpoint


def _step(name: str, *, last: bool = False) -> None:
    Breakpoint(Path(os.environ["REHEARSAL_BREAKPOINTS"]), name).step(last=last)


def _statement(name: str, execute: Callable[..., Any], *arguments: Any) -> Any:
    if name != CASTING or connection.in_atomic_block:
        _step(name)
    return execute(*arguments)


def watch_casts(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or resolve(request.path).view_name != "voting:cast":
            return get_response(request)
        with connection.execute_wrapper(partial(_statement, CASTING)):
            response = get_response(request)
        if response.status_code == 200:
            _step(ANSWERING)
        return response

    return middleware


class WatchedRun(Run):
    @contextmanager
    def holding(self) -> Iterator[None]:
        """A job with fewer steps than were drawn stops as it stores. A mailing is many jobs."""
        with super().holding():
            yield
            name = JOBS[self.job.handler]
            _step(name, last=name != MAILING)


def watch_jobs() -> None:
    def watched(handler: Callable[..., None], run: Run, /, **arguments: Any) -> None:
        with connection.execute_wrapper(partial(_statement, JOBS[run.job.handler])):
            handler(WatchedRun(run.job), **arguments)

    for name in JOBS:
        HANDLERS[name] = partial(watched, HANDLERS[name])
