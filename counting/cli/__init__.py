"""The command line. See docs/counting/command-line.md."""

import click

from counting.cli.commands import convert_command, count_command
from counting.cli.comparing import compare_command, sets_command
from counting.cli.layouts import layout_command
from counting.cli.verifying import verify_command

main = click.Group(
    commands=[
        compare_command,
        convert_command,
        count_command,
        layout_command,
        sets_command,
        verify_command,
    ],
    help="Count ranked ballots into a party list, and check the count.",
    context_settings={"help_option_names": ["-h", "--help"]},
)
