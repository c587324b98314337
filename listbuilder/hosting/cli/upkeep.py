"""The commands with which a host looks after an installation."""

import os
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path

import click

from counting.cli.terminal import plain
from listbuilder.core import libsodium
from listbuilder.core.errors import Refusal
from listbuilder.hosting.cli.installation import data_option, database_errors, open_installation
from listbuilder.vote.trustees import one_file

SECONDS_IN_ALL = 10
COLOURS = {"ok": "green", "note": "yellow", "FAULT": "red"}


@click.command("doctor")
@data_option
def doctor(data: Path | None) -> None:
    """Check the installation, and say how to mend it.

    Run it as the server's user, with the server's settings. It fails if it finds a fault.
    """
    open_installation(data, migrate=False)
    from django.urls import reverse

    from listbuilder.hosting.doctor import CHECKS, examine

    reverse("home")  # Loading the pages' code must not use up the checks' time.
    faults = 0
    for finding in examine(CHECKS, seconds=SECONDS_IN_ALL):
        verdict = click.style(f"{finding.verdict:6}", fg=COLOURS[finding.verdict])
        click.echo(f"{verdict}{finding.subject:21}{plain(' '.join(finding.text.split()))}")
        if finding.remedy:
            click.echo(f"{'':27}{plain(finding.remedy)}")
        faults += finding.verdict == "FAULT"
    if faults:
        raise click.ClickException(f"Faults found: {faults}. Mend the first one first.")
    click.echo("\nNo fault was found.")


@click.command("fetch-libsodium")
def fetch_libsodium() -> None:
    """Fetch what browsers need for a verifiable vote. This needs npm."""
    if libsodium.is_there():
        click.echo(f"libsodium.js {libsodium.VERSION} is already in {libsodium.FOLDER}.")
    else:
        libsodium.fetch()
        click.echo(f"libsodium.js {libsodium.VERSION} is now in {libsodium.FOLDER}.")
        click.echo("If listbuilder is running, restart it.")


@click.command("trustees-page")
@click.argument("path", type=click.Path(dir_okay=False, path_type=Path), default=one_file.NAME)
def trustees_page(path: Path) -> None:
    """Write a verifiable vote's page for trustees. It is one file, to keep and open locally."""
    page = one_file.build()
    try:
        path.write_bytes(page)
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {error.strerror}.") from error
    click.echo(f"Wrote {path}. Its SHA-256 is {sha256(page).hexdigest()}.")


@click.command("backup")
@click.argument("path", type=click.Path(readable=False))
@data_option
def backup(path: str, data: Path | None) -> None:
    """Write a backup. PATH is a new file or a folder. Voting can go on meanwhile."""
    open_installation(data, migrate=False)
    from listbuilder.hosting.backups.services import make_backup

    file = Path(path)
    # A Path drops the last slash, and a folder that is missing would become the file's name.
    if path.endswith("/") or os.path.isdir(path):
        file /= f"listbuilder-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.backup"
    with database_errors():
        manifest = make_backup(path=file)
    click.echo(f"Wrote {file}, as of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC.")
    click.echo("It is not encrypted, and holds members' data and the secrets of second factors.")
    click.echo("It holds no key to a ballot box. Keep it apart from those keys and their shares.")


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@click.option("--check", is_flag=True, help="Only check that the file is whole and can be read.")
@data_option
def restore(file: Path, check: bool, data: Path | None) -> None:
    """Fill an empty database from a backup. Votes that were open are paused."""
    open_installation(data, migrate=False)
    from django.conf import settings
    from django.urls import reverse

    from listbuilder.hosting.backups.services import check_backup, restore_backup, secret_key_mark
    from listbuilder.setup.elections.models import Election

    if check:
        manifest = check_backup(path=file)
        click.echo(f"The backup of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC is whole.")
        return
    with database_errors():
        manifest = restore_backup(path=file)
    click.echo(f"Restored the backup of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC.")
    click.echo("Everybody must sign in again. Mail that was waiting is not sent by itself.")
    if manifest.secret_key_mark != secret_key_mark():
        click.echo(
            "The secret key is new, so mailed links that offer a role or a new password no longer "
            "work. Passwords and members' links do."
        )
    for election in Election.objects.filter(state=Election.State.PAUSED).order_by("created_at"):
        title = "".join(letter for letter in election.title if letter.isprintable())
        address = settings.PUBLIC_URL + reverse("backups:resume", args=[election.pk])
        click.echo(f"\nVoting is paused in “{title}”. Start the server; an officer resumes it at")
        click.echo(address)


@click.command("reset-password")
@click.argument("email")
@data_option
def reset_password(email: str, data: Path | None) -> None:
    """Print a link for choosing a new password."""
    open_installation(data)
    from listbuilder.party.accounts.services import issue_password_link

    click.echo(issue_password_link(email=email))


@click.command("reset-second-factor")
@click.argument("email")
@data_option
def reset_second_factor(email: str, data: Path | None) -> None:
    """Remove somebody's lost second factor. First make sure who is asking."""
    open_installation(data)
    from listbuilder.party.accounts.second_factor import reset

    reset(email=email)
    click.echo("Their second factor is removed, and their devices are signed out.")
    click.echo("Until they set up another, their password alone opens the account.")
