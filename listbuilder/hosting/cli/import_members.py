import sys
from dataclasses import replace
from pathlib import Path

import click
from django.conf import settings

from counting.cli import options
from counting.cli.terminal import counted, heading, plain, print_json, say, table
from counting.errors import CountingError
from counting.files.text import load
from listbuilder.core.errors import Refusal
from listbuilder.hosting.cli.installation import data_option, open_installation
from listbuilder.party.members.files.columns import (
    Matching,
    MemberTable,
    Remembered,
    guess_matching,
    read_member_tables,
    remembered_encoding,
)
from listbuilder.party.members.files.dates import DateOrder
from listbuilder.party.members.files.headings import EMAILS, NAME_PARTS, Field
from listbuilder.party.members.files.merging import Doubt, compare
from listbuilder.party.members.files.reading import Reading, read_members

SHOWN = 10


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Only read the file. This needs no installation.")
@click.option("--json", "as_json", is_flag=True, help="Print the members and problems as JSON.")
@click.option(
    "--lapse/--keep",
    default=None,
    help="Mark members whom the file lacks as lapsed, or keep them. The default is to ask, "
    "and to keep them if there is no terminal to ask on.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADING",
    help=f"Correct a guess. FIELD is one of: {', '.join(Field)}. An empty HEADING means none.",
)
@click.option(
    "--dates",
    type=click.Choice([order.value for order in DateOrder]),
    help="How to read a joining date such as 03/04/2020.",
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
@options.encoding
@data_option
def command(
    file: Path,
    dry_run: bool,
    as_json: bool,
    lapse: bool | None,
    columns: tuple[str, ...],
    dates: str | None,
    sheet: str | None,
    encoding: str | None,
    data: Path | None,
) -> None:
    """Import members from a CSV, xlsx or ods file.

    Importing again updates members by their number. It never alters a frozen roll.
    """
    if dry_run and not settings.configured:
        settings.configure(USE_I18N=False)
    elif not dry_run:
        open_installation(data)
    try:
        content, remembered = load(file), {} if dry_run else _remembered()
        if not encoding and (encoding := remembered_encoding(content, remembered)):
            click.echo(f"Read as {encoding}, as was chosen before. --encoding overrules.", err=True)
        tables = read_member_tables(content, encoding)
        matching = _matching(tables, sheet, columns, remembered)
        reading = read_members(
            tables, replace(matching, date_order=DateOrder(dates) if dates else None)
        )
        if dry_run:
            reading.problems += compare(reading, []).problems
            outcome = "Dry run: nothing was imported."
        else:
            outcome = _import(file.name, content, reading, lapse)
    except (CountingError, Refusal, OSError) as error:
        raise click.ClickException(plain(str(error))) from error
    if as_json:
        _print_json(reading)
    else:
        _print_report(reading)
    for note in [*reading.notes, outcome]:
        click.echo(plain(note), err=as_json)


def _remembered() -> Remembered:
    from listbuilder.party.members.models import Register

    columns: Remembered = (Register.current() or Register()).columns
    return columns


def _matching(
    tables: list[MemberTable], name: str | None, choices: tuple[str, ...], remembered: Remembered
) -> Matching:
    names = [each.source.name for each in tables]
    if name is not None and name not in names:
        raise Refusal(f"The file has no sheet “{name}”. Its sheets: {', '.join(names) or 'none'}.")
    at = guess_matching(tables, remembered).sheet if name is None else names.index(name)
    matching = tables[at].matching(at, remembered)
    columns, headings = dict(matching.columns), tables[at].headings
    listed = f"The headings on line {tables[at].header_line} are: {', '.join(headings[:40])}."
    if not tables[at].headed:
        listed = f"The file has no headings, so its columns are: {', '.join(headings[:40])}."
    if any(choice.startswith("email=") for choice in choices):  # That column, and no other.
        columns = {field: column for field, column in columns.items() if field not in EMAILS}
    for choice in choices:
        field, equals, wanted = choice.partition("=")
        if not equals or field not in list(Field):
            raise Refusal(
                f"--column takes FIELD=HEADING, where FIELD is one of: {', '.join(Field)}."
            )
        if wanted and wanted not in headings:
            raise Refusal(f"No column is headed “{wanted}”. {listed}")
        columns.pop(Field(field), None)
        if wanted:
            columns[Field(field)] = headings.index(wanted)
            if field in NAME_PARTS[1:]:
                columns.pop(Field.NAME, None)
    if Field.NUMBER not in columns:
        raise Refusal(
            f"No column of member numbers was found. {listed} "
            "Name it with --column number=HEADING. "
            "If you have no numbers, name the column of e-mail addresses."
        )
    if Field.EMAIL not in columns and not columns.keys().isdisjoint(EMAILS):
        raise Refusal("A second e-mail column needs a first. Name it with --column email=HEADING.")
    return replace(matching, columns=columns)


def _import(name: str, content: bytes, reading: Reading, lapse: bool | None) -> str:
    from listbuilder.core.jobs.models import Job
    from listbuilder.core.jobs.services import cancel
    from listbuilder.core.jobs.workers import start_heartbeat
    from listbuilder.party.members.models import Register
    from listbuilder.party.members.services import import_unseen, people_in

    if reading.ambiguous_date:
        raise Refusal(
            f"The joining date {reading.ambiguous_date} can be read in two ways. "
            "Say which with --dates day-first or --dates month-first. Nothing was imported."
        )
    if not reading.people:
        raise Refusal("The file holds no members. --dry-run lists its problems.")
    register = Register.current() or Register()
    changes = compare(reading, people_in(register), register.told_apart)
    answers = _ask_about(changes.doubts) if sys.stdin.isatty() else {}
    if answers:
        changes = compare(reading, people_in(register), register.told_apart, answers)
    reading.problems += changes.problems
    absent = counted(len(changes.absent), "member")
    if lapse is None and changes.absent and sys.stdin.isatty():
        lapse = click.confirm(f"The file lacks {absent}. Mark them as lapsed?", err=True)
    run = import_unseen(
        file_name=name,
        content=content,
        matching=reading.matching,
        register_id=register.pk,
        lapse=bool(lapse),
        answers=answers,
    )
    heartbeat = start_heartbeat(run.renew)  # or a worker would take over a long import
    try:
        run.execute()
    finally:
        heartbeat.set()
        cancel(job=run.job)  # After Ctrl-C, no worker must finish it unasked.
    if run.job.state != Job.State.DONE:
        raise Refusal(run.job.failure_text or "The import was interrupted.")
    outcome = "Imported: {new:,} new, {updated:,} updated, {unchanged:,} unchanged.".format(
        **changes.counts()
    )
    if changes.absent:
        fate = "marked as lapsed" if lapse else "kept; --lapse would mark them as lapsed"
        outcome += f" The file lacks {absent}: {fate}."
    return outcome


def _ask_about(doubts: list[Doubt]) -> dict[str, bool]:
    answers, answer = {}, ""
    for doubt in doubts:
        if not doubt.presumed_one:
            if not answer.startswith("all"):
                question = f"{doubt} If so, {doubt.if_one}. One person or two?"
                choices = click.Choice(["one", "two", "all-one", "all-two"])
                answer = click.prompt(plain(question), type=choices, err=True)
            answers[doubt.key] = answer.endswith("one")
    return answers


def _print_json(reading: Reading) -> None:
    members = [
        {"number": person.number, "name": person.name, "email": person.email or None}
        for person in reading.people.values()
    ]
    problems = [{"lines": p.lines, "why": p.why, "left_out": p.left_out} for p in reading.problems]
    print_json({"members": members, "problems": problems})


def _print_report(reading: Reading) -> None:
    people = list(reading.people.values())
    matched = (f"{field}={reading.headings[at]}" for field, at in reading.matching.columns.items())
    say(f"Columns: {', '.join(matched)}")
    heading(counted(len(people), "member"))
    rows = [(p.number, p.name, p.email, p.region, p.joined or "") for p in people[:SHOWN]]
    table(["Number", "Name", "E-mail address", "Region", "Joined"], rows)
    if len(people) > SHOWN:
        say(f"and {len(people) - SHOWN:,} more")
    heading(counted(len(reading.problems), "problem"))
    for problem in reading.problems:
        lines = "Line" if len(problem.lines) == 1 else "Lines"
        left_out = " Left out." if problem.left_out else ""
        say(f"{lines} {', '.join(map(str, problem.lines))}: {problem.why}{left_out}")
    say()
