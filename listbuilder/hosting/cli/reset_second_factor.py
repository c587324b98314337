from pathlib import Path

import click

from listbuilder.hosting.cli._installation import data_option, open_installation


@click.command("reset-second-factor")
@click.argument("email")
@data_option
def command(email: str, data: Path | None) -> None:
    """Remove somebody's lost second factor. First make sure who is asking."""
    open_installation(data)
    from listbuilder.party.accounts.second_factor import reset

    reset(email=email)
    click.echo("Their second factor is removed, and their devices are signed out.")
    click.echo("Until they set up another, their password alone opens the account.")
