from listbuilder.setup.balance.models import FixedPlace, Settings
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.candidates.services.entering import add_candidates
from listbuilder.setup.elections.copying import Copy

ORDER = 30


def fill(copy: Copy) -> None:
    """The rules are open to change again. Whoever does not stand loses their tags and place."""
    source, target = copy.source, copy.target
    old = settings_of(source)
    if old.reopen and old.reopen.name not in copy.names:
        add_candidates(election=target, officer=copy.officer, names=[old.reopen.name])
    standing = {candidate.name: candidate for candidate in target.candidates.all()}
    Settings.objects.create(
        election=target,
        length=old.length,
        choose=old.choose,
        on_leaving=old.on_leaving,
        reopen=standing[old.reopen.name] if old.reopen else None,
    )

    places: dict[int, FixedPlace] = {}
    for row in source.fixed_places.select_related("candidate"):
        candidate = standing.get(str(row)) if row.candidate else None
        if candidate or (row.outsider and copy.names):
            places[row.pk] = target.fixed_places.create(
                place=row.place, candidate=candidate, outsider=row.outsider
            )

    tags = {}
    for tag in source.tags.prefetch_related("candidates", "outsiders"):
        tags[tag.pk] = twin = target.tags.create(name=tag.name, public=tag.public)
        twin.candidates.set(standing[c.name] for c in tag.candidates.all() if c.name in standing)
        twin.outsiders.set(places[row.pk] for row in tag.outsiders.all() if row.pk in places)
    for rule in source.balance_rules.all():
        held = tags[rule.tag_id] if rule.tag_id else None
        target.balance_rules.create(position=rule.position, tag=held, keys=rule.keys)
