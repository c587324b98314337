"""The `listbuilder` command.

Each module here whose name has no leading underscore is a command, and calls it `command`. It
imports Django's parts inside the function, after `open_installation`. The commands of
`counting` are offered as well, and load no Django.
"""

import pkgutil
from importlib import import_module

import click

from listbuilder.core.errors import Refusal


def _own_commands() -> list[str]:
    modules = pkgutil.iter_modules(__path__)
    return [module.name.replace("_", "-") for module in modules if module.name[0] != "_"]


def _counting() -> click.Group:
    group: click.Group = import_module("counting.cli").main
    return group


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*_own_commands(), *_counting().list_commands(ctx)])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _own_commands():
            return _counting().get_command(ctx, cmd_name)
        command: click.Command = import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            raise click.ClickException(str(refusal)) from refusal


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="listbuilder")
def main() -> None:
    """Members rank the candidates, officers publish the list, auditors check the count."""
