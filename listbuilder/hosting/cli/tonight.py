"""`listbuilder tonight`: a vote in one room, with no file of members."""

import textwrap
from ipaddress import IPv4Address, IPv4Network, ip_address
from pathlib import Path

import click
import ifaddr

from listbuilder.hosting.cli.installation import data_option, open_apart
from listbuilder.hosting.cli.running import address_of, listen, port_option, run_installation

# Routers and phones' hotspots hand out these, the likeliest first.
ROOM_NETWORKS = [IPv4Network(net) for net in ("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12")]
# How systems name the adapters of containers, virtual machines and VPNs, which no phone reaches.
VIRTUAL_NAMES = (
    "br-",
    "bridge",
    "docker",
    "lxc",
    "lxd",
    "podman",
    "ppp",
    "tailscale",
    "tap",
    "tun",
    "utun",
    "vbox",
    "veth",
    "virbr",
    "vmnet",
    "wg",
    "zt",
)
VIRTUAL_WORDS = ("virtual", "vpn", "wireguard")


def room_addresses() -> list[str]:
    """This computer's addresses, the likeliest first. It asks the system, and sends nothing."""
    ranked = []
    for adapter in ifaddr.get_adapters():
        name = adapter.nice_name.lower()
        virtual = name.startswith(VIRTUAL_NAMES) or any(word in name for word in VIRTUAL_WORDS)
        for address in (IPv4Address(each.ip) for each in adapter.ips if each.is_IPv4):
            if not (address.is_loopback or address.is_link_local):
                outside = [address not in network for network in ROOM_NETWORKS]
                ranked.append((virtual, outside, str(address)))
    return [address for _virtual, _outside, address in sorted(ranked)]


@click.command("tonight")
@port_option
@click.option("--host", help="The laptop's address on the room's network, if it finds another.")
@data_option
def tonight(port: int, host: str | None, data: Path | None) -> None:
    """Hold a vote in one room, with anonymous slips. It needs no file of members."""
    listener = listen(host or "0.0.0.0", port)
    bound, port = listener.getsockname()[:2]
    address, others = address_of(listener), list[str]()
    if ip_address(bound).is_unspecified:
        bound, *others = room_addresses() or ["127.0.0.1"]
        address = f"http://{bound}:{port}"
    open_apart("tonight", data, address)
    from listbuilder.hosting.tonight.services import PLAIN_HTTP, secret_link

    def started() -> None:
        click.echo(
            "Open this link on this laptop. Whoever has it runs the vote, so keep it secret."
        )
        click.echo(f"\n{secret_link()}\n")
        if ip_address(bound).is_loopback:
            click.echo("Phones cannot reach this address. Join the room's Wi-Fi and start again.")
        else:
            click.echo(f"Phones on the same network vote at {address}/vote/")
        if others:
            click.echo(f"If they cannot, start again with --host and one of: {', '.join(others)}")
        click.echo(f"\n{textwrap.fill(str(PLAIN_HTTP))}\n\nCtrl-C stops it. The ballots are kept.")

    run_installation(listener, started=started)
