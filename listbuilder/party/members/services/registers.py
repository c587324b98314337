"""Writing a new version of the members, which nobody sees until it is whole."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.dispatch import Signal
from django.utils.translation import gettext as _

from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.party.members.chunks import CHUNK, delete_in_chunks, writing
from listbuilder.party.members.files.reading import Person
from listbuilder.party.members.models import Member, Register
from listbuilder.party.members.search import search_text

# Officers see the values of a column that they can select by. One with more values than this,
# or in which most values belong to one member, is personal rather than a grouping.
MOST_GROUPS = 500
FEW_GROUPS = 12

# Sent in the transaction that publishes a register.
register_published = Signal()


def current_register_id() -> int | None:
    return Register.objects.filter(published=True).values_list("pk", flat=True).first()


def people_in(register_id: int | None) -> Iterator[Person]:
    rows = Member.objects.filter(register=register_id or 0).order_by("pk")
    values = rows.values_list(
        "number", "name", "email", "region", "joined", "other", "lapsed", "language"
    )
    return (Person(*row) for row in values.iterator(CHUNK))


def write_register(*, run: Run, people: list[Person]) -> Register:
    current = [person for person in people if not person.lapsed]
    regions = Counter(person.region for person in current)
    register = Register.objects.create(
        job=run.job,
        regions=regions if any(regions) else {},
        groups=_groups(current),
        has_joining_dates=any(person.joined for person in current),
    )
    searches = {p.number: search_text(name=p.name, number=p.number, email=p.email) for p in people}
    people = sorted(people, key=lambda person: searches[person.number])
    for start in range(0, len(people), CHUNK):
        members = [
            Member(
                register_id=register.pk,
                number=person.number,
                name=person.name,
                email=person.email,
                region=person.region,
                joined=person.joined,
                language=person.language,
                other=person.other,
                lapsed=person.lapsed,
                search=searches[person.number],
            )
            for person in people[start : start + CHUNK]
        ]
        with writing(run, members):
            Member.objects.bulk_create(members)
        run.progress(start, len(people), _("Storing the members"))
    return register


def _groups(people: list[Person]) -> dict[str, dict[str, int]]:
    columns: dict[str, Counter[str]] = defaultdict(Counter)
    for person in people:
        for heading, value in person.other.items():
            if value and len(columns[heading]) <= MOST_GROUPS:
                columns[heading][value] += 1
    return {
        heading: values + Counter({"": len(people) - values.total()})
        for heading, values in columns.items()
        if len(values) <= min(MOST_GROUPS, max(FEW_GROUPS, values.total() // 2))
    }


def publish_register(*, register: Register, replacing: int | None) -> None:
    """Call this in a transaction. Of two imports that began with the same members, one wins."""
    list(Register.objects.select_for_update().order_by("pk").values_list("pk"))
    require_current(replacing)
    Register.objects.update(published=False)
    register.published = True
    register.save(update_fields=["published"])
    register_published.send(sender=Register)


def require_current(register_id: int | None) -> None:
    if current_register_id() != register_id:
        raise Refusal(
            _("Another import has changed the members since this preview. Nothing was imported.")
        )


def clear_registers(*, run: Run) -> None:
    """Delete the versions that were replaced, and those of imports that never finished."""
    for register in Register.objects.filter(published=False).exclude(job__state__in=Job.ACTIVE):
        delete_in_chunks(run, register.members.all())
        register.delete()
