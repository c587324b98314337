from datetime import timedelta

from django.utils import timezone

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.throttle.models import Failures


@periodic(every=timedelta(minutes=10))
def forget_old_failures() -> None:
    Failures.objects.filter(until__lt=timezone.now()).delete()
