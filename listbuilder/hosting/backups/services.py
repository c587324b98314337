"""Writing a backup, restoring one, and resuming the votes that a restore has paused."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from django.core.management.sql import emit_post_migrate_signal
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, transaction
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job, Worker
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail, Server
from listbuilder.core.mail.services import send_again
from listbuilder.hosting.backups import tables
from listbuilder.hosting.backups.archive import Manifest, Reader, read_archive, write_archive
from listbuilder.hosting.backups.events import Restored, VotingPaused, VotingResumed
from listbuilder.hosting.backups.models import Restoration
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, date_sentences
from listbuilder.setup.rolls.mail_names import INVITATION, REMINDER
from listbuilder.setup.rolls.models import Mailing
from listbuilder.setup.rolls.services import mailing
from listbuilder.setup.rolls.services.messages import doubt_reminders
from listbuilder.setup.rolls.unsealing import opened_together
from listbuilder.vote.verifiable.models import Keyholder
from listbuilder.vote.verifiable.status import key_of
from listbuilder.vote.voting import shared_key
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box
from listbuilder.vote.voting.services.keys import begin_key_act, required_key
from listbuilder.vote.voting.status import lacks_key, shares_at_hand, turnout

MIGRATIONS = "django_migrations"
# What a server writes merely by being started.
NOT_DATA = tables.LEFT_OUT | {MIGRATIONS, "mail_server"}

VOTE_AGAIN = "vote_again"


def make_backup(*, path: Path) -> Manifest:
    """Changes nothing and migrates nothing, so it also serves just before an upgrade."""
    with write_archive(path) as archive, _snapshot():
        # The snapshot begins with the first read, so all that was done by this time is in it.
        made_at = timezone.now()
        migrations = tables.applied_migrations()
        if not tables.are_known(migrations):
            raise Refusal("A newer listbuilder has updated this database. Back it up with that.")
        written = {
            name: archive.add_table(
                name,
                columns=list(tables.columns_of(model)),
                rows=tables.read_rows(model),
                last_id=tables.last_id(model),
            )
            for name, model in sorted(tables.tables_after(migrations).items())
            if name not in tables.LEFT_OUT
        }
        # A timer that lacks the server's settings must not go on saving an empty database.
        if not any(table.rows for table in written.values()):
            raise Refusal(
                f"The database {connection.settings_dict['NAME']} holds nothing to back up. "
                "Give this command the same --data and DATABASE_URL as the server."
            )
        manifest = Manifest(made_at, _release(), secret_key_mark(), migrations, written)
        archive.add_manifest(manifest)
    return manifest


def secret_key_mark() -> str:
    """Tells one secret key from another, and gives neither away."""
    return salted_hmac("listbuilder.backup", "mark", algorithm="sha256").hexdigest()[:8]


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one moment throughout, and that no writer waits for."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    # Our usual transactions take SQLite's one write lock as they begin.
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        sqlite.transaction_mode = usual


def _release() -> str:
    try:
        return version("listbuilder")
    except PackageNotFoundError:
        return ""


def check_backup(*, path: Path) -> Manifest:
    """Refuses a file that is damaged or too new. It touches no database."""
    with read_archive(path) as backup:
        _checked_models(backup)
    return backup.manifest


def restore_backup(*, path: Path) -> Manifest:
    """Build the tables as they were, fill them, and then migrate them like any old database."""
    with read_archive(path) as backup:
        models = _checked_models(backup)
        # SQLite alters tables only with its checks off, and cannot turn them off in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
            _clear_empty_tables()
            tables.migrate_to(backup.manifest.migrations)
            _fill(backup, models)
            tables.migrate_onwards()
            emit_post_migrate_signal(verbosity=0, interactive=False, db=DEFAULT_DB_ALIAS)
            recover(backup_at=backup.manifest.made_at)
            connection.check_constraints()
    return backup.manifest


def _checked_models(backup: Reader) -> dict[str, tables.Model]:
    manifest = backup.manifest
    if not tables.are_known(manifest.migrations):
        raise Refusal("A newer listbuilder made this backup. Restore it with that or a later one.")
    backup.check()
    models = tables.tables_after(manifest.migrations)
    expected = {name: set(tables.columns_of(model)) for name, model in models.items()}
    found = {name: set(table.columns) for name, table in manifest.tables.items()}
    for name in sorted(expected.keys() - tables.LEFT_OUT | found.keys()):
        if expected.get(name) != found.get(name):
            raise Refusal(f"The backup is damaged: its table {name} does not fit its migrations.")
    return models


def _clear_empty_tables() -> None:
    """`serve` or `migrate` may have made tables already, and perhaps newer than the backup's."""
    present, quote = connection.introspection.table_names(), connection.ops.quote_name
    postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:

        def refuse_data() -> None:
            for name in sorted(set(present) - NOT_DATA):
                cursor.execute(f"SELECT 1 FROM {quote(name)} LIMIT 1")
                if cursor.fetchone():
                    raise Refusal(
                        f"The database {connection.settings_dict['NAME']} holds data already. "
                        "Restore into a new data folder (--data), or with DATABASE_URL naming "
                        "an empty PostgreSQL database."
                    )

        refuse_data()  # first without a lock, which would hold up a live installation
        if postgresql and present:
            cursor.execute(f"LOCK TABLE {', '.join(map(quote, present))}")
            refuse_data()
        applied = tables.applied_migrations()
        if not tables.are_known(applied):
            raise Refusal("Another program or a newer listbuilder has set up this database.")
        if Worker._meta.db_table in present and Worker.objects.alive().exists():
            raise Refusal(
                "A server or worker is using this database. Stop it, and try again in a minute."
            )
        for name in {*tables.tables_after(applied), MIGRATIONS}.intersection(present):
            cursor.execute(f"DROP TABLE {quote(name)}{' CASCADE' if postgresql else ''}")


