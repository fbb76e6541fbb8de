"""Makes a bundle from a checkout. This is the only step that needs the network."""

import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from installer import debs
from installer.bundle import DEBS, WHEELS, write_manifest
from installer.releases import python_in
from installer.roles import Role
from installer.running import InstallError, run, say

LOCK = "requirements.lock"


def make_bundle(source: Path, folder: Path, roles: Sequence[Role], with_debs: bool) -> None:
    if not (source / LOCK).exists():
        raise InstallError(f"{source} has no {LOCK}; make a bundle from a checkout of Fishka")
    if folder.exists() and any(folder.iterdir()):
        raise InstallError(f"{folder} is not empty; name a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="fishka-bundle-") as scratch:
        draft = Path(scratch) / "bundle"
        wheels_by_role = _gather_wheels(source, Path(scratch), draft / WHEELS, roles)
        if with_debs:
            say("Fetching system packages")
            debs.gather(draft / DEBS, sorted({name for role in roles for name in role.packages}))
        shutil.copytree(
            Path(__file__).parent, draft / "installer", ignore=shutil.ignore_patterns("__pycache__")
        )
        write_manifest(draft, wheels_by_role)
        # File by file, because a FAT stick refuses the modes that copytree would set.
        for path in draft.rglob("*"):
            if path.is_file():
                copy = folder / path.relative_to(draft)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)


def _gather_wheels(
    source: Path, scratch: Path, wheels: Path, roles: Sequence[Role]
) -> dict[str, list[str]]:
    say("Building Fishka")
    run("set up pip (is python3-venv installed?)", sys.executable, "-m", "venv", scratch / "tools")
    pip = python_in(scratch / "tools"), "-I", "-m", "pip", "--disable-pip-version-check", "wheel"
    run("build Fishka", *pip, "--no-deps", "-w", wheels, source)
    (fishka,) = wheels.iterdir()
    wheels_by_role = {}
    for role in roles:
        say(f"Fetching the libraries of the {role.title}")
        found = scratch / role.name
        wanted = "-c", source / LOCK, f"{fishka}[{role.extra}]", "pip"
        run("fetch the libraries", *pip, "-w", found, *wanted)
        names = wheels_by_role[role.name] = sorted(path.name for path in found.iterdir())
        check_pinned([name for name in names if name != fishka.name], source / LOCK)
        shutil.copytree(found, wheels, dirs_exist_ok=True)
    return wheels_by_role


def check_pinned(wheel_names: Sequence[str], lock: Path) -> None:
    """pip holds to the pins that it is given, but takes the latest of what they leave out."""

    def plain(project: str) -> str:
        return re.sub(r"[-_.]+", "-", project).lower()

    pinned = {plain(line.split("==")[0]) for line in lock.read_text("utf-8").splitlines()}
    if loose := {plain(name.split("-")[0]) for name in wheel_names} - pinned:
        raise InstallError(f"{lock} does not pin {', '.join(sorted(loose))}; run: ./run lock")
