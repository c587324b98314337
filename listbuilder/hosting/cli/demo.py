import os
from pathlib import Path

import click

from listbuilder.core.folders import data_folder
from listbuilder.hosting.cli._installation import data_option, open_installation
from listbuilder.hosting.cli._running import address_of, listen, port_option, run_installation

# Any visitor can act as the demo's officer, so it must reach nothing of a real installation.
IGNORED = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "KEY_DIR", "SECRET_KEY")


@click.command("demo")
@port_option
@data_option
def command(port: int, data: Path | None) -> None:
    """Try listbuilder on sample elections, on this machine only."""
    listener = listen("127.0.0.1", port)
    address = address_of(listener)
    for name in IGNORED:
        os.environ.pop(name, None)
    os.environ.update(PUBLIC_URL=address, DJANGO_SETTINGS_MODULE="listbuilder.settings.demo")
    open_installation((data or data_folder()) / "demo")
    from listbuilder.hosting.demo.seeding import seed_demo

    run_installation(
        listener,
        prepare=seed_demo,
        started=lambda: click.echo(f"The demo is running at {address}/ (Ctrl-C stops it)."),
    )
