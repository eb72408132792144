"""Opens the database for a command, and brings it up to date."""

import os
from pathlib import Path

import django
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from simulations.engine.errors import InputError


def set_up_django(data_dir: Path | None) -> None:
    if data_dir:
        os.environ["NETPROTECT_DATA_DIR"] = str(data_dir.expanduser().resolve())
    os.environ["DJANGO_SETTINGS_MODULE"] = "netprotect.settings"
    django.setup()


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    try:
        loader = MigrationExecutor(connection).loader
        ours = [key for key in loader.applied_migrations if key[0] in ("simulations", "frontend")]
        if not all(key in loader.graph.nodes for key in ours):
            raise InputError("the database was written by a later version of NetProtect; upgrade")
        if not is_migrated():
            call_command("migrate", verbosity=0, interactive=False)
    except DatabaseError as error:
        name = connection.settings_dict["NAME"]
        raise InputError(f"database {name}: {str(error).strip()}") from error
