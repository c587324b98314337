from listbuilder.jobs.models.job import Job
from listbuilder.jobs.models.worker import Worker
from listbuilder.jobs.queues import Queue

__all__ = ["Job", "Queue", "Worker"]
