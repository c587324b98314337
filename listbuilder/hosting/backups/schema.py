"""The tables as a given set of migrations leaves them, which need not be as the models are now."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from listbuilder.hosting.backups.archive import Migration
from listbuilder.hosting.backups.tables import Model

# A backup holds every table but these. Migrating fills the first two, and the rest are of the
# moment. A session's key would also let whoever reads the backup in as that officer.
LEFT_OUT = frozenset(
    {
        "auth_permission",
        "django_content_type",
        "django_session",
        "design_sentform",
        "jobs_worker",
        "throttle_failures",
    }
)


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def are_known(migrations: Collection[Migration]) -> bool:
    return set(migrations) <= set(MigrationLoader(None).graph.nodes)


def tables_after(migrations: list[Migration]) -> dict[str, Model]:
    """Each table's name, and its model as it was then."""
    state = MigrationLoader(None).graph.make_state(nodes=migrations)
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def migrate_to(migrations: list[Migration]) -> None:
    """Apply these to a database without tables."""
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    executor.migrate(migrations, plan=plan)
    _settle()


def migrate_onwards() -> None:
    """Apply the rest, inside the caller's transaction."""
    executor = MigrationExecutor(connection, _settle)
    executor.migrate(executor.loader.graph.leaf_nodes())


def _settle(*_progress: object) -> None:
    """Do on PostgreSQL what the end of a migration's own transaction would.

    It alters no table while checks of new rows are pending, and a migration leaves the checks of
    its new foreign keys undeferred.
    """
    if connection.vendor == "postgresql":
        connection.check_constraints()
