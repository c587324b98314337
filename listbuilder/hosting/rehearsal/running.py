"""Starts what a rehearsal needs, plays it, stops everything, and writes the report."""

import json
import math
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

from counting.errors import CountingError
from listbuilder.hosting.rehearsal.browser import Site
from listbuilder.hosting.rehearsal.faults import Faults
from listbuilder.hosting.rehearsal.installation import Services, running_installation
from listbuilder.hosting.rehearsal.journal import Journal, RehearsalError
from listbuilder.hosting.rehearsal.mail_server import running_mail_server
from listbuilder.hosting.rehearsal.playing import Play
from listbuilder.hosting.rehearsal.script import Script
from listbuilder.hosting.rehearsal.selection import SelectionPlay
from listbuilder.hosting.rehearsal.voting import AT_A_TIME

REPORT_VERSION = 1
OUTPUTS = ("cast.blt", "counted.blt", "bundle.zip", "election.bel", "report.json", "server.log")
MOST_MESSAGES = 100
COUNTED = ("casts", "mails", "requests", "unanswered", "counts_meanwhile")
PERCENTILES = {"p50": 0.5, "p90": 0.9, "p95": 0.95, "p99": 0.99, "max": 1}

# Mails a minute. The usual rate spares a real mail server, and would only slow a rehearsal.
EMAIL_RATE = "1000000"


def run_rehearsal(
    *,
    script: Script,
    out: Path,
    say: Callable[[str], None],
    services: Services | None = None,
    faults: bool = False,
    lists: int | None = None,
) -> dict[str, Any]:
    """Returns the report, which is also written if the rehearsal breaks off."""
    if services:
        services.check()
    out.mkdir(parents=True, exist_ok=True)
    for name in OUTPUTS:  # A file from an earlier rehearsal must not pass for this one's.
        (out / name).unlink(missing_ok=True)
        for folder in out.glob("list-[0-9]*/"):
            (folder / name).unlink(missing_ok=True)
    for folder in out.glob("list-[0-9]*/"):
        with suppress(OSError):  # It holds something of the user's.
            folder.rmdir()
    journal = Journal(say)
    try:
        _play(script, out, journal, services, faults, lists)
    except (RehearsalError, CountingError) as failure:
        journal.error(str(failure))
    except BaseException as error:
        journal.error(f"The rehearsal broke off: {error!r}")
        raise
    finally:
        report = _report(script, journal, services)
        (out / "report.json").write_text(json.dumps(report, indent=2) + "\n")
    return report


def _play(
    script: Script,
    out: Path,
    journal: Journal,
    services: Services | None,
    with_faults: bool,
    lists: int | None,
) -> None:
    log = out / "server.log"
    with ExitStack() as running:
        with journal.act("start", "A throwaway installation and a mail server are starting."):
            temporary = tempfile.TemporaryDirectory(prefix="listbuilder-rehearsal-")
            folder = Path(running.enter_context(temporary))
            inbox = running.enter_context(running_mail_server(journal))
            settings = {"EMAIL_URL": inbox.url, "EMAIL_RATE": EMAIL_RATE}
            if with_faults:
                settings["REHEARSAL_BREAKPOINTS"] = str(folder)
            installation = running.enter_context(
                running_installation(
                    folder=folder, services=services, settings=settings, log=log, journal=journal
                )
            )
        faults = Faults(folder, installation, journal, script.seed) if with_faults else None
        if faults:
            running.enter_context(faults.watching())
        site = running.enter_context(closing(Site(installation.url, installation.ports, journal)))
        play = partial(SelectionPlay, lists=lists) if lists else Play
        play(script, site, inbox, out, faults).perform(installation.first_administrator_link)
    # A job or the clock that meets this tries again, so no page need show it.
    if "database is locked" in log.read_text(errors="replace"):
        journal.error(f"The database was locked for too long. See {log}.")


def _report(script: Script, journal: Journal, services: Services | None) -> dict[str, Any]:
    return {
        "version": REPORT_VERSION,
        "seed": script.seed,
        "voters": len(script.voters),
        "candidates": len(script.candidates),
        "verifiable": script.verifiable,
        "installation": "server" if services else "embedded",
        "at_a_time": AT_A_TIME,
        "errors": len(journal.errors),
        "error_messages": journal.errors[:MOST_MESSAGES],
        "cast": None,
        "counted": None,
        "identical": False,
        "same_list": False,
        "fingerprint": None,
        "timed_casts": 0,
        "casts_per_second": None,
        "minimal_posts_per_second": None,
        "journeys_per_second": None,
        **journal.facts,
        **{name: journal.counts[name] for name in COUNTED},
        "latency_ms": {name: _percentiles(times) for name, times in journal.latencies.items()},
        "kills": len(journal.kills),
        "killed": journal.kills,
        "habits": Counter(voter.habit for voter in script.voters),
        "seconds": journal.seconds,
    }


def _percentiles(seconds: list[float]) -> dict[str, float]:
    ordered = sorted(seconds)
    return {
        name: round(1000 * ordered[math.ceil(share * len(ordered)) - 1], 1)
        for name, share in PERCENTILES.items()
    }
