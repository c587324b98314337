from django.apps import AppConfig
from django.conf import settings


class Inside(AppConfig):
    name = "listbuilder.hosting.rehearsal.inside"

    def ready(self) -> None:
        if folder := getattr(settings, "REHEARSAL_TRAPS", ""):
            from listbuilder.hosting.rehearsal.inside.stepping import report_steps

            report_steps(folder)
