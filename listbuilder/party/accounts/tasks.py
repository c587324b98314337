from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore

from listbuilder.core.jobs.clock import periodic


@periodic(every=timedelta(days=1))
def delete_expired_sessions() -> None:
    SessionStore.clear_expired()
