from pathlib import Path

import click

from listbuilder.hosting.cli._installation import data_option, open_installation


@click.command("reset-password")
@click.argument("email")
@data_option
def command(email: str, data: Path | None) -> None:
    """Print a link with which somebody chooses a new password."""
    open_installation(data)
    from listbuilder.party.accounts.services import issue_password_link

    click.echo(issue_password_link(email=email))
