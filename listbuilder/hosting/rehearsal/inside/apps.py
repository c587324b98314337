from django.apps import AppConfig
from django.conf import settings


class Inside(AppConfig):
    name = "listbuilder.hosting.rehearsal.inside"

    def ready(self) -> None:
        if hasattr(settings, "REHEARSAL_BREAKPOINTS"):
            from listbuilder.hosting.rehearsal.inside.breakpoints import watch_jobs

            watch_jobs()
