"""The `listbuilder` command.

The commands of `counting` are offered too, and must load no Django. So the others import
Django's parts inside their functions, after `open_installation`.
"""

import click

import counting.cli
from listbuilder.core.errors import Refusal
from listbuilder.hosting.cli import rehearse, running, tonight, upkeep

COMMANDS = [
    running.demo,
    running.serve,
    tonight.tonight,
    running.migrate,
    running.worker,
    running.clock,
    upkeep.doctor,
    upkeep.fetch_libsodium,
    upkeep.trustees_page,
    upkeep.backup,
    upkeep.restore,
    upkeep.reset_password,
    upkeep.reset_second_factor,
    rehearse.rehearse,
    *counting.cli.main.commands.values(),
]


class Commands(click.Group):
    """Adds `import-members` only when it is asked for, since its module loads Django."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, "import-members"])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name == "import-members":
            from listbuilder.hosting.cli import import_members

            return import_members.command
        return self.commands.get(cmd_name)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            raise click.ClickException(str(refusal)) from refusal


@click.group(
    cls=Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="listbuilder")
def main() -> None:
    """Members rank the candidates, officers publish the list, auditors check the count."""
