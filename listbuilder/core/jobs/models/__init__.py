from listbuilder.core.jobs.models.job import Job
from listbuilder.core.jobs.models.worker import Worker
from listbuilder.core.jobs.queues import Queue

__all__ = ["Job", "Queue", "Worker"]
