"""Options that several commands share."""

import click

seed = click.option(
    "--seed",
    metavar="TEXT",
    help="Draw the lot order, which settles ties, from this text. "
    "Without it, the lot order is the file's order of candidates.",
)
withdraw = click.option(
    "--withdraw",
    metavar="NAME",
    multiple=True,
    help="Count as if this candidate had not stood. May be repeated.",
)
as_json = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, and nothing else, on standard output."
)
