import os
import signal
import time
from pathlib import Path

from counting import CountingError
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.running import handler
from listbuilder.party.members.models import User

ERRORS = {"refusal": Refusal, "counting": CountingError, "bug": KeyError}


@handler("probe.store")
def store(run, *, name, wait_for=None, then_raise=None):
    """Its result is an account of this name, stored once the file `wait_for` exists."""
    while wait_for and not Path(wait_for).exists():
        run.progress(1, 4, "Waiting for the test")
        time.sleep(0.02)
    with run.finishing():
        User.objects.create_user(email=f"{name}@probe.example.org", name=name)
        if then_raise:
            raise ERRORS[then_raise]("the cause, which quotes \0 and \ud800")


@handler("probe.die")
def die(run):
    os.kill(os.getpid(), signal.SIGKILL)


def stored():
    return sorted(User.objects.filter(email__contains="@probe.").values_list("name", flat=True))
