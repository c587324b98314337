from datetime import timedelta

from listbuilder.jobs import sweeping
from listbuilder.jobs.clock import periodic

periodic(every=timedelta(seconds=1))(sweeping.sweep)
periodic(every=timedelta(hours=1))(sweeping.forget_silent_workers)
