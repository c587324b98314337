import os

from django.apps import AppConfig


class Inside(AppConfig):
    name = "listbuilder.hosting.rehearsal.inside"

    def ready(self) -> None:
        if "REHEARSAL_BREAKPOINTS" in os.environ:
            from listbuilder.hosting.rehearsal.inside.breakpoints import watch_jobs

            watch_jobs()
