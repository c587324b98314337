from django.utils import timezone

from listbuilder.elections.copying import Copy
from listbuilder.nominations.models import Call

ORDER = 50


def fill(copy: Copy) -> None:
    """The call keeps its rule, but is closed: nobody can stand until an officer gives it dates."""
    if call := Call.of(copy.source):
        now = timezone.now()
        Call.objects.create(
            election=copy.target, opens_at=now, closes_at=now, seconders=call.seconders
        )
