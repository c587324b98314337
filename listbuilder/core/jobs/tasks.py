from datetime import timedelta

from listbuilder.core.jobs import pruning, sweeping
from listbuilder.core.jobs.clock import periodic

periodic(every=timedelta(seconds=1))(sweeping.sweep)
periodic(every=timedelta(hours=1))(sweeping.forget_silent_workers)
periodic(every=timedelta(minutes=10))(pruning.prune_jobs)
periodic(every=timedelta(hours=1))(pruning.prune_messages)
