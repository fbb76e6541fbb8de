"""The backup before an upgrade, and going back to it."""

from pathlib import Path

from installer.host import Host
from installer.roles import HQ, STORE
from installer.service import in_release

_POSTGRES_SUFFIX = ".sql"


def make_backup(host: Host, release: Path) -> str:
    """Returns its path."""
    if host.role is HQ and (dump := in_release("make a backup", host, release, "dump", host.data)):
        return dump
    return host.fishka("make a backup", release, "backup", host.data).splitlines()[-1]


def restore_backup(host: Host, release: Path, backup: str) -> None:
    purpose = f"restore {backup}"
    if backup.endswith(_POSTGRES_SUFFIX):
        in_release(purpose, host, release, "load", host.data, backup)
    else:
        # With its epoch kept, a store whose line is down can go on spending.
        options = ["--keep-epoch"] if host.role is STORE else []
        host.fishka(purpose, release, "restore", host.data, backup, *options)
