"""Brings head office's database up to this version, with Alembic."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from headoffice.db.database import Database
from promo.errors import InputError

_ONE_AT_A_TIME = "SELECT pg_advisory_xact_lock(5150)"


def migrate(database: Database) -> None:
    config = Config()
    config.set_main_option(
        "script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%")
    )
    scripts = ScriptDirectory.from_config(config)
    with database.read() as db:
        applied = set(MigrationContext.configure(db).get_current_heads())
    if applied == set(scripts.get_heads()):
        return
    if unknown := applied - {script.revision for script in scripts.walk_revisions()}:
        raise InputError(
            f"the database was written by a newer Fishka (it has {max(unknown)}); upgrade this one"
        )
    with database.transaction("BEGIN IMMEDIATE", _ONE_AT_A_TIME) as db:
        config.attributes["connection"] = db
        command.upgrade(config, "heads")
