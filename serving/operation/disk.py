"""Room on the disk, files that outlast a power cut, and whose they are."""

import os
import shutil
import sys
from pathlib import Path

from promo.errors import UnavailableError

MB = 1_000_000
RESERVE_BYTES = 200 * MB  # what a copy must leave free for the sales


def free_bytes(place: Path) -> int:
    """On the disk where `place` is, or would be."""
    place = place.absolute()
    return shutil.disk_usage(next(path for path in (place, *place.parents) if path.exists())).free


def database_files(database: Path) -> list[Path]:
    paths = [database.with_name(database.name + end) for end in ("", "-wal", "-shm", "-journal")]
    return [path for path in paths if path.exists()]


def database_bytes(database: Path) -> int:
    paths = (database, database.with_name(f"{database.name}-wal"))
    total = 0
    for path in paths:
        try:
            total += path.stat().st_size
        except FileNotFoundError:
            continue  # the log goes when the last connection closes
    return total


def check_room(folder: Path, needed_bytes: int) -> None:
    if (free := free_bytes(folder)) < needed_bytes + RESERVE_BYTES:
        raise UnavailableError(
            f"{folder} has {free // MB} MB free, and the copy needs"
            f" {(needed_bytes + RESERVE_BYTES) // MB}; free some space",
            "disk_full",
        )


def put_in_place(draft: Path, path: Path) -> None:
    """Renames in one step, with both the contents and the new name on the disk."""
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    draft.replace(path)
    if sys.platform != "win32":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def give_to_owner(path: Path, root: Path) -> None:
    """What a command makes under sudo must stay open to the service's own user."""
    if sys.platform != "win32" and os.geteuid() == 0:
        owner = root.stat()
        if path.lstat().st_uid != owner.st_uid:
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
