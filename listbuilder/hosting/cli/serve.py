import ipaddress
import os
from pathlib import Path

import click

from listbuilder.hosting.cli._installation import (
    data_option,
    offer_first_administrator,
    open_installation,
)
from listbuilder.hosting.cli._running import address_of, listen, port_option, run_installation


@click.command("serve")
@port_option
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@data_option
def command(port: int, host: str, data: Path | None) -> None:
    """Run the party's installation: its pages, workers and clock."""
    listener = listen(host, port)
    if not os.environ.get("PUBLIC_URL"):
        if ipaddress.ip_address(listener.getsockname()[0]).is_unspecified:
            raise click.ClickException(
                f"With --host {host}, set PUBLIC_URL to the address that people will type."
            )
        os.environ["PUBLIC_URL"] = address_of(listener)
    open_installation(data)
    from django.conf import settings

    def started() -> None:
        click.echo(f"listbuilder is running at {settings.PUBLIC_URL}/ (Ctrl-C stops it).")
        click.echo(f"Its data folder is {settings.DATA_DIR}")
        offer_first_administrator()

    run_installation(listener, started=started)
