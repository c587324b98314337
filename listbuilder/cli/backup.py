from datetime import UTC, datetime
from pathlib import Path

import click

from listbuilder.cli._installation import data_option, database_errors, open_installation


@click.command("backup")
@click.argument("path", type=click.Path(path_type=Path))
@data_option
def command(path: Path, data: Path | None) -> None:
    """Write a backup to the new file PATH, or into the folder PATH. Voting can go on meanwhile."""
    open_installation(data, migrate=False)
    from listbuilder.backups.services.saving import make_backup

    if path.is_dir():
        path /= f"listbuilder-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.backup"
    with database_errors():
        manifest = make_backup(path=path)
    click.echo(f"Wrote {path}, as of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC.")
    click.echo("It holds the members' personal data, and no key to a ballot box.")