def _fill(backup: Reader, models: dict[str, tables.Model]) -> None:
    for name, table in backup.manifest.tables.items():
        try:
            tables.write_rows(models[name], table.columns, backup.rows(name))
        except DatabaseError as error:
            raise Refusal(f"The database would not take the table {name}: {error}") from error
        if table.last_id:
            tables.set_last_id(models[name], table.last_id)


def recover(*, backup_at: datetime) -> None:
    """Make a restored database safe to start, as nobody knows what happened after its backup.

    This is part of the restore's transaction, and leaves the key folder as it is.
    """
    _free_jobs()
    _stop_mail()
    doubt_reminders(backup_at=backup_at)
    record(PARTY_LOG, Restored(backup_at, Election().local_time(backup_at)), actor=None)
    for election in Election.objects.order_by("created_at"):
        _recover_election(election, backup_at)


def _free_jobs() -> None:
    """Their workers are gone, through no fault of the jobs. Every job is safe to repeat."""
    Job.objects.filter(state=Job.State.RUNNING).update(state=Job.State.QUEUED)
    Job.objects.filter(state=Job.State.QUEUED).update(resend_at=Now())


def _stop_mail() -> None:
    """What was waiting may have gone out since, so it is sent only on an officer's word."""
    mailing.resume_mailings()
    unfinished = Mailing.objects.filter(job__state=Job.State.QUEUED)
    for mailing_id, job_id in list(unfinished.values_list("pk", "job")):
        # The clock of the machine that made the backup may have been ahead of this one's.
        Job.objects.filter(pk=job_id).update(due_at=Now())
        if run := Run.claim(job_id, "restore"):
            with run.finishing():
                mailing.queue_mailing(run=run, mailing_id=mailing_id)
    Mail.objects.filter(state__in=Mail.PENDING).update(
        state=Mail.State.FAILED, problem=Mail.Problem.CUT_OFF, maybe_doubled=True
    )
    Server.objects.all().delete()


