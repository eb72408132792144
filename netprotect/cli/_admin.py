"""`signin`, `adduser`, `backup` and `restore`: what only someone on the server can do."""

import argparse
import os
from pathlib import Path

from django.conf import settings

from simulations.engine.errors import InputError

from ..server.database import migrate, set_up_django
from ..server.supervisor import sole_use_of
from ._output import check_output, say


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    help_ = "where the database and the secret key are kept (default: the user's data folder)"
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help=help_)


def remember_address(listening_on: str) -> str:
    """Keep it for `signin`. Returns the address that users should be given."""
    (settings.DATA_DIR / "address").write_text(listening_on)
    return _address()


def _address() -> str:
    kept = settings.DATA_DIR / "address"
    return settings.PUBLIC_URL or (kept.read_text() if kept.exists() else "http://127.0.0.1:8000")


def signin_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", nargs="?", metavar="USER", help="(default: the owner)")
    add_data_dir(parser)


def signin(arguments: argparse.Namespace) -> None:
    set_up_django(arguments.data_dir)
    migrate()
    from frontend import sign_in

    user = sign_in.user_named(arguments.user) if arguments.user else sign_in.owner()
    say(_address() + sign_in.new_link(user))


def adduser_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER")
    parser.add_argument("--admin", action="store_true", help="may make and disable accounts")
    add_data_dir(parser)


def adduser(arguments: argparse.Namespace) -> None:
    set_up_django(arguments.data_dir)
    migrate()
    from frontend import sign_in

    sign_in.owner()
    user = sign_in.add_user(arguments.user, is_admin=arguments.admin)
    say(_address() + sign_in.new_link(user, sign_in.INVITATION_LIFE))


def backup_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    add_data_dir(parser)


def backup(arguments: argparse.Namespace) -> None:
    check_output(arguments.file)
    set_up_django(arguments.data_dir)
    database = settings.DATABASES["default"]["NAME"]
    if isinstance(database, Path) and not database.exists():
        raise InputError(f"data folder {settings.DATA_DIR}: there is no database to back up")
    check_output(arguments.file, inputs=[str(database)])
    migrate()
    from ..server.backup import write_backup

    unfinished = arguments.file.with_name(f".netprotect-{os.getpid()}.part")
    try:
        rows = write_backup(unfinished)
        unfinished.replace(arguments.file)
    except OSError as error:
        raise InputError(f"{arguments.file}: cannot write it: {error.strerror}") from error
    finally:
        unfinished.unlink(missing_ok=True)
    say(f"Wrote {rows:,} rows to {arguments.file}")


restore_arguments = backup_arguments


def restore(arguments: argparse.Namespace) -> None:
    set_up_django(arguments.data_dir)
    from ..server.backup import restore_backup

    with sole_use_of(settings.DATA_DIR):
        say(f"Restored {restore_backup(arguments.file):,} rows from {arguments.file}")
