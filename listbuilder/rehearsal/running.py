"""Starts what a rehearsal needs, plays it, stops everything, and writes the report."""

import json
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from counting.errors import CountingError
from listbuilder.rehearsal.browser import Site
from listbuilder.rehearsal.installation import running_installation
from listbuilder.rehearsal.journal import Journal, Mishap
from listbuilder.rehearsal.playing import Play
from listbuilder.rehearsal.post import running_post_office
from listbuilder.rehearsal.script import Script

REPORT_VERSION = 1
OUTPUTS = ("cast.blt", "counted.blt", "bundle.zip", "report.json", "server.log")
MOST_MESSAGES = 100

# Mails a minute. The usual rate spares a real mail server, and would only slow a rehearsal.
EMAIL_RATE = "1000000"


def rehearse(*, script: Script, out: Path, say: Callable[[str], None]) -> dict[str, Any]:
    """Returns the report, which is also written if the rehearsal breaks off."""
    out.mkdir(parents=True, exist_ok=True)
    for name in OUTPUTS:  # A file from an earlier rehearsal must not pass for this one's.
        (out / name).unlink(missing_ok=True)
    journal = Journal(say)
    try:
        _play(script, out, journal)
    except (Mishap, CountingError) as mishap:
        journal.error(str(mishap))
    except BaseException as error:
        journal.error(f"The rehearsal broke off: {error!r}")
        raise
    finally:
        report = _report(script, journal)
        (out / "report.json").write_text(json.dumps(report, indent=2) + "\n")
    return report


def _play(script: Script, out: Path, journal: Journal) -> None:
    with ExitStack() as running:
        with journal.act("start", "A throwaway installation and a mail server are starting."):
            post = running.enter_context(running_post_office(journal))
            settings = {"EMAIL_URL": post.url, "EMAIL_RATE": EMAIL_RATE}
            installation = running.enter_context(
                running_installation(settings=settings, log=out / "server.log", journal=journal)
            )
        site = running.enter_context(closing(Site(installation.url, journal)))
        Play(script, site, post, out).perform(installation.first_administrator_link)


def _report(script: Script, journal: Journal) -> dict[str, Any]:
    return {
        "version": REPORT_VERSION,
        "seed": script.seed,
        "voters": len(script.voters),
        "candidates": len(script.candidates),
        "errors": len(journal.errors),
        "error_messages": journal.errors[:MOST_MESSAGES],
        "cast": None,
        "counted": None,
        "identical": False,
        "fingerprint": None,
        **journal.facts,
        **{name: journal.counts[name] for name in ("casts", "mails", "requests", "unanswered")},
        "habits": Counter(voter.habit for voter in script.voters),
        "seconds": journal.seconds,
    }
