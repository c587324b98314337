from datetime import timedelta

from django.utils import timezone

from listbuilder.jobs.clock import periodic
from listbuilder.throttle.models import Failures


@periodic(every=timedelta(minutes=10))
def forget_old_failures() -> None:
    Failures.objects.filter(until__lt=timezone.now()).delete()
