from dataclasses import replace

from django.db import connection

from listbuilder.setup.elections.copying import Copy
from listbuilder.setup.rolls.models import Roll, RollEntry, Selection
from listbuilder.setup.rolls.services.drawing import choose_roll, freeze_roll, latest_roll

ORDER = 40


def fill(copy: Copy) -> None:
    if copy.same_roll and (roll := Roll.of(copy.source)):
        _repeat(roll, copy)
    elif latest := latest_roll(copy.source):
        selection = replace(Selection.load(latest.selection), regions=copy.regions)
        choose_roll(election=copy.target, selection=selection, officer=copy.officer)


def _repeat(roll: Roll, copy: Copy) -> None:
    """The same people, frozen at once, since the next import would draw the roll anew."""
    twin = copy.target.rolls.create(
        selection=roll.selection, register_id=roll.register_id, published=True
    )
    # One statement, because a roll may be too large to pass through a request row by row.
    table, kept = RollEntry._meta.db_table, "number, name, email, language, search, added_late"
    checked_in_at = "checked_in_at" if copy.check_ins else "NULL"
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table}"
            f" (roll_id, election_id, has_voted, voted_on_paper, checked_in_at, {kept})"
            f" SELECT %s, %s, FALSE, FALSE, {checked_in_at}, {kept}"
            f" FROM {table} WHERE roll_id = %s ORDER BY id",
            [twin.pk, copy.target.pk.hex, roll.pk],
        )
    freeze_roll(election=copy.target, actor=copy.officer)
