"""Debian packages in a bundle: a small apt repository with all that they depend on."""

import platform
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from installer.bundle import checksum
from installer.running import InstallError, run

_SYSTEM = "system.txt"
_FIELDS = "Package Version Architecture Multi-Arch Pre-Depends Depends Provides Conflicts Breaks"


def this_system() -> str:
    release = platform.freedesktop_os_release()
    return f"{release['ID']} {release.get('VERSION_ID', '')}".strip()


def gather(folder: Path, packages: Sequence[str]) -> None:
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "partial").mkdir()
        # With an empty status file, apt leaves out nothing that this machine happens to have.
        Path(scratch, "status").touch()
        options = _options(
            f"Dir::State::status={scratch}/status",
            f"Dir::Cache={scratch}",
            f"Dir::Cache::archives={scratch}",
            "Debug::NoLocking=1",
        )
        fetch = "install", "--download-only", "-y", "--no-install-recommends", *packages
        run("fetch the system packages (try: sudo apt-get update)", "apt-get", *options, *fetch)
        for deb in Path(scratch).glob("*.deb"):
            # apt writes a version's colon as %3a, which it would then misread in a path.
            (folder / deb.name.replace("%", "_")).write_bytes(deb.read_bytes())
    write_index(folder)


def write_index(folder: Path) -> None:
    entries = [
        run(f"read {deb.name}", "dpkg-deb", "--field", deb, *_FIELDS.split(), "Replaces")
        + f"\nFilename: ./{deb.name}\nSize: {deb.stat().st_size}\nSHA256: {checksum(deb)}\n"
        for deb in sorted(folder.glob("*.deb"))
    ]
    (folder / "Packages").write_text("\n".join(entries), encoding="utf-8")
    (folder / _SYSTEM).write_text(this_system(), encoding="utf-8")


@contextmanager
def repository(folder: Path) -> Iterator[list[str]]:
    """The options by which apt sees this folder alone, and keeps its own lists as they are."""
    made_on = (folder / _SYSTEM).read_text(encoding="utf-8")
    if made_on != this_system():
        raise InstallError(
            f"this bundle's system packages are for {made_on}, and this is {this_system()};"
            " make it on a machine like this one"
        )
    with tempfile.TemporaryDirectory() as scratch:
        # A stick's name often has spaces, which a source's line cannot.
        Path(scratch, "debs").symlink_to(folder)
        Path(scratch, "lists", "partial").mkdir(parents=True)
        line = f"deb [trusted=yes] copy:{scratch}/debs ./\n"
        Path(scratch, "sources.list").write_text(line, encoding="utf-8")
        yield _options(
            f"Dir::Etc::SourceList={scratch}/sources.list",
            "Dir::Etc::SourceParts=-",
            f"Dir::State::Lists={scratch}/lists",
            "Dir::Cache::pkgcache=",
            "Dir::Cache::srcpkgcache=",
            "APT::Sandbox::User=root",  # a stick is readable by whoever mounted it, and root
        )


def _options(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("-o", setting)]
