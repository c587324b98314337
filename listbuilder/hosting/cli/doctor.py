from pathlib import Path

import click

from counting.cli.terminal import plain
from listbuilder.hosting.cli._installation import data_option, open_installation

SECONDS_IN_ALL = 10
COLOURS = {"ok": "green", "note": "yellow", "FAULT": "red"}


@click.command("doctor")
@data_option
def command(data: Path | None) -> None:
    """Check each part of the installation, and say how to mend it.

    Run it as the server's user, with the server's settings. It fails if it finds a fault.
    """
    open_installation(data, migrate=False)
    from django.urls import reverse

    from listbuilder.hosting.doctor import inside, outside
    from listbuilder.hosting.doctor.findings import examine

    reverse("home")  # Loading the pages' code must not use up the checks' time.
    checks = {
        "Database": inside.database,
        "Broker": inside.broker,
        "Key folder": inside.key_folder,
        "Disk": inside.disk,
        "Mail": outside.mail,
        "Public address": outside.public_address,
        "OpenID Connect": outside.provider,
        "Security": inside.security,
    }
    faults = 0
    for finding in examine(checks, seconds=SECONDS_IN_ALL):
        verdict = click.style(f"{finding.verdict:6}", fg=COLOURS[finding.verdict])
        click.echo(f"{verdict}{finding.subject:21}{plain(' '.join(finding.text.split()))}")
        if finding.remedy:
            click.echo(f"{'':27}{plain(finding.remedy)}")
        faults += finding.verdict == "FAULT"
    if faults:
        raise click.ClickException(f"Faults found: {faults}. Mend the first one first.")
    click.echo("\nNo fault was found.")
