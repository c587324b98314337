import os

from django.apps import AppConfig

from listbuilder.core import libsodium


class Inside(AppConfig):
    name = "listbuilder.hosting.rehearsal.inside"

    def ready(self) -> None:
        # No real browser takes part, so a verifiable vote can do without the browsers' library.
        libsodium.is_there = lambda: True
        if "REHEARSAL_BREAKPOINTS" in os.environ:
            from listbuilder.hosting.rehearsal.inside.breakpoints import watch_jobs

            watch_jobs()
