from django.utils import timezone

from listbuilder.office.nominations.models import Call, CopiedPromise
from listbuilder.office.nominations.selectors import promises
from listbuilder.setup.elections.copying import Copy

ORDER = 50


def fill(copy: Copy) -> None:
    """The call keeps its rule, but is closed: nobody can stand until an officer gives it dates."""
    if call := Call.of(copy.source):
        now = timezone.now()
        Call.objects.create(
            election=copy.target, opens_at=now, closes_at=now, seconders=call.seconders
        )
    tags = {tag.name: tag for tag in copy.target.tags.all()}
    standing = {candidate.name: candidate for candidate in copy.target.candidates.all()}
    CopiedPromise.objects.bulk_create(
        CopiedPromise(tag=tags[tag], candidate=standing[name])
        for tag, name in promises(copy.source)
        if name in standing
    )