def _recover_election(election: Election, backup_at: datetime) -> None:
    record(election.pk, Restored(backup_at, election.local_time(backup_at)), actor=None)
    if election.state == Election.State.PAUSED:
        return  # The ballots that are missing are still those since the earlier backup.
    if election.state == Election.State.SETUP:
        _hold_set_up(election)
    elif election.state not in Election.OVER:
        _note_shares(election)
    if election.state == Election.State.OPEN:
        election.state = Election.State.PAUSED
        figures = turnout(election)
        record(election.pk, VotingPaused(figures.voted, figures.roll), actor=None)
    election.save()
    Restoration(election=election, backup_at=backup_at, state=election.state).save()


def _hold_set_up(election: Election) -> None:
    # It may have opened in the meantime, and must not do so again unannounced.
    if election.opens_at and election.opens_at <= timezone.now():
        election.opening_missed = True
    # The key may have been replaced in the meantime, and the shares of this one thrown away.
    if (key := shared_key.key_of(election)) and not shared_key.has_sealed(
        opened_together(election)
    ):
        key.shares.update(proved=False)
    Keyholder.objects.filter(key=key_of(election), key__freezes=None).update(confirmed=False)


def _note_shares(election: Election) -> None:
    """A key folder that outlived the database may hold shares that were handed in later."""
    key = shared_key.key_of(election)
    if key and not key.held_by_server and shares_at_hand(key):
        Box.objects.filter(election=election).update(unlocked=True)


def deadline_has_passed(election: Election) -> bool:
    return election.closes_at is not None and election.closes_at <= timezone.now()


def resumed_together(election: Election) -> list[Election]:
    return [each for each in opened_together(election) if each.state == Election.State.PAUSED]


@transaction.atomic
def resume_voting(
    *, election: Election, officer: User, closes_at: datetime | None, tell_the_roll: bool
) -> None:
    """Resumes every paused list under the election's key.

    Without `closes_at`, each deadline stays as it is. So does a list's that is later.
    """
    begin_key_act(election, officer, Election.State.PAUSED)
    if lacks_key(election):  # or members would vote into a box that may never open
        raise Refusal(_("Give the server its key back first."))
    if tell_the_roll and election.in_hall:
        raise Refusal(_("This vote is held in a hall, so no links are mailed."))
    paused = [election if each == election else each for each in resumed_together(election)]
    deadlines = [each.closes_at for each in paused if each.closes_at]
    if closes_at and deadlines and closes_at < min(deadlines):
        time = election.local_time(min(deadlines))
        raise Refusal(_("The new deadline must be later than %(time)s.") % {"time": time})
    for each in paused:
        _resume(each, officer, closes_at, tell_the_roll)
    _seal_again(election)


def _resume(
    election: Election, officer: User, closes_at: datetime | None, tell_the_roll: bool
) -> None:
    old = election.closes_at
    election.closes_at = max(filter(None, [old, closes_at]), default=None)
    if deadline_has_passed(election):
        raise Refusal(_("The deadline has passed. Set a new one."))
    election.state = Election.State.OPEN
    election.save(update_fields=["state", "closes_at"])
    _opening, plan = date_sentences(election)
    record(election.pk, VotingResumed(old, election.closes_at, tell_the_roll, plan), actor=officer)

    stopped = Mail.objects.filter(
        election_id=election.pk, state=Mail.State.FAILED, problem=Mail.Problem.CUT_OFF
    )
    if tell_the_roll:
        # The notice brings everybody a link, so it does these mails' work as well.
        stopped.filter(kind__in=[INVITATION, REMINDER, VOTE_AGAIN]).update(state=Mail.State.DROPPED)
        mailing.mail_the_roll(election=election, kind=VOTE_AGAIN, actor=officer)
    else:
        mailing.send_invitations(election=election, actor=officer)
    send_again(mails=stopped)


def _seal_again(election: Election) -> None:
    """The server holds no trustee's share while voting is open."""
    key = required_key(election)
    for share in key.shares.exclude(trustee=None):
        KeyFolder(key.pk).remove(share.digest)
    Box.objects.filter(election__in=opened_together(election)).update(unlocked=False)
