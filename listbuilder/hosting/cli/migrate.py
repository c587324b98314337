from pathlib import Path

import click

from listbuilder.hosting.cli._installation import (
    data_option,
    offer_first_administrator,
    open_installation,
)


@click.command("migrate")
@data_option
def command(data: Path | None) -> None:
    """Create or update the database, for a server that does not use `serve`."""
    open_installation(data)
    click.echo("The database is up to date.")
    offer_first_administrator()
