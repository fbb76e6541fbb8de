"""A bundle: the wheels of some roles, the installer, and a manifest with their checksums."""

import hashlib
import json
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from installer.roles import Role
from installer.running import InstallError

MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 1_000_000
WHEELS = "wheels"
DEBS = "debs"


def this_platform() -> str:
    return f"Python {sys.version_info[0]}.{sys.version_info[1]} on {sysconfig.get_platform()}"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_manifest(folder: Path, wheels_by_role: dict[str, list[str]]) -> None:
    paths = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    manifest = {
        "platform": this_platform(),
        "roles": wheels_by_role,
        "files": {path.relative_to(folder).as_posix(): checksum(path) for path in paths},
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")


@dataclass(frozen=True)
class Bundle:
    """The part of a bundle that one role needs."""

    folder: Path
    wheels: list[Path]

    def wheel_of(self, project: str) -> Path:
        for wheel in self.wheels:
            if wheel.name.startswith(f"{project}-"):
                return wheel
        raise InstallError(f"the bundle in {self.folder} lacks {project}; make it again")

    @property
    def release_name(self) -> str:
        """The version, and a mark that changes with the code, the pins or the Python."""
        fishka = self.wheel_of("fishka")
        parts = [this_platform(), checksum(fishka), *sorted(wheel.name for wheel in self.wheels)]
        mark = hashlib.sha256("\n".join(parts).encode()).hexdigest()[:10]
        return f"{fishka.name.split('-')[1]}-{mark}"


def open_bundle(folder: Path, role: Role) -> Bundle:
    """Refuses a bundle that is damaged, or made for another role or machine."""
    try:
        with (folder / MANIFEST).open("rb") as file:
            manifest = json.loads(file.read(MAX_MANIFEST_BYTES))
        platform = manifest["platform"]
        files = dict(manifest["files"])
        roles = {name: [f"{WHEELS}/{one}" for one in w] for name, w in manifest["roles"].items()}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InstallError(f"{folder / MANIFEST} is damaged; copy the bundle again") from None
    if platform != this_platform():
        raise InstallError(
            f"this bundle is for {platform}, and this is {this_platform()};"
            " make it on a machine like this one"
        )
    if role.name not in roles:
        raise InstallError(f"this bundle holds no {role.name}, only: {', '.join(roles)}")
    others = [name for name in files if not name.startswith(f"{WHEELS}/")]
    for name in (*roles[role.name], *others):
        if not (folder / name).is_file() or checksum(folder / name) != files.get(name):
            raise InstallError(f"{folder / name} is missing or damaged; copy the bundle again")
    return Bundle(folder, [folder / name for name in roles[role.name]])
