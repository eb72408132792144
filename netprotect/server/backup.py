"""Everything in the database as one file, which either kind of database can restore."""

import gzip
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core import serializers
from django.core.management import call_command
from django.core.management.color import no_style
from django.core.serializers.base import DeserializationError
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from simulations.engine.errors import InputError

from .database import migrate

_FORMAT = "netprotect-backup"
_OUR_APPS = ("simulations", "frontend")


def _models() -> list[type[Model]]:
    ours = [model for name in _OUR_APPS for model in apps.get_app_config(name).get_models()]
    return [apps.get_model("auth.User"), *ours]


def write_backup(path: Path) -> int:
    """Safe while the server runs: all rows are read from one snapshot. Returns their number."""
    migrations = [key for key in MigrationLoader(None).graph.leaf_nodes() if key[0] in _OUR_APPS]
    is_sqlite = connection.vendor == "sqlite"
    count = 0
    path.touch(mode=0o600)
    with gzip.open(path, "wt", encoding="utf-8") as file, connection.cursor() as cursor:
        # Django's own transactions take SQLite's write lock, which would hold up the workers.
        cursor.execute("BEGIN" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        if not is_sqlite:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        file.write(json.dumps({"format": _FORMAT, "version": 1, "migrations": migrations}) + "\n")
        for model in _models():
            for key in list(model._base_manager.order_by("pk").values_list("pk", flat=True)):
                serializers.serialize("jsonl", model._base_manager.filter(pk=key), stream=file)
                count += 1
        cursor.execute("ROLLBACK")
        file.write(json.dumps({"rows": count}) + "\n")
    return count


def restore_backup(path: Path) -> int:
    """Into an empty database, all or nothing. Returns the number of rows."""
    migrate()
    if any(model._base_manager.exists() for model in _models()):
        raise InputError("the database is not empty; restore into a new data folder or database")
    try:
        with gzip.open(path, "rt", encoding="utf-8") as file:
            lines = map(json.loads, file)
            header = next(lines)
            if header["format"] != _FORMAT:
                raise ValueError("it is of another format")
            return _load(header["migrations"], lines)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or 'not a NetProtect backup'}") from error
    except InputError:
        raise
    except (*_DAMAGE, DatabaseError, DeserializationError) as error:
        raise InputError(f"{path}: damaged, or not a NetProtect backup ({error})") from error
    finally:
        migrate()


_DAMAGE = (ValueError, LookupError, TypeError, EOFError, StopIteration, zlib.error)


def _load(migrations: list[list[str]], lines: Iterator[dict[str, Any]]) -> int:
    # The rows go into the tables as they were then, and the migrations since take them from there.
    loader, leaves = MigrationLoader(None), [(app, name) for app, name in migrations]
    if not all(leaf in loader.graph.nodes for leaf in leaves):
        raise InputError("the backup was written by a later version of NetProtect; upgrade")
    for app, name in leaves:
        call_command("migrate", app, name, verbosity=0)
    others = [leaf for leaf in loader.graph.leaf_nodes() if leaf[0] not in _OUR_APPS]
    models_then = loader.project_state([*leaves, *others]).apps
    count, restored = 0, set()
    with transaction.atomic(), connection.cursor() as cursor:
        while "rows" not in (row := next(lines)):
            model = models_then.get_model(row["model"])
            fields = {model._meta.get_field(name): value for name, value in row["fields"].items()}
            values = {f.attname: f.to_python(v) for f, v in fields.items() if not f.many_to_many}
            Model.save_base(model(pk=row["pk"], **values), raw=True, force_insert=True)
            restored.add(model)
            count += 1
        if row["rows"] != count:
            raise ValueError("rows are missing")
        for statement in connection.ops.sequence_reset_sql(no_style(), list(restored)):
            cursor.execute(statement)
    return count
