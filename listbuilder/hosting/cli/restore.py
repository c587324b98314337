from pathlib import Path

import click

from listbuilder.hosting.cli._installation import data_option, database_errors, open_installation


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@click.option("--check", is_flag=True, help="Only check that the file is whole and can be read.")
@data_option
def command(file: Path, check: bool, data: Path | None) -> None:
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
